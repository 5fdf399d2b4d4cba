"""Measurements of one strip's rhythm for the models: the RR intervals, the atrial signal and the P waves."""

import math
from dataclasses import dataclass

import numpy as np

from vecg.findings.atria.cancellation import II, STEP_MS, V1, AtrialSignal
from vecg.findings.atria.p_train import PTrain, find_p_train
from vecg.findings.atria.periodicity import Periodicity, periodicity
from vecg.findings.models.beat import ModelBeat, span
from vecg.model.leads import Array

FLUTTER_CYCLE_MS = (160, 330)
SINUS_CYCLE_MS = (380, 1400)
# Two RR intervals within these shares of each other repeat.
SAME_RR = (0.015, 0.03, 0.09)
# A PP interval within this share of the median one, or of a multiple of it, is on time.
SAME_PP = 0.12


@dataclass(frozen=True, eq=False)
class Strip:
    """The features of one strip, and the measurements behind them, which statements cite."""

    features: Array
    atrial: AtrialSignal
    waves: Periodicity
    p_train: PTrain


def measure_strip(atrial: AtrialSignal, beat: ModelBeat) -> Strip:
    rr_ms = np.array([each.rr_ms or np.nan for each in atrial.beats[1:]])
    median_rr_ms = _quartiles(rr_ms)[2] if np.isfinite(rr_ms).any() else 1000.0
    waves, train = periodicity(atrial), find_p_train(atrial)
    features = [
        *_intervals(atrial, rr_ms, median_rr_ms),
        *_repetition(waves, atrial, median_rr_ms).ravel().tolist(),
        *_sizes(atrial),
        *_p_waves(train, atrial, median_rr_ms),
        *_before_qrs(beat),
    ]
    return Strip(np.array(features, np.float32), atrial, waves, train)


def _quartiles(values: Array) -> list[float]:
    """The least, the three quartiles and the greatest of the values that are known."""
    ranked = sorted(value for value in values.tolist() if not math.isnan(value)) or [math.nan]
    places = (quarter * (len(ranked) - 1) / 4 for quarter in range(5))
    return [(ranked[math.floor(place)] + ranked[math.ceil(place)]) / 2 for place in places]


def _intervals(atrial: AtrialSignal, rr_ms: Array, median_rr_ms: float) -> list[float]:
    dominant = np.array([beat.dominant for beat in atrial.beats], bool)
    own = np.where(dominant[1:] & dominant[:-1], rr_ms, np.nan) / median_rr_ms
    known = own[np.isfinite(own)]
    apart, pairs = np.abs(known - known[:, None]), len(known) * (len(known) - 1)
    return [
        median_rr_ms,
        len(atrial.beats) * 100 / len(atrial.seen),
        dominant.sum() / max(len(dominant), 1),
        *((np.count_nonzero(apart < share) - len(known)) / pairs if pairs else math.nan for share in SAME_RR),
        *_quartiles(own),
        *_quartiles(np.abs(np.diff(own))),
        *(_quartiles(np.abs(own[lag:] - own[:-lag]))[2] for lag in (2, 3)),
    ]


def _repetition(waves: Periodicity, atrial: AtrialSignal, median_rr_ms: float) -> Array:
    cycle_ms = waves.cycle_ms[:, None]
    multiples = waves.at(cycle_ms * np.arange(1, 18) / 2)
    # With fixed conduction, the flutter cycle is a whole fraction of RR.
    fractions_ms = median_rr_ms / np.arange(2, 9)
    fits = (FLUTTER_CYCLE_MS[0] <= fractions_ms) & (fractions_ms <= FLUTTER_CYCLE_MS[1])
    locked = np.where(fits, waves.at(fractions_ms) - waves.at(fractions_ms / 2), -2).max(axis=1)
    lags_ms = np.arange(*SINUS_CYCLE_MS, STEP_MS, dtype=float)
    slow = waves.at(lags_ms)
    return np.column_stack(
        [
            cycle_ms,
            waves.line_share,
            multiples[:, [0, 1, 3]],
            (multiples[:, 5::2] - multiples[:, 6::2]).mean(axis=1),
            median_rr_ms / cycle_ms,
            np.abs(np.exp(2j * np.pi * atrial.onsets_ms / cycle_ms).sum(axis=1)) / max(len(atrial.beats), 1),
            locked,
            slow.max(axis=1),
            lags_ms[slow.argmax(axis=1)] / median_rr_ms,
            waves.at(median_rr_ms * np.array([0.5, 1])),
        ]
    )


def _sizes(atrial: AtrialSignal) -> list[float]:
    """Flutter leaves no flat line between its waves, so its quiet quarter is not much quieter than the rest."""
    sizes = [
        size
        for slopes in (atrial.cancelled, atrial.blanked)
        for size in (np.sqrt((slopes**2).mean(axis=0)), np.abs(slopes[II]), np.abs(slopes[V1]))
    ]
    ranked = np.sort(np.array(sizes)[:, atrial.seen])
    low, middle, high = (ranked[:, ranked.shape[1] * quarter // 4] + 1e-6 for quarter in (1, 2, 3))
    return [*middle, *low / high, *middle[1:3] / middle[0], *atrial.noise_mv_s[[II, V1]]]


def _p_waves(train: PTrain, atrial: AtrialSignal, median_rr_ms: float) -> list[float]:
    pp_ms, beats = np.diff(train.times_ms), max(len(atrial.beats), 1)
    pp = _quartiles(pp_ms)
    # A P wave may be hidden in a QRS complex, so whole multiples of the interval fit too.
    cycles = pp_ms / np.array(pp[1:3])[:, None]
    misfits = np.abs(cycles - np.maximum(cycles.round(), 1))
    best = int((misfits < SAME_PP).sum(axis=1).argmax())
    cycle_ms, misfit = pp[1 + best], misfits[best]
    on_time = np.concatenate([[False], misfit < SAME_PP, [False]])
    blocked_on_time = train.blocked[on_time[train.blocked] & on_time[train.blocked + 1]]
    delays, rr_ms = _quartiles(train.delays_ms), np.diff(atrial.onsets_ms)
    longest = [math.nan] * 3
    if len(rr_ms):
        at = int(rr_ms.argmax())
        within = np.diff(np.searchsorted(train.times_ms, atrial.onsets_ms[at : at + 2])).item()
        longest = [rr_ms[at] / cycle_ms, within, train.delays_ms[at] - train.delays_ms[at + 1]]
    return [
        len(train.times_ms) / beats,
        *_quartiles(train.correlations)[1:4],
        train.runner_up,
        train.signal_to_noise,
        cycle_ms,
        cycle_ms / median_rr_ms,
        pp[0] / cycle_ms,
        pp[4] / cycle_ms,
        on_time.sum() / max(len(pp_ms), 1),
        *_quartiles(misfit)[2:4],
        np.isfinite(train.delays_ms).sum() / beats,
        delays[2],
        delays[3] - delays[1],
        delays[4] - delays[0],
        *longest,
        len(train.blocked) / beats,
        len(blocked_on_time),
        *(train.correlations[which].max(initial=0) for which in (train.blocked, blocked_on_time)),
    ]


def _before_qrs(beat: ModelBeat) -> list[float]:
    """The median beat keeps the atrial waves that are tied to QRS."""
    before = beat.leads_mv[[II, V1]][:, span(-260, -20)]
    return [
        beat.rr_irregularity,
        -beat.p_onset_ms,
        beat.p_end_ms - beat.p_onset_ms,
        beat.qrs_end_ms,
        *before.max(axis=1),
        *before.min(axis=1),
        beat.leads_mv[II, span(-120, -20)].mean(),
    ]
