"""ST elevation that looks like a current of injury, and not like early repolarisation or the mirror of a deep S."""

from dataclasses import dataclass

from vecg.findings.context import Context
from vecg.findings.myocardium import (
    RIGHT_CHEST_LEADS,
    ST_DEPRESSION_MV,
    elevation_limit_mv,
    raised_leads,
    with_a_neighbour,
)

WALL_LEADS = {
    "inferior": ("II", "III", "aVF"),
    "anterior": ("V1", "V2", "V3", "V4"),
    "lateral": ("I", "aVL", "V5", "V6"),
}
OPPOSITE_LEADS = {"inferior": ("aVL",), "anterior": ("III", "aVF"), "lateral": ("III", "aVF")}
# Hypertrophy and a cart's high-pass filter raise ST by up to this share of the S wave before it; a wide QRS, by more.
SECONDARY_SHARE = 0.15
WIDE_SECONDARY_SHARE = 0.25
# In early repolarisation the J point stays under this share of a tall T wave.
BENIGN_SHARE = 0.4
# Marked elevation passes its limit by this much, and is this share of the whole QRS complex.
MARKED_MV = 0.1
MARKED_SHARE = 0.2
# Flutter waves lift and lower the ST segment in every other lead.
CLEAR_OF_FLUTTER = ("V2", "V3", "V4", "V5", "V6")
# The inferior QRS complexes are small, so there an early infarct can stay under the limit of ST elevation. It then
# shows as a slightly raised J point, a T wave of this share of the QRS complex, and an inverted T wave in aVL.
SLIGHT_ELEVATION_MV = 0.05
HYPERACUTE_T_SHARE = 0.75
RECIPROCAL_T_MV = 0.05


@dataclass(frozen=True)
class Injury:
    wall: str
    leads: tuple[str, ...]
    # ST is depressed in the leads that face the other way.
    reciprocal: bool
    marked: bool


def find_injury(context: Context) -> Injury | None:
    st_mv = {lead: waves.st_mv or 0.0 for lead, waves in context.waves.items()}
    raised = raised_leads(context)
    if context.has_flutter_waves:
        st_mv = {lead: mv for lead, mv in st_mv.items() if lead in CLEAR_OF_FLUTTER}
    raised = [lead for lead in raised if lead in st_mv]
    share = WIDE_SECONDARY_SHARE if context.wide else SECONDARY_SHARE
    if not (
        leads := with_a_neighbour([lead for lead in raised if st_mv[lead] > share * context.complexes[lead].depth_mv])
    ):
        return None
    # Over an infarct a deep wave is a Q and no S, so all the raised leads count towards its site.
    site_leads = with_a_neighbour(raised) if "anterior_infarct" in context.found else leads
    wall = max(WALL_LEADS, key=lambda wall: sum(st_mv[lead] for lead in site_leads if lead in WALL_LEADS[wall]))
    opposite = [lead for lead in OPPOSITE_LEADS[wall] if lead in st_mv]
    reciprocal = bool(opposite) and all(round(st_mv[lead], 2) <= -ST_DEPRESSION_MV for lead in opposite)
    large_beside_t = [lead for lead in leads if st_mv[lead] >= BENIGN_SHARE * (context.waves[lead].t_mv or 0)]
    marked = any(
        st_mv[lead]
        >= max(elevation_limit_mv(context, lead) + MARKED_MV, MARKED_SHARE * context.complexes[lead].swing_mv)
        for lead in (leads if reciprocal else large_beside_t)
    )
    return Injury(wall, tuple(site_leads), reciprocal, marked) if reciprocal or large_beside_t else None


def hyperacute_t_leads(context: Context) -> tuple[str, ...]:
    """The inferior leads whose T waves may be those of an early infarct."""
    if context.wide or "aVL" not in context.waves or (context.waves["aVL"].t_mv or 0) > -RECIPROCAL_T_MV:
        return ()
    leads = [
        lead
        for lead in WALL_LEADS["inferior"]
        if round(context.waves[lead].st_mv or 0, 2) >= SLIGHT_ELEVATION_MV
        and (context.waves[lead].t_mv or 0) >= HYPERACUTE_T_SHARE * context.complexes[lead].swing_mv
    ]
    return tuple(with_a_neighbour(leads))


def posterior_mirror_leads(context: Context) -> tuple[str, ...]:
    """The depressed leads among V1 to V3, if ST is lowest there. They mirror an elevation on the posterior wall."""
    depressed = context.leads_of("st_depression")
    deepest = min(depressed, key=lambda lead: context.waves[lead].st_mv or 0, default=None)
    leads = with_a_neighbour([lead for lead in depressed if lead in RIGHT_CHEST_LEADS])
    return tuple(leads) if deepest in leads else ()
