"""The sentence on an infarct: its wall and its age."""

from dataclasses import replace

from vecg.findings.context import Context
from vecg.findings.diagnoses import WALLS
from vecg.findings.injury import WALL_LEADS
from vecg.findings.signs import st_elevation_signs
from vecg.findings.summary.statement import Found, statement_of
from vecg.model.interpretation import Finding, Statement
from vecg.model.notices import notice


def infarct_statement(context: Context, finding: Finding, found: Found, wall: str) -> Statement:
    leads = WALL_LEADS.get(wall, ())
    if "lateral_infarct" in found and wall == ("anterior" if "anterior_infarct" in found else "inferior"):
        wall, leads = f"{wall}_lateral", leads + WALL_LEADS["lateral"]
    changed = {*context.leads_of("st_elevation"), *context.leads_of("t_inversion")} & {*leads}
    acute = found.get("acute_infarct")
    if acute and not acute.values["wall"] and finding.code == _most_elevated(context, found):
        age = "possibly_acute"
    elif changed or acute or wall == "infarct" or context.has_flutter_waves or "acute_infarct" in context.caveats:
        age = "undetermined"
    else:
        age = "old"
    words = notice(f"infarct_{age}", wall=notice(f"wall_{wall}"))
    statement = statement_of(finding, "abnormal", infarct=words)
    if acute and age == "possibly_acute":
        raised = st_elevation_signs(context, leads)[:1] or (notice("sign_acute_by_pattern"),)
        return replace(statement, evidence=(*raised, *statement.evidence))
    return statement


def _most_elevated(context: Context, found: Found) -> str:
    """Of the infarcts that the summary names, the one whose leads have the highest ST segment."""

    def highest_mv(code: str) -> float:
        leads = WALL_LEADS.get(code.removesuffix("_infarct"), ())
        return max((own.st_mv or 0 for lead, own in context.waves.items() if lead in leads), default=0)

    # A lateral infarct is named along with an anterior or an inferior one, where there is one.
    main = [code for code in ("anterior_infarct", "inferior_infarct") if code in found]
    return max(main or [code for code in ("lateral_infarct", "infarct") if code in found], key=highest_mv)


def lies_over_infarct(context: Context, finding: Finding) -> bool:
    """Whether an infarct that the summary names explains these Q waves or inverted T waves."""
    infarct_leads = {lead for code in (*WALLS, "acute_infarct") for lead in context.leads_of(code)}
    return "infarct" in context.found or not infarct_leads.isdisjoint(context.leads_of(finding.code))
