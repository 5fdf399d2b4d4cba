"""From a recording to filtered leads with R peaks and wave marks, by NeuroKit2.

NeuroKit2 and scipy.signal take seconds to import, so each function imports its own.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vecg.loops.transforms import to_xyz
from vecg.model.leads import Array, stack
from vecg.model.notices import VecgError
from vecg.model.recording import Recording
from vecg.model.results import Beat, Trace
from vecg.model.settings import Delineation, Settings
from vecg.signal.filters import require_below_nyquist

# The leads to try, each with the fewest R peaks that the original accepts from it.
DETECTION_LEADS = {"I": 6, "II": 4}
# NeuroKit2 refuses to cut a shorter signal into beats.
SHORTEST_RECORDING_S = 4.0
# Its cleaning filters need this much unbroken signal.
SHORTEST_STRETCH_S = 0.5
# Its detector has no scale of its own, and would find peaks in the rounding noise of a flat lead.
FLAT_LEAD_MV = 1e-4
NEUROKIT_MARKS = {
    "P": "ECG_P_Peaks",
    "Q": "ECG_Q_Peaks",
    "S": "ECG_S_Peaks",
    "T": "ECG_T_Peaks",
    "T end": "ECG_T_Offsets",
}


@dataclass(frozen=True, eq=False)
class Marked:
    trace: Trace
    beats: tuple[Beat, ...]
    # The lead on which the marks were found, and its signal as the detector saw it.
    lead: str
    cleaned_mv: Array
    # For each beat, the sample of every mark that it has: "R" and the keys of `NEUROKIT_MARKS`.
    marks: tuple[Mapping[str, int], ...]
    # Numbers of the beats whose T wave the wavelets left unmarked, and whose marks are the "peak" method's.
    marked_by_peak: frozenset[int]


def mark(recording: Recording, settings: Settings) -> Marked:
    if recording.duration_s < SHORTEST_RECORDING_S:
        raise VecgError("classic_too_short", duration_s=recording.duration_s, shortest_s=SHORTEST_RECORDING_S)
    rate_hz = settings.rate_hz
    signals, gaps = _filtered(recording, rate_hz, settings.high_pass_hz)
    leads = dict(zip(recording.leads_mv, signals, strict=True))
    xyz = to_xyz(leads, settings.resolved().transform)
    with warnings.catch_warnings():
        # NeuroKit2 warns about empty slices wherever it finds nothing; the missing marks say the same.
        warnings.simplefilter("ignore")
        lead, cleaned, peaks = _detect(leads, gaps, rate_hz)
        marks = _delineate(cleaned, peaks, gaps, rate_hz, settings.delineation)
        spare = {}
        if settings.delineation == "dwt" and not all("T end" in m for m in marks):
            by_peak = enumerate(_delineate(cleaned, peaks, gaps, rate_hz, "peak"))
            spare = {index + 1: m for index, m in by_peak if "T end" in m and "T end" not in marks[index]}
            marks = tuple(spare.get(index + 1, m) for index, m in enumerate(marks))
    marks_ms = {wave: tuple(m[wave] * 1000 / rate_hz for m in marks if wave in m) for wave in "PQRST"}
    trace = Trace(rate_hz, leads, xyz, marks_ms)
    return Marked(trace, _beats(peaks, gaps, rate_hz), lead, cleaned, marks, frozenset(spare))


def _filtered(recording: Recording, rate_hz: float, cutoff_hz: float | None) -> tuple[Array, list[int]]:
    """The leads at the new rate, and the recording's gaps there. No filter runs across a gap."""
    from scipy import signal

    if cutoff_hz is not None:
        require_below_nyquist(cutoff_hz, rate_hz, recording.sampling_rate_hz)
    signals = stack(recording.leads_mv, list(recording.leads_mv))
    edges = [int(at * rate_hz / recording.sampling_rate_hz) for at in (0, *recording.gaps, signals.shape[1])]
    # The original's help speaks of linear interpolation, but it resamples by the Fourier method, and only that
    # gives its numbers: straight lines cut the corners of a loop, which takes up to a third off a thin one.
    stretches = [
        signal.resample(stretch, count, axis=1)
        for stretch, count in zip(np.split(signals, recording.gaps, axis=1), np.diff(edges), strict=True)
        if count
    ]
    if cutoff_hz is not None:
        high_pass = signal.butter(1, cutoff_hz, "highpass", fs=rate_hz, output="sos")
        stretches = [signal.sosfilt(high_pass, s) + s.mean(axis=1, keepdims=True) for s in stretches]
    return np.concatenate(stretches, axis=1), edges[1:-1]


def _detect(leads: Mapping[str, Array], gaps: list[int], rate_hz: float) -> tuple[str, Array, list[int]]:
    import neurokit2 as nk

    for lead, fewest in DETECTION_LEADS.items():
        cleaned = np.concatenate(
            [
                nk.ecg_clean(stretch, rate_hz) if len(stretch) >= SHORTEST_STRETCH_S * rate_hz else 0 * stretch
                for stretch in np.split(leads[lead], gaps)
            ]
        )
        peaks = nk.ecg_findpeaks(cleaned, rate_hz)["ECG_R_Peaks"] if np.ptp(cleaned) > FLAT_LEAD_MV else []
        if len(peaks) >= fewest:
            return lead, cleaned, [int(peak) for peak in peaks]
    raise VecgError("too_few_r_peaks", count=len(peaks), fewest=fewest)


def _delineate(
    cleaned: Array, peaks: list[int], gaps: list[int], rate_hz: float, method: Delineation
) -> tuple[dict[str, int], ...]:
    import neurokit2 as nk

    try:
        _, waves = nk.ecg_delineate(cleaned, np.array(peaks), rate_hz, method=method)
    except (ValueError, IndexError, KeyError) as error:
        raise VecgError("delineation_failed", method=method) from error
    marks = tuple({"R": peak} for peak in peaks)
    for name, key in NEUROKIT_MARKS.items():
        # NeuroKit2 drops marks that fall before the first sample, so its lists match the beats from the end.
        for beat, at in zip(reversed(marks), reversed(waves[key]), strict=False):
            if at < len(cleaned) and _unbroken(beat["R"], at, gaps):
                beat[name] = int(at)
    return marks


def _beats(peaks: list[int], gaps: list[int], rate_hz: float) -> tuple[Beat, ...]:
    """The method does not class beats, so each counts as dominant."""
    return tuple(
        Beat(
            number=index + 1,
            time_ms=peak * 1000 / rate_hz,
            rr_ms=(peak - before) * 1000 / rate_hz if index and _unbroken(before, peak, gaps) else None,
            kind="normal",
            dominant=True,
        )
        for index, (before, peak) in enumerate(zip([0, *peaks], peaks, strict=False))
    )


def _unbroken(one: int, other: int, gaps: list[int]) -> bool:
    return not any(min(one, other) < gap <= max(one, other) for gap in gaps)
