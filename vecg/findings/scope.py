"""What stands in the way of a judgement: a fault of the recording, the chosen beat, the patient's age or a finding."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace

from vecg.findings.context import Context
from vecg.model.leads import INDEPENDENT_LEADS, LIMB_LEADS
from vecg.model.notices import Notice, notice
from vecg.model.results import Analysis, Beat
from vecg.quality.beats import ENOUGH_BEATS

# What a conclusion speaks of, and the name of each in a list of what was not judged.
SUBJECTS = {
    "source": notice("subject_source"),
    "regularity": notice("subject_regularity"),
    "rate": notice("subject_rate"),
    "axis": notice("subject_axis"),
    "ectopy": notice("subject_ectopy"),
    "pq": notice("subject_pq"),
    "qrs": notice("subject_qrs"),
    "qt": notice("subject_qt"),
    "voltage": notice("subject_voltage"),
    "q": notice("subject_q"),
    "st": notice("subject_st"),
    "pattern": notice("subject_pattern"),
    "angles": notice("subject_angles"),
    "gradient": notice("subject_gradient"),
    "rotation": notice("subject_rotation"),
}
# The subject "pattern" is what the models diagnose from the shape of the beat.
AMPLITUDES = {"voltage", "q", "st", "pattern"}
VECTORS = {"angles", "gradient", "rotation"}
SHAPE = {"axis", "pq", "qrs", "qt"} | AMPLITUDES | VECTORS
# With more of the eight leads spoiled, the beats and boundaries that they share are not to be trusted either.
MOST_SPOILED_LEADS = 4
# The rate of the records that the models were fitted on.
LEAST_MODEL_RATE_HZ = 100
# What is not judged while a boundary is in question.
RESTING_ON = {"p": {"pq"}, "qrs": {"qrs", "qt", "q", "st", "pattern", "angles"}, "t": {"qt", "angles", "gradient"}}


@dataclass(frozen=True)
class Fault:
    why: Notice
    # Nothing is said about these subjects.
    bars: Set[str] = frozenset()
    # What is abnormal in these is stated, but never that they are normal.
    hampers: Set[str] = frozenset()
    leads: Set[str] = frozenset()
    # The models were fitted on recordings with this fault, so it does not prevent a grade.
    modelled: bool = False


@dataclass(frozen=True)
class Exemption:
    """The criteria of these subjects do not apply. Their measurements are sound, and are stated with no verdict."""

    why: Notice
    subjects: Set[str]


def faults(analysis: Analysis) -> Iterator[Fault]:
    for warning in analysis.warnings:
        if fault := _fault(warning, analysis):
            yield fault
    paper = analysis.recording.paper
    if paper and not paper.simultaneous:
        # One beat is repeated at the printed times, so only a rhythm strip's own P waves can speak for the source.
        yield Fault(
            notice("because_of_assembly"), bars={"ectopy"} | ({"source"} if paper.p_wave_tied is None else set())
        )
    if all(beat.kind == "supraventricular" for beat in analysis.beats if beat.used):
        yield Fault(notice("because_of_chosen_beat"), bars={"source", "pq", "qt"})


def exemptions_by_recording(context: Context) -> Iterator[Exemption]:
    """Those that are known before any finding. Where several exemptions name a subject, the first gives the reason."""
    beats = context.analysis.beats
    if not context.adult:
        yield Exemption(notice("because_of_age"), SHAPE)
    if _mostly_paced(beats):
        yield Exemption(notice("because_of_pacing"), {"source"})
    if _mostly_paced([beat for beat in beats if beat.used]):
        yield Exemption(notice("because_of_pacing"), SHAPE | {"source"})


def exemptions_by_findings(context: Context) -> Iterator[Exemption]:
    """Those that follow from the findings so far."""
    if "paced_pattern" in context.found:
        yield Exemption(notice("because_of_pacing"), SHAPE | {"source"})
    if "wide_qrs_tachycardia" in context.found:
        yield Exemption(notice("because_of_wide_tachycardia"), SHAPE)
    if "narrow_qrs_tachycardia" in context.found:
        # P and T run into each other, and no rate correction holds at such rates.
        yield Exemption(notice("because_of_rate"), {"pq", "qt"})
    if "high_grade_av_block" in context.found:
        yield Exemption(notice("because_of_av_block"), {"pq"})
    if context.has_flutter_waves:
        yield Exemption(notice("because_of_flutter"), {"pq", "qt", "st"})
    if "atrial_fibrillation" in context.found:
        # A rate correction assumes a steady RR interval.
        yield Exemption(notice("because_of_fibrillation"), {"pq", "qt"})
    if "lbbb" in context.found:
        yield Exemption(notice("because_of_lbbb"), AMPLITUDES | {"rotation"})
    if "pre_excitation" in context.found and context.likelihoods.beat["pre_excitation"].probable:
        yield Exemption(notice("because_of_pre_excitation"), AMPLITUDES | {"qt", "rotation"})
    if context.wide and (not ("V1" in context.complexes or context.likelihoods.beat) or "no_p_rhythm" in context.found):
        # A left bundle branch block could not be seen, or the ventricles may be driving themselves.
        yield Exemption(notice("because_of_wide_qrs"), AMPLITUDES)
    if context.wide:
        yield Exemption(notice("because_of_wide_qrs"), {"rotation"})


def _fault(warning: Notice, analysis: Analysis) -> Fault | None:
    leads = tuple(warning.values.get("leads", ()))
    match warning.code:
        case "heavy_noise" | "clipped_lead" if leads:
            # The models were fitted on such records too, and the median beat keeps its shape through both.
            fault = _in_leads(notice("because_of_leads", leads=leads), leads, analysis)
            return replace(fault, bars=fault.bars - {"pattern"}) if fault.leads else fault
        case "flat_lead" | "leads_marked_doubtful":
            return _in_leads(notice("because_of_leads", leads=leads), leads, analysis)
        case "check_boundaries":
            return Fault(notice("because_of_boundaries"), bars=RESTING_ON[warning.values["boundary"]])
        case "arm_swap":
            return _in_leads(notice("because_of_arm_swap"), LIMB_LEADS, analysis)
        case "lead_mismatch":
            return _in_leads(notice("because_of_lead_mismatch"), LIMB_LEADS, analysis)
        case "heavy_noise":
            return Fault(notice("because_of_noise"), bars=SUBJECTS.keys() - {"rate"})
        case "unreliable_trace" | "implausible_rate":
            return Fault(notice("because_of_unreliable_signal"), bars=SUBJECTS.keys())
        case "implausible_amplitude" | "unit_inferred" | "unit_corrected" | "wfdb_gain_assumed":
            return Fault(notice("because_of_calibration"), bars=AMPLITUDES | {"gradient"})
        case "few_beats" if sum(beat.dominant and beat.kind != "cut" for beat in analysis.beats) >= ENOUGH_BEATS:
            # The other beats are early or late, as in an AV block. The rhythm is judged by exactly that.
            return None
        case "few_beats":
            return Fault(notice("because_of_few_beats"), bars={"source", "regularity", "pq"}, hampers={"ectopy"})
        case "low_sampling_rate":
            if warning.values["rate_hz"] < LEAST_MODEL_RATE_HZ:
                return Fault(notice("because_of_sampling_rate"), bars={"q", "pattern"}, hampers={"qrs", "voltage"})
            return Fault(notice("because_of_sampling_rate"), bars={"q"}, hampers={"qrs", "voltage"}, modelled=True)
        case "high_pass_distorts":
            return Fault(notice("because_of_high_pass"), bars={"qt", "st", "pattern", "angles", "gradient"})
        case "ectopic_beat_chosen" | "spoiled_beat_chosen":
            return Fault(notice("because_of_chosen_beat"), bars=SHAPE | {"source"})
        case "q_peak_early" | "s_peak_late" | "t_end_in_next_beat" | "zero_level_off":
            return Fault(notice("because_of_unreliable_signal"), bars={"angles"})
    return None


def _in_leads(why: Notice, named: Sequence[str], analysis: Analysis) -> Fault:
    leads, bars = set(named), {"pattern"}
    if leads & set(LIMB_LEADS):
        # They share their three electrodes.
        leads.update(LIMB_LEADS)
        bars.add("axis")
    if len(leads & set(INDEPENDENT_LEADS)) > MOST_SPOILED_LEADS:
        return Fault(why, bars=SUBJECTS.keys() - {"rate"})
    if analysis.settings.transform != "frank":
        bars |= VECTORS
    return Fault(why, bars, hampers=AMPLITUDES, leads=leads)


def _mostly_paced(beats: Sequence[Beat]) -> bool:
    return 2 * sum(beat.paced for beat in beats) > len(beats)
