"""An atrial wave that does not drive QRS can pass for its P wave in the median beat. P and PR are then withheld."""

from collections.abc import Sequence
from dataclasses import replace

from vecg.methods.standard import NEEDS
from vecg.model.interpretation import Finding
from vecg.model.notices import Notice, notice
from vecg.model.results import Analysis
from vecg.model.settings import Settings


def rules_out_pr(settings: Settings, findings: Sequence[Finding]) -> Notice | None:
    """The reason, if any. A P wave that was set by hand stands."""
    if {"p_onset_ms", "p_end_ms"} & settings.boundaries.given().keys():
        return None
    for finding in findings:
        if _fibrillates(finding) or finding.values.get("degree") == notice("block_complete"):
            return notice("no_p_wave")
        if finding.code == "atrial_flutter":
            return notice("p_may_be_flutter")
    return None


def _fibrillates(finding: Finding) -> bool:
    """A fibrillation that is only possible, in a regular rhythm, does not outweigh a P wave that repeats."""
    if finding.code != "atrial_fibrillation":
        return False
    irregular = any(sign.code == "sign_irregular_rr" for sign in finding.values["signs"])
    return irregular or finding.values["certainty"] != notice("possible")


def without_p(analysis: Analysis, reason: Notice) -> Analysis:
    """With no P wave, no beat is premature either."""
    beats = tuple(
        replace(beat, kind="normal" if beat.dominant else "other") if beat.kind == "supraventricular" else beat
        for beat in analysis.beats
    )
    return replace(
        analysis,
        beats=analysis.beats if analysis.settings.beat_labels else beats,
        trace=replace(analysis.trace, marks_ms={**analysis.trace.marks_ms, "P": ()}),
        boundaries=replace(analysis.boundaries, p_onset_ms=None, p_end_ms=None),
        loops=replace(analysis.loops, p=None),
        intervals_ms=replace(analysis.intervals_ms, p=None, pr=None),
        axes_deg=replace(analysis.axes_deg, p=None),
        withheld={path: why for path, why in analysis.withheld.items() if not path.startswith("loops.p.")}
        | dict.fromkeys(NEEDS["p"], reason),
    )
