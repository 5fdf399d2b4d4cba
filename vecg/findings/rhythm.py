"""The source of the rhythm, its regularity and its rate."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from vecg.beats.timing import ATRIAL_DELAY_MS, IRREGULAR, paced_beats, rr_irregularity
from vecg.findings import atrial_rhythms
from vecg.findings.context import Context
from vecg.findings.waves import LEAST_WAVE_MV
from vecg.model.interpretation import Finding, finding
from vecg.model.leads import Array
from vecg.model.notices import notice
from vecg.model.results import Analysis, Beat, BeatKind

# A sinus P wave is upright in lead II and inverted in aVR. A shallower dip in II may be half of a biphasic one.
INVERTED_P_MV = 0.04
# In a regular rhythm every interval is within this much of the mean.
REGULAR_PERCENT = 10
NORMAL_BPM = (60, 100)
# Down to this rate, a slow heart is common in health.
SLOW_BPM = 50
# From this rate, wide complexes with no P wave are ventricular tachycardia until shown otherwise.
WIDE_TACHYCARDIA_BPM = 120
# From this rate, an adult's P wave is hard to tell from the end of T or from a flutter wave.
VERY_FAST_BPM = 140
# Fewer pairs of beats show neither a bigeminy nor whether it is steady.
LEAST_BIGEMINAL_CYCLES = 3
ATRIAL_RHYTHMS = ("atrial_fibrillation", "atrial_flutter", "high_grade_av_block")
BY_HAND = {"sinus": "sinus_rhythm", "fibrillation": "atrial_fibrillation", "flutter": "atrial_flutter"}
ECTOPIC: tuple[BeatKind, ...] = ("supraventricular", "ventricular", "other")


def pacing(context: Context) -> Iterator[Finding]:
    beats, atrial = context.analysis.beats, atrially_paced(context.analysis)
    total = sum(beat.kind != "cut" or beat.paced or own for beat, own in zip(beats, atrial, strict=True))
    if (ventricular := sum(beat.paced for beat in beats)) or any(atrial):
        yield finding("paced", "abnormal", ventricular=ventricular, atrial=sum(atrial), total=total)


def source(context: Context) -> Iterator[Finding]:
    analysis, by_hand = context.analysis, context.analysis.settings.rhythm
    if by_hand in BY_HAND:
        basis = notice("sign_by_hand")
        values = {"certainty": notice("confirmed"), "signs": (basis,), "basis": basis, "conduction": ""}
        yield Finding(BY_HAND[by_hand], values, "normal" if by_hand == "sinus" else "abnormal")
    elif 2 * sum(atrially_paced(analysis)) <= len(analysis.beats):
        yield from list(_by_atrial_signal(context)) or [_by_p_wave(context)]


def _by_atrial_signal(context: Context) -> Iterator[Finding]:
    """Fibrillation and flutter can be hard to tell apart, so both may be stated."""
    likelihoods = context.likelihoods.rhythm
    stated = {name: likelihoods[name] for name in ATRIAL_RHYTHMS if context.states(name)}
    beats = context.analysis.beats
    irregularity = _conducted_irregularity(beats)
    # The model can take a steady ventricular bigeminy for fibrillation.
    if irregularity < IRREGULAR and context.analysis.loops.p and len(_bigeminal_cycles_ms(beats)):
        stated.pop("atrial_fibrillation", None)
    if not stated:
        if atrial_rhythms.has_sawtooth(context):
            yield atrial_rhythms.flutter(context)
        return
    likeliest, sinus = max(stated, key=lambda name: stated[name].value), likelihoods["sinus_rhythm"]
    # Clear P waves overrule a possible flutter, but not a possible fibrillation, which is worse to miss.
    if (
        stated.keys() == {"atrial_flutter"}
        and not stated[likeliest].probable
        and sinus.stated
        and context.analysis.loops.p
    ):
        return
    if likeliest == "high_grade_av_block":
        yield atrial_rhythms.av_block(context)
        return
    if context.wide and _rate_bpm(context) >= WIDE_TACHYCARDIA_BPM and irregularity < IRREGULAR:
        yield finding("wide_qrs_tachycardia", "abnormal", qrs_ms=context.qrs_ms)
    if "atrial_fibrillation" in stated and (likeliest == "atrial_fibrillation" or not stated[likeliest].probable):
        yield atrial_rhythms.fibrillation(context, irregularity)
    if "atrial_flutter" in stated:
        yield atrial_rhythms.flutter(context)


def _by_p_wave(context: Context) -> Finding:
    """Where no model applies, as in a child, fibrillation is told by the missing P wave and the RR intervals."""
    analysis, why = context.analysis, context.analysis.why_withheld("loops.p")
    reason, sinus = why.code if why else None, context.likelihoods.rhythm.get("sinus_rhythm")
    surely_sinus = sinus is not None and sinus.probable
    very_fast = context.adult and _rate_bpm(context) >= VERY_FAST_BPM
    irregularity = _conducted_irregularity(analysis.beats)
    wide_and_fast = context.wide and _rate_bpm(context) >= WIDE_TACHYCARDIA_BPM
    # At such rates, the end of a T wave can pass for P.
    unsure_of_p = very_fast or (wide_and_fast and context.adult)
    if reason == "no_p_wave" and irregularity >= IRREGULAR and sinus is None:
        return atrial_rhythms.fibrillation(context, irregularity)
    if analysis.loops.p and not (very_fast and wide_and_fast) and (surely_sinus or not unsure_of_p):
        return _by_p_direction(context, sinus is not None and sinus.stated)
    if wide_and_fast:
        return finding("wide_qrs_tachycardia", "abnormal", qrs_ms=context.qrs_ms)
    if surely_sinus and not very_fast:
        return finding("sinus_rhythm", "normal", basis=notice("sign_p_not_measured"))
    if reason == "p_may_be_flutter":
        return finding("possible_flutter", "abnormal")
    if very_fast:
        return finding("narrow_qrs_tachycardia", "abnormal", qrs_ms=context.qrs_ms)
    # One printed lead can hide a P wave that twelve would show.
    if reason == "no_p_wave" and irregularity < IRREGULAR and not analysis.recording.paper:
        return finding("no_p_rhythm", "abnormal")
    return finding("rhythm_source_unknown", why=why or "")


def _rate_bpm(context: Context) -> int:
    return round(context.analysis.heart_rate_bpm.mean) if context.analysis.heart_rate_bpm else 0


def regularity(context: Context) -> Iterator[Finding]:
    beats = context.analysis.beats
    every, steady = np.array([beat.rr_ms for beat in beats if beat.rr_ms]), _steady_rr_ms(beats)
    if len(every) < 2:
        return
    if (percent := _spread_percent(every)) <= REGULAR_PERCENT:
        yield finding("regular_rhythm", "normal", percent=percent)
    elif len(steady) >= 2 and _spread_percent(steady) <= REGULAR_PERCENT:
        yield finding("regular_but_for_ectopy", percent=_spread_percent(steady))
    else:
        yield finding("irregular_rhythm", percent=percent)


def rate(context: Context) -> Iterator[Finding]:
    if (measured := context.analysis.heart_rate_bpm) is None:
        return
    mean, values = round(measured.mean), vars(measured)
    if not context.adult:
        yield finding("heart_rate", **values)
    elif mean < NORMAL_BPM[0]:
        yield finding("bradycardia", "borderline" if mean >= SLOW_BPM else "abnormal", **values)
    elif mean > NORMAL_BPM[1]:
        yield finding("tachycardia", "abnormal", **values)
    else:
        yield finding("heart_rate", "normal", **values)


def atrially_paced(analysis: Analysis) -> list[bool]:
    times_ms = np.array([beat.time_ms for beat in analysis.beats])
    return paced_beats(times_ms, analysis.trace.pacing_spikes_ms, ATRIAL_DELAY_MS).tolist()


def _by_p_direction(context: Context, looks_sinus: bool) -> Finding:
    """`looks_sinus` is the model's verdict, which settles a P wave that is neither plainly upright nor inverted."""
    two_mv, avr_mv = (context.waves[lead].p_mv if lead in context.waves else None for lead in ("II", "aVR"))
    if two_mv is None or avr_mv is None:
        # If the models judged the beat, these leads are only noisy, and not flat or swapped.
        noisy_sinus = looks_sinus and context.likelihoods.beat
        return (
            finding("sinus_rhythm", "normal", basis=notice("sign_p_not_measured"))
            if noisy_sinus
            else finding("p_before_qrs")
        )
    if two_mv <= -INVERTED_P_MV and avr_mv > 0:
        return finding("ectopic_atrial_rhythm", "abnormal", two_mv=two_mv, avr_mv=avr_mv)
    if two_mv > 0 and avr_mv <= -LEAST_WAVE_MV:
        return finding("sinus_rhythm", "normal", basis=notice("sign_p_direction", two_mv=two_mv, avr_mv=avr_mv))
    if looks_sinus:
        return finding("sinus_rhythm", "normal", basis=notice("sign_p_flat"))
    return finding("p_before_qrs")


