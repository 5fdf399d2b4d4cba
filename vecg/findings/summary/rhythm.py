"""The sentences on the rhythm."""

from collections.abc import Iterator
from dataclasses import replace

from vecg.findings.context import Context
from vecg.findings.diagnoses import certainty
from vecg.findings.summary import grading
from vecg.findings.summary.statement import Found, statement_of
from vecg.model.interpretation import Finding, Grade, Statement
from vecg.model.notices import Notice, notice

RHYTHMS = (
    *("high_grade_av_block", "wide_qrs_tachycardia", "atrial_fibrillation", "atrial_flutter", "possible_flutter"),
    *("narrow_qrs_tachycardia", "sinus_rhythm", "ectopic_atrial_rhythm", "paced", "paced_pattern", "no_p_rhythm"),
    *("p_before_qrs", "rhythm_source_unknown"),
)
OTHER_CAUSES_OF_IRREGULARITY = {
    "pause",
    "supraventricular_ectopy",
    "ventricular_ectopy",
    "beats_of_other_shape",
    "paced",
}


def rhythm_statements(context: Context, found: Found) -> Iterator[Statement]:
    """The first sentence carries the rate."""
    measured = context.analysis.heart_rate_bpm
    judged = measured and found.keys() & {"heart_rate", "bradycardia", "tachycardia"}
    rate: Notice | str = notice("at_rate", bpm=measured.mean) if measured and judged else ""
    codes = [code for code in RHYTHMS if code in found]
    if "atrial_fibrillation" in codes and "atrial_flutter" in codes:
        codes.remove("atrial_flutter")
    partly_paced = "paced" in found and not _is_paced_rhythm(found["paced"])
    if partly_paced:
        codes.remove("paced")
    if not codes and rate:
        yield Statement("heart_rate", {"rate": rate}, grading.of_rate(context, sinus=False))
    for code in codes:
        finding, grade = found[code], grading.of_rhythm(context, found[code])
        if code == "sinus_rhythm":
            yield _sinus(context, found, grade, rate)
        elif code == "atrial_fibrillation" and "atrial_flutter" in found:
            both = statement_of(finding, grade, "fibrillation_or_flutter", rate=rate)
            yield replace(both, evidence=(*both.evidence, *found["atrial_flutter"].values["signs"]))
        elif code in ("atrial_fibrillation", "atrial_flutter") and finding.values["certainty"] == certainty(False):
            yield statement_of(finding, grade, f"possible_{code}", rate=rate)
        else:
            yield statement_of(finding, grade, rate=rate)
        rate = ""
    if partly_paced:
        yield statement_of(found["paced"], "abnormal", "partly_paced")


def _is_paced_rhythm(paced: Finding) -> bool:
    return bool(2 * max(paced.values["ventricular"], paced.values["atrial"]) > paced.values["total"])


def _sinus(context: Context, found: Found, grade: Grade, rate: Notice | str) -> Statement:
    name = next((f"sinus_{code}" for code in ("bradycardia", "tachycardia") if code in found), "sinus_rhythm")
    arrhythmia: Notice | str = ""
    if "irregular_rhythm" in found and not found.keys() & OTHER_CAUSES_OF_IRREGULARITY:
        arrhythmia = notice("with_variant_arrhythmia") if context.young else notice("with_sinus_arrhythmia")
    return statement_of(found["sinus_rhythm"], grade, name, rate=rate, arrhythmia=arrhythmia)
