"""A finding as a sentence of the summary, with its evidence."""

from collections.abc import Mapping
from typing import Any

from vecg.model.interpretation import Finding, Grade, Statement
from vecg.model.notices import notice

Found = Mapping[str, Finding]


def statement_of(finding: Finding, grade: Grade, code: str | None = None, **values: Any) -> Statement:
    signs = finding.values.get("signs")
    evidence = signs if isinstance(signs, tuple) and "certainty" in finding.values else (finding,)
    if "percent" in finding.values and evidence is signs:
        evidence = (*evidence, notice("sign_likelihood", percent=finding.values["percent"]))
    beats = tuple(number for number in finding.values.get("beats", ()) if isinstance(number, int))
    return Statement(
        code or finding.code, {**finding.values, **values}, grade, evidence, finding.focus, beats, finding.caveats
    )
