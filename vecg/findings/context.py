"""What every criterion reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vecg.beats.qt_correction import WIDE_QRS_MS
from vecg.findings.models.likelihoods import Likelihoods
from vecg.findings.waves import Complex
from vecg.model.interpretation import Finding, LeadWaves, Limit
from vecg.model.measures import Estimate
from vecg.model.notices import Notice, notice
from vecg.model.results import Analysis

# Under this age, high voltage, early repolarisation and sinus arrhythmia are common in health.
YOUNG_YEARS = 40


@dataclass(frozen=True)
class Context:
    analysis: Analysis
    # Adult limits apply.
    adult: bool
    limits: Mapping[str, Limit]
    # Both hold only the leads that no warning calls into question.
    complexes: Mapping[str, Complex]
    waves: Mapping[str, LeadWaves]
    likelihoods: Likelihoods
    # What may mimic a finding, under its code.
    caveats: Mapping[str, tuple[Notice, ...]]
    # The findings so far.
    findings: tuple[Finding, ...] = ()

    @cached_property
    def found(self) -> frozenset[str]:
        return frozenset(finding.code for finding in self.findings)

    @property
    def young(self) -> bool:
        age = self.analysis.recording.age_years
        return age is not None and age < YOUNG_YEARS

    @property
    def from_picture(self) -> bool:
        """A cart's PDF that shows all leads throughout is as good as its file. Any other paper loses detail."""
        paper = self.analysis.recording.paper
        return paper is not None and not (paper.from_paths and paper.simultaneous)

    @property
    def has_flutter_waves(self) -> bool:
        """Such waves distort the ST segment. A fibrillation that is flutter only by its overall pattern has none."""
        if self.found >= {"atrial_flutter", "atrial_fibrillation"}:
            flutter = next(each for each in self.findings if each.code == "atrial_flutter")
            return flutter.values["signs"][0].code != "sign_overall_pattern"
        return "atrial_flutter" in self.found or "possible_flutter" in self.found

    def is_probable(self, diagnosis: str) -> bool:
        """Nothing is more than possible on a picture, or where the way the ECG was taken can mimic it."""
        likelihood = self.likelihoods.beat.get(diagnosis) or self.likelihoods.rhythm[diagnosis]
        return likelihood.probable and not self.from_picture and diagnosis not in self.caveats

    def states(self, diagnosis: str) -> bool:
        """Whether a model finds it likely enough to be stated."""
        likelihood = self.likelihoods.beat.get(diagnosis) or self.likelihoods.rhythm.get(diagnosis)
        return likelihood is not None and likelihood.stated

    def leads_of(self, code: str) -> tuple[str, ...]:
        """The leads in which a finding shows, if it has been made."""
        return next((each.focus.leads for each in self.findings if each.code == code and each.focus), ())

    @property
    def qrs_ms(self) -> int:
        return round(self.analysis.boundaries.qrs_end_ms - self.analysis.boundaries.qrs_onset_ms)

    @property
    def wide(self) -> bool:
        return self.qrs_ms >= WIDE_QRS_MS


def against(estimate: Estimate, limit: Limit) -> dict[str, Any]:
    """The values of a statement on a judged measure. The value `doubt` says so where the range crosses a limit."""
    caveat = notice("range_crosses_limit", low=estimate.low, high=estimate.high) if limit.straddled else ""
    return {"value": estimate.value, "low": limit.low, "high": limit.high, "doubt": caveat}
