"""The piecewise sine series against other expansions, at 12 numbers a lead, on the median beats of LUDB.

    python -m benchmarks.series LUDB

The other expansions' parameters are fitted on half of the records and scored on the rest, then the other way round.
"""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, special

import vecg
from vecg import series
from vecg.model.leads import LEADS, Array, stack
from vecg.model.results import Boundaries

NUMBERS = 12
# The paper's points on QRS and on ST-T. They weigh QRS about three times as much as even sampling does.
PAPER_POINTS = (44, 40)
# Where the search starts: a time scale of 20 ms; six frequencies in Hz, from the T wave's to QRS's, and their dampings.
LAGUERRE_START = np.array([20.0])
DAMPED_START = np.array([1.5, 3, 6, 10, 18, 30, 4, 6, 10, 25, 35, 45])


@dataclass(frozen=True, eq=False)
class Beat:
    """From QRS onset, which is time 0, to T end. `leads_mv` is (sample, lead)."""

    time_ms: Array
    leads_mv: Array
    boundaries: Boundaries
    qt_ms: float


def qrst(analysis: vecg.Analysis, *, paper_points: bool) -> Beat:
    found, waveform = analysis.boundaries, analysis.waveform
    assert found.t_end_ms is not None
    edges = np.array([found.qrs_onset_ms, found.qrs_end_ms, found.t_end_ms])
    time_ms = waveform.time_ms[(waveform.time_ms >= edges[0]) & (waveform.time_ms < edges[2])]
    if paper_points:
        pieces = zip(edges, edges[1:], PAPER_POINTS, strict=False)
        time_ms = np.concatenate([np.linspace(start, end, count, endpoint=False) for start, end, count in pieces])
    leads = np.column_stack([np.interp(time_ms, waveform.time_ms, waveform.leads_mv[name]) for name in LEADS])
    onset, end, t_end = (edges - edges[0]).tolist()
    shifted = replace(found, p_onset_ms=None, p_end_ms=None, qrs_onset_ms=onset, qrs_end_ms=end, t_end_ms=t_end)
    return Beat(time_ms - edges[0], leads, shifted, t_end)


def laguerre(parameters: Array, beat: Beat) -> Array:
    scaled = beat.time_ms[:, None] / parameters[0]
    return np.exp(-scaled / 2) * special.eval_laguerre(np.arange(NUMBERS), scaled)


def damped(parameters: Array, beat: Beat) -> Array:
    frequencies_hz, dampings_per_s = parameters.reshape(2, -1)
    waves = np.exp(np.outer(beat.time_ms / 1000, 2j * np.pi * frequencies_hz - dampings_per_s))
    return np.hstack([waves.real, waves.imag])


