"""Fibrillation, flutter and AV block of second or third degree, from what is left when QRS-T is cancelled."""

import numpy as np

from vecg.beats.timing import IRREGULAR, rr_irregularity
from vecg.findings.atria.periodicity import CANCELLED, WITH_T_WAVES
from vecg.findings.context import Context
from vecg.findings.diagnoses import certainty
from vecg.findings.models.rhythm_features import FLUTTER_CYCLE_MS, Strip
from vecg.model.interpretation import Finding, finding
from vecg.model.notices import Notice, notice

# Up to this RR irregularity, the atria are conducted in one ratio, or an escape rhythm drives the ventricles.
REGULAR = 0.03
# The atrial rate is cited only when the waves are this steady, or with fixed conduction repeat this well.
STEADY_LINE_SHARE = 0.15
LOCKED_CORRELATION = 0.3
# The most flutter waves to one QRS complex that are looked for.
HIGHEST_RATIO = 8
# With fewer waves to a beat than this, P and T can make a steady wave between them.
SAWTOOTH_WAVES_PER_BEAT = 2.5
SAWTOOTH_LINE_SHARE = 0.55
SAWTOOTH_CORRELATION = 0.68
# The middle half of the PR intervals spans more than this when the P waves pass through the QRS complexes.
DISSOCIATED_MS = 50
# In Wenckebach's block the PR interval before the pause has grown by at least this from the shortest one.
WENCKEBACH_MS = 40
# The atria beat at least this much faster than the ventricles in a block; otherwise both may simply be slow.
FASTER_ATRIA = 1.05
# A P wave that is hidden in a QRS complex doubles an interval, so the PP interval is taken below the median.
PP_PERCENTILE = 30
# In a fixed or a complete block, no RR interval differs from the one before it by more than this share.
MOST_STEADY_CHANGE = 0.09


def has_sawtooth(context: Context) -> bool:
    """A wave that runs through the whole of II or V1, several times to each beat. The models saw few of these."""
    likelihoods = context.likelihoods
    if not likelihoods.rhythm or likelihoods.rhythm["sinus_rhythm"].probable:
        return False
    waves, rate = likelihoods.strips["atrial_flutter"].waves, context.analysis.heart_rate_bpm
    half, whole = waves.at(waves.cycle_ms[:, None] * (0.5, 1)).T
    steady = (waves.line_share >= SAWTOOTH_LINE_SHARE) & (np.minimum(whole, -half) >= SAWTOOTH_CORRELATION)
    longest_ms = min(FLUTTER_CYCLE_MS[1], 60_000 / rate.mean / SAWTOOTH_WAVES_PER_BEAT) if rate else 0
    return bool((steady & (waves.cycle_ms >= FLUTTER_CYCLE_MS[0]) & (waves.cycle_ms <= longest_ms))[WITH_T_WAVES].any())


def fibrillation(context: Context, irregularity: float) -> Finding:
    """With no model at work, as in a child, it is possible at most."""
    signs = [notice("sign_irregular_rr", percent=100 * irregularity)] if irregularity >= IRREGULAR else []
    probable = bool(context.likelihoods.rhythm) and context.is_probable("atrial_fibrillation")
    if context.analysis.loops.p is None:
        signs.append(notice("sign_no_p"))
    return finding(
        "atrial_fibrillation",
        "abnormal",
        certainty=certainty(probable),
        signs=tuple(signs) or (notice("sign_overall_pattern"),),
    )


def flutter(context: Context) -> Finding:
    strip = context.likelihoods.strips["atrial_flutter"]
    rr_ms, waves = np.diff(strip.atrial.onsets_ms), strip.waves
    signs, ratio = [], None
    if len(rr_ms) > 1 and rr_irregularity(rr_ms) <= REGULAR:
        cycles_ms = np.median(rr_ms) / np.arange(1, HIGHEST_RATIO + 1)
        repeats = waves.at(cycles_ms)[WITH_T_WAVES].max(axis=0)
        repeats[(cycles_ms < FLUTTER_CYCLE_MS[0]) | (cycles_ms > FLUTTER_CYCLE_MS[1])] = -1
        if repeats.max() >= LOCKED_CORRELATION:
            ratio = int(repeats.argmax()) + 1
            signs = [_atrial_rate(float(cycles_ms[ratio - 1])), notice("sign_fixed_conduction", ratio=ratio)]
    elif waves.line_share[CANCELLED].max() >= STEADY_LINE_SHARE:
        cycle_ms = float(waves.cycle_ms[waves.line_share[CANCELLED].argmax()])
        signs = [_atrial_rate(cycle_ms)] if cycle_ms >= FLUTTER_CYCLE_MS[0] else []
    return finding(
        "atrial_flutter",
        "abnormal",
        certainty=certainty(context.is_probable("atrial_flutter")),
        signs=tuple(signs) or (notice("sign_overall_pattern"),),
        conduction=notice("fixed_conduction", ratio=ratio) if ratio else "",
    )


def av_block(context: Context) -> Finding:
    strip = context.likelihoods.strips["high_grade_av_block"]
    train, atrial = strip.p_train, strip.atrial
    degree, signs = _degree(strip)
    if len(train.blocked):
        signs.append(notice("sign_blocked_p", count=len(train.blocked), total=len(train.times_ms)))
    after = np.searchsorted(atrial.onsets_ms, train.times_ms[train.blocked])
    return finding(
        "high_grade_av_block",
        "abnormal",
        certainty=certainty(context.is_probable("high_grade_av_block")),
        degree=degree,
        signs=tuple(signs) or (notice("sign_overall_pattern"),),
        beats=tuple(dict.fromkeys(atrial.beats[at].number for at in after if at < len(atrial.beats))),
    )


def _atrial_rate(cycle_ms: float) -> Notice:
    return notice("sign_flutter_waves", bpm=round(60_000 / cycle_ms, -1))


def _degree(strip: Strip) -> tuple[Notice, list[Notice]]:
    train, rr_ms = strip.p_train, np.diff(strip.atrial.onsets_ms)
    delays_ms = train.delays_ms[np.isfinite(train.delays_ms)]
    if len(rr_ms) < 2 or len(train.times_ms) < 3:
        return notice("block_unspecified"), []
    pp_ms = float(np.percentile(np.diff(train.times_ms), PP_PERCENTILE))
    if np.abs(np.diff(rr_ms)).max() <= MOST_STEADY_CHANGE * rr_ms.mean() and rr_ms.mean() > FASTER_ATRIA * pp_ms:
        rates = [notice("sign_two_rates", atrial=60_000 / pp_ms, ventricular=60_000 / rr_ms.mean())]
        tied = len(delays_ms) >= len(rr_ms) and np.ptp(np.percentile(delays_ms, (25, 75))) <= DISSOCIATED_MS
        if not tied:
            return notice("block_complete"), [*rates, notice("sign_dissociation")]
        ratio = round(rr_ms.mean() / pp_ms)
        return notice("block_fixed", ratio=ratio) if ratio > 1 else notice("block_unspecified"), rates
    if (growth_ms := train.delays_ms[rr_ms.argmax()] - delays_ms.min(initial=np.inf)) >= WENCKEBACH_MS:
        return notice("block_wenckebach"), [notice("sign_pr_grows", ms=float(growth_ms))]
    return notice("block_second_degree") if len(train.blocked) else notice("block_unspecified"), []
