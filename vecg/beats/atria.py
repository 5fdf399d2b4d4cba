"""Whether the wave found before QRS is a P wave, or a piece of fibrillation or flutter."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vecg.beats.ensemble import Ensemble
from vecg.beats.p_wave import LONGEST_PR_MS
from vecg.model.leads import LEADS, Array
from vecg.model.notices import Notice, notice
from vecg.signal.arrays import above_chord, median
from vecg.signal.cleaning import EIGHT
from vecg.signal.filters import samples, slope

SIGMA_MS = 14
LEAST_P_MV = 0.02
# Beats in fibrillation reach this correlation by chance, plus the second term divided by their number.
CHANCE_CORRELATION = (0.35, 0.6)
# Muscle noise lowers the correlation of all pairs of beats alike, while fibrillation scatters it. So a mean of this
# many standard deviations is enough too, given enough beats to estimate one.
LEAST_SDS = 1.5
LEAST_BEATS_FOR_SD = 5
# An adult's P wave lasts longer than this. A briefer wave is an infant's, which repeats closely, or noise.
BRIEF_MS = 80
BRIEF_CORRELATION = 0.8
# The atria flutter at 200 to 350 a minute.
FLUTTER_CYCLE_MS = (170, 300)
# A second flutter wave reaches this correlation with the first. T and U waves come close, but do not reach it.
COPY_CORRELATION = 0.75
# From 130 a minute, every other flutter wave may lie hidden in the QRS complex.
TWO_TO_ONE_RR_MS = 460
# At 60 a minute the T wave, which can look like P, has passed its peak and most of its fall this long after R.
T_PASSED_MS = 400
# The height of a plain sinus P wave in lead II.
SINUS_P_MV = (0.03, 0.4)


def reject_p_wave(template: Ensemble, onset_ms: float, end_ms: float) -> Notice | None:
    """The reason why there is no P wave between these moments of the dominant beats, or None if there is one."""
    if template.paced:
        return notice("p_under_pacing")
    span = template.span(onset_ms, end_ms)
    # What begins at the very start of the search is the end of the beat before.
    too_early = onset_ms < -LONGEST_PR_MS
    if too_early or np.ptp(template.median[EIGHT, span], axis=1).max() < LEAST_P_MV or not _tied_to_qrs(template, span):
        return notice("no_p_wave")
    if _repeats(template, span) or (template.rr_before_ms <= TWO_TO_ONE_RR_MS and _inverted(template, span)):
        return notice("p_may_be_flutter")
    return None


def template_correlation(beat: Array, rate_hz: float, span: slice, starts: range) -> float:
    """The best correlation of the wave in a span of (lead, sample) with those that begin at `starts`: 1 is a copy."""
    length = span.stop - span.start
    stretches = sliding_window_view(slope(beat, SIGMA_MS, rate_hz), length, axis=1)
    wave, others = without_drift(stretches[:, span.start]), stretches[:, starts.start : max(starts.stop, 0)]
    # The others' drift drops out of their product with the wave, but not of their energy.
    energy = np.vdot(wave, wave) + (np.vecdot(others, others) - others.sum(axis=-1) ** 2 / length).sum(axis=0)
    return float((2 * np.einsum("lks,ls->k", others, wave) / (energy + 1e-12)).max(initial=0))


def looks_sinus(template: Ensemble, onset_ms: float, end_ms: float, lead_ii_share: float = 0) -> bool:
    """Whether a wave is upright in lead II, as tall as a P wave there, and has this share of the tallest lead's."""
    wave = above_chord(template.median[:, template.span(onset_ms, end_ms)])
    lead_ii = wave[LEADS.index("II")]
    least_mv = max(-lead_ii.min(), SINUS_P_MV[0], lead_ii_share * np.abs(wave[EIGHT]).max())
    return bool(least_mv < lead_ii.max() < SINUS_P_MV[1])


def noise_weights(waves: Array) -> Array:
    """A weight for each lead of (beat, lead, sample), so that one noisy electrode does not hide the wave."""
    scatter = median(waves.std(axis=0))
    return 1 / (scatter[:, None] + median(scatter) / 2 + 1e-9)


def _tied_to_qrs(template: Ensemble, span: slice) -> bool:
    whole = template.valid[:, span].all(axis=1)
    count = int(whole.sum())
    if count < 2:
        return True
    waves = without_drift(slope(template.beats[:, EIGHT, span][whole], SIGMA_MS, template.rate_hz))
    rows = (waves * noise_weights(waves)).reshape(count, -1)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-12
    pairs = (rows @ rows.T)[~np.eye(count, dtype=bool)]
    needed = CHANCE_CORRELATION[0] + CHANCE_CORRELATION[1] / count
    if span.stop - span.start <= samples(BRIEF_MS, template.rate_hz):
        needed = BRIEF_CORRELATION
    elif count >= LEAST_BEATS_FOR_SD:
        needed = min(needed, LEAST_SDS * pairs.std())
    return bool(pairs.mean() > needed)


def _repeats(template: Ensemble, span: slice) -> bool:
    """Whether the same wave occurs one flutter cycle earlier, clear of the T wave before."""
    shortest, longest = (samples(ms, template.rate_hz) for ms in FLUTTER_CYCLE_MS)
    t_passed = template.index(T_PASSED_MS * math.sqrt(template.rr_before_ms / 1000) - template.rr_before_ms)
    starts = range(max(span.start - longest, t_passed), span.start - shortest + 1)
    return template_correlation(template.median[EIGHT], template.rate_hz, span, starts) >= COPY_CORRELATION


def _inverted(template: Ensemble, span: slice) -> bool:
    """In lead II, where typical flutter waves point down and a sinus P wave never does."""
    wave = template.median[LEADS.index("II"), span]
    return bool(-wave.min() > wave.max())


def without_drift(velocity: Array) -> Array:
    """A steady slope is wander, or the tail of a T or U wave."""
    return velocity - velocity.mean(axis=-1, keepdims=True)