def fourier(beat: Beat, count: int = NUMBERS) -> Array:
    """A constant, then a cosine and a sine of each harmonic of the QT interval."""
    terms = np.arange(count)
    phase = 2 * np.pi * np.outer(beat.time_ms / beat.qt_ms, (terms + 1) // 2)
    return np.where((terms > 0) & (terms % 2 == 0), np.sin(phase), np.cos(phase))


def rms_errors(beat: Beat, rebuilt: Array) -> Array:
    """A ratio for each lead."""
    return np.linalg.norm(rebuilt - beat.leads_mv, axis=0) / np.linalg.norm(beat.leads_mv, axis=0)


def projected(beat: Beat, basis: Array) -> Array:
    orthonormal = np.linalg.qr(basis)[0]
    return rms_errors(beat, orthonormal @ (orthonormal.T @ beat.leads_mv))


def sines(beat: Beat, displaced_mv: float) -> Array:
    leads = dict(zip(LEADS, beat.leads_mv.T, strict=True))
    encoded = series.encode(beat.time_ms, leads, beat.boundaries, displaced_mv=displaced_mv)
    return rms_errors(beat, stack(series.decode(encoded, beat.time_ms), LEADS).T)


def cross_validated(beats: Sequence[Beat], basis: Callable[[Array, Beat], Array], start: Array) -> Array:
    """The parameters minimise the mean RMS error of the other half; their logarithms keep them positive."""

    def errors(logarithms: Array, part: Sequence[Beat]) -> Array:
        return np.concatenate([projected(beat, basis(np.exp(logarithms), beat)) for beat in part])

    scored = []
    for fitted_on, scored_on in ((beats[::2], beats[1::2]), (beats[1::2], beats[::2])):
        best = optimize.minimize(
            lambda x, part: errors(x, part).mean(),
            np.log(start),
            args=(fitted_on,),
            bounds=[(math.log(0.1), math.log(300))] * len(start),
            options={"ftol": 1e-6},
        )
        print(f"  {basis.__name__}: {np.exp(best.x).round(1).tolist()}")
        scored.append(errors(best.x, scored_on))
    return np.concatenate(scored)


def compare(beats: Sequence[Beat]) -> None:
    def each(errors: Callable[[Beat], Array]) -> Array:
        return np.concatenate([errors(beat) for beat in beats])

    results = {
        "Piecewise sines": each(partial(sines, displaced_mv=math.inf)),
        "Damped sinusoids": cross_validated(beats, damped, DAMPED_START),
        "Laguerre functions": cross_validated(beats, laguerre, LAGUERRE_START),
        "Fourier series": each(lambda beat: projected(beat, fourier(beat))),
        "Piecewise sines and both levels (14 numbers)": each(partial(sines, displaced_mv=0)),
    }
    print("| Median (5th to 95th percentile) | RMS, % | Mean square, % |\n|---|---|---|")
    for name, ratios in results.items():
        print(f"| {name} | {spread(100 * ratios)} | {spread(100 * ratios**2)} |")


def numbers_needed(analyses: Sequence[vecg.Analysis], beats: Sequence[Beat]) -> None:
    """The paper's other claims: 16 numbers a lead give 2 %, and a Fourier series needs 60 terms for 5 %."""
    print("| Numbers a lead | RMS | Mean square |\n|---|---|---|")
    cells = []
    for rms_percent in (2, 100 * math.sqrt(0.02)):
        described = [series.describe(analysis, error_percent=rms_percent) for analysis in analyses]
        missed = [(one, one.above(rms_percent)) for one in described]
        sizes = [math.inf if name in above else one.series.size((name,)) for one, above in missed for name in LEADS]
        cells.append(spread(np.array(sizes), 0))
    print(f"| Piecewise sines with PR, to 2 % | {' | '.join(cells)} |")
    cells = []
    for share in (0.05**2, 0.05):
        counts = []
        for beat in beats:
            orthonormal = np.linalg.qr(fourier(beat, len(beat.time_ms)))[0]
            held = np.cumsum((orthonormal.T @ beat.leads_mv) ** 2, axis=0) / (beat.leads_mv**2).sum(axis=0)
            counts += list(1 + (held < 1 - share).sum(axis=0))
        cells.append(spread(np.array(counts), 0))
    print(f"| Fourier series of QRST, to 5 % | {' | '.join(cells)} |")


def spread(values: Array, digits: int = 1) -> str:
    low, middle, high = np.percentile(values, (5, 50, 95), method="nearest")
    return f"{middle:.{digits}f} ({low:.{digits}f} to {high:.{digits}f})".replace("to inf", "to out of reach")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    headers = sorted(parser.parse_args().folder.rglob("*.hea"))
    analyses = [a for header in headers if (a := vecg.analyze(vecg.read(header))).boundaries.t_end_ms is not None]
    if len(analyses) < 2:
        parser.error("the folder must hold at least two WFDB records with a T wave")
    print(f"{len(analyses)} of {len(headers)} records have a T end: {len(LEADS) * len(analyses)} leads")
    even = [qrst(analysis, paper_points=False) for analysis in analyses]
    print("\nOn every sample")
    compare(even)
    print("\nOn the paper's 44 + 40 points")
    compare([qrst(analysis, paper_points=True) for analysis in analyses])
    print()
    numbers_needed(analyses, even)


if __name__ == "__main__":
    main()
