"""QRS-T cancellation: each QRS complex is blanked, and the median ST-T is subtracted from each dominant beat."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vecg.beats.averaging import interquartile_mean
from vecg.model.leads import INDEPENDENT_LEADS, Array
from vecg.model.results import Analysis, Beat
from vecg.signal.filters import blur, moving_average, samples

RATE_HZ = 100
STEP_MS = 1000 // RATE_HZ
# A resting ECG's length. A longer recording is looked at in strips of this length.
STRIP_MS = 10_000
# Slopes are seen through this blur, less their mean over this window: about 2 to 13 Hz, where atrial waves lie.
SLOPE_SIGMA_MS = 14
WANDER_WINDOW_MS = 340
# The blanking reaches this far beyond the QRS complex; around a beat of another shape it covers its T wave too.
QRS_MARGINS_MS = (15, 25)
OTHER_BEAT_MS = (-110, 420)
# Where no T end was found, cancellation reaches this far from QRS onset.
CANCELLED_MS = 420
# Atrial waves show best in these two leads.
II, V1 = (INDEPENDENT_LEADS.index(name) for name in ("II", "V1"))


@dataclass(frozen=True, eq=False)
class AtrialSignal:
    """Arrays are (lead, sample) slopes of the eight leads in mV/s at `RATE_HZ`, and zero where `seen` is false."""

    start_ms: float
    beats: tuple[Beat, ...]
    # QRS onsets, from the strip's start.
    onsets_ms: Array
    seen: NDArray[np.bool_]
    cancelled: Array
    # With the T waves left in. Waves that are locked to QRS, as in 2:1 flutter, are cancelled along with them.
    blanked: Array
    # The level of muscle noise in each lead.
    noise_mv_s: Array


def strip_starts_ms(analysis: Analysis) -> list[float]:
    duration_ms = analysis.recording.duration_s * 1000
    return np.linspace(0, max(duration_ms - STRIP_MS, 0), max(round(duration_ms / STRIP_MS), 1)).tolist()


def cancel_ventricles(analysis: Analysis, start_ms: float = 0) -> AtrialSignal:
    bounds, rate_hz = analysis.boundaries, analysis.trace.sampling_rate_hz
    part = slice(samples(start_ms, rate_hz), samples(start_ms + STRIP_MS, rate_hz))
    leads = np.array([analysis.trace.leads_mv[name][part] for name in INDEPENDENT_LEADS], np.float32)
    leads = moving_average(leads, STEP_MS, rate_hz)
    time_ms = np.arange(0, leads.shape[1] * 1000 / rate_hz - STEP_MS, STEP_MS)

    def slopes(at_ms: Array) -> Array:
        early, late = (np.rint((at_ms + ms) * rate_hz / 1000).astype(int) for ms in (0, STEP_MS))
        return (leads.take(late, axis=1, mode="clip") - leads.take(early, axis=1, mode="clip")) * RATE_HZ

    beats = tuple(beat for beat in analysis.beats if 0 <= beat.time_ms - start_ms < STRIP_MS)
    peaks_ms = np.array([beat.time_ms - start_ms for beat in beats])
    dominant = np.array([beat.dominant or beat.kind == "noisy" for beat in beats], bool)
    from_peak_ms = time_ms + STEP_MS / 2 - peaks_ms[:, None]
    qrs_ms = bounds.qrs_onset_ms - QRS_MARGINS_MS[0], bounds.qrs_end_ms + QRS_MARGINS_MS[1]
    blank_ms = np.where(dominant[:, None], qrs_ms, OTHER_BEAT_MS)
    seen = ~((from_peak_ms >= blank_ms[:, :1]) & (from_peak_ms <= blank_ms[:, 1:])).any(axis=0)
    raw = slopes(time_ms)

    t_end_ms = bounds.t_end_ms or bounds.qrs_onset_ms + CANCELLED_MS
    offsets_ms = np.arange(bounds.qrs_end_ms, t_end_ms + QRS_MARGINS_MS[1], 2)
    cancelled = raw.copy()
    if dominant.any():
        laid_ms = peaks_ms[dominant, None] + offsets_ms
        valid = np.r_[seen, False][np.minimum(laid_ms // STEP_MS, len(seen)).astype(int)]
        st_t = interquartile_mean(slopes(laid_ms).swapaxes(0, 1), valid | ~valid.any(axis=0))
        beat, sample = np.nonzero(dominant[:, None] & (from_peak_ms >= qrs_ms[1]) & (from_peak_ms <= offsets_ms[-1]))
        cancelled[:, sample] -= st_t[:, ((time_ms[sample] - peaks_ms[beat] - offsets_ms[0]) / 2).round().astype(int)]
    # What a beat from before the strip, or cut by its start, leaves behind cannot be cancelled.
    seen[: int(min(OTHER_BEAT_MS[1], peaks_ms.min(initial=STRIP_MS) / 2) // STEP_MS)] = False

    # The QRS complexes of a very fast rhythm may leave nothing, and what follows needs a sample.
    seen[-1] |= not seen.any()
    smooth = blur(np.array([cancelled, raw]) * seen, SLOPE_SIGMA_MS, RATE_HZ)
    bands = (smooth - moving_average(smooth, WANDER_WINDOW_MS, RATE_HZ)) * seen
    noise_mv_s = median_size(np.diff(cancelled, prepend=cancelled[:, :1]), seen)
    return AtrialSignal(start_ms, beats, peaks_ms + bounds.qrs_onset_ms, seen, bands[0], bands[1], noise_mv_s)


def median_size(signals: Array, seen: NDArray[np.bool_]) -> Array:
    ranked = np.sort(np.abs(signals[:, seen]))
    return ranked[:, ranked.shape[1] // 2]
