"""The height of the QRS complex."""

from collections.abc import Iterator

from vecg.findings.context import Context
from vecg.model.interpretation import Finding, finding
from vecg.model.leads import CHEST_LEADS, LIMB_LEADS
from vecg.model.notices import Notice, notice

SOKOLOW_LYON_MV = 3.5
CORNELL_MV = {"male": 2.8, "female": 2.0}
# No lead of the group swings further than this, from peak to peak.
LOW_LIMB_MV = 0.5
LOW_CHEST_MV = 0.8


def indices(context: Context) -> tuple[Notice, ...]:
    """Each with its `value` and its limit, `high`. With the sex unknown, Cornell's limit is that for men."""
    qrs, sex, found = context.complexes, context.analysis.recording.patient.sex, []
    if qrs.keys() >= {"V1", "V5", "V6"}:
        mv = round(qrs["V1"].depth_mv + max(qrs["V5"].height_mv, qrs["V6"].height_mv), 2)
        found.append(notice("sokolow_lyon", value=mv, high=SOKOLOW_LYON_MV))
    if qrs.keys() >= {"aVL", "V3"}:
        mv = round(qrs["aVL"].height_mv + qrs["V3"].depth_mv, 2)
        found.append(notice("cornell", value=mv, high=CORNELL_MV[sex or "male"]))
    return tuple(found)


def hypertrophy(context: Context) -> Iterator[Finding]:
    found, if_female = indices(context), CORNELL_MV["female"]
    cornell_mv = next((index.values["value"] for index in found if index.code == "cornell"), 0)
    if any(index.values["value"] > index.values["high"] for index in found):
        met_first = tuple(sorted(found, key=lambda index: index.values["value"] <= index.values["high"]))
        yield finding("lvh_voltage", "abnormal", indices=met_first)
    elif context.analysis.recording.patient.sex is None and cornell_mv > if_female:
        yield finding("lvh_voltage_if_female", "borderline", indices=found[::-1], high=if_female)
    else:
        yield finding("no_lvh_voltage", "normal", indices=found)


def low_voltage(context: Context) -> Iterator[Finding]:
    if (mv := _largest_swing_mv(context, LIMB_LEADS)) is not None and mv <= LOW_LIMB_MV:
        yield finding("low_limb_voltage", "abnormal", value=mv, low=LOW_LIMB_MV)
    if (mv := _largest_swing_mv(context, CHEST_LEADS)) is not None and mv <= LOW_CHEST_MV:
        yield finding("low_chest_voltage", "abnormal", value=mv, low=LOW_CHEST_MV)


def _largest_swing_mv(context: Context, leads: tuple[str, ...]) -> float | None:
    if not context.complexes.keys() >= set(leads):
        return None
    return round(max(context.complexes[lead].swing_mv for lead in leads), 2)