def _conducted_irregularity(beats: Sequence[Beat]) -> float:
    """Ventricular bigeminy leaves no conducted RR interval, so there the time between every second beat is used."""
    cycles_ms = _bigeminal_cycles_ms(beats)
    return rr_irregularity(cycles_ms if len(cycles_ms) else _conducted_rr_ms(beats))


def _conducted_rr_ms(beats: Sequence[Beat]) -> Array:
    """Every interval in order; NaN where it is unknown, or begins or ends at a beat that the atria did not drive."""
    driven = [beat.kind != "ventricular" and not beat.paced for beat in beats]
    pairs = zip(beats[1:], pairwise(driven), strict=True)
    return np.array([beat.rr_ms if beat.rr_ms and all(ends) else np.nan for beat, ends in pairs])


def _bigeminal_cycles_ms(beats: Sequence[Beat]) -> Array:
    """The intervals between conducted beats if every second beat is ventricular, else none."""
    whole = [beat for beat in beats if beat.kind != "cut"]
    alternate = all((a.kind == "ventricular") != (b.kind == "ventricular") for a, b in pairwise(whole))
    cycles_ms = np.diff([beat.time_ms for beat in whole if beat.kind != "ventricular"])
    return cycles_ms if alternate and len(cycles_ms) >= LEAST_BIGEMINAL_CYCLES else np.array([])


def _steady_rr_ms(beats: Sequence[Beat]) -> Array:
    return np.array([b.rr_ms for a, b in pairwise(beats) if b.rr_ms and not {a.kind, b.kind} & set(ECTOPIC)])


def _spread_percent(rr_ms: Array) -> int:
    return round(100 * float(np.abs(rr_ms / rr_ms.mean() - 1).max()))
