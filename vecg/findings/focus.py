"""The part of the beat, and the leads, that each statement rests on."""

from collections.abc import Sequence
from typing import Literal

from vecg.model.interpretation import Focus
from vecg.model.leads import CHEST_LEADS, LIMB_LEADS
from vecg.model.results import Boundaries

Part = Literal["p", "pr", "initial", "qrs", "terminal", "st", "st_t", "qt"]

# An infarct shows in the first 40 ms of QRS, and a right bundle branch block in the last 40 ms.
END_OF_QRS_MS = 40
ST_SEGMENT_MS = 80
FOCUS: dict[str, tuple[Part, tuple[str, ...]]] = {
    "inferior_infarct": ("initial", ("II", "III", "aVF")),
    "anterior_infarct": ("initial", ("V1", "V2", "V3", "V4")),
    "lateral_infarct": ("initial", ("I", "aVL", "V5", "V6")),
    "infarct": ("initial", ()),
    "abnormal_q": ("initial", ()),
    "pre_excitation": ("initial", ()),
    "acute_infarct": ("st", ()),
    "st_elevation": ("st", ()),
    "st_depression": ("st", ()),
    "t_inversion": ("st_t", ()),
    "ischaemia": ("st_t", ()),
    "st_t_change": ("st_t", ()),
    "lafb": ("qrs", ("II", "III", "aVL", "aVF")),
    "lpfb": ("qrs", ("I", "III", "aVL", "aVF")),
    "rbbb": ("terminal", ("I", "V1", "V6")),
    "incomplete_rbbb": ("terminal", ("I", "V1", "V2", "V6")),
    "lbbb": ("qrs", ("I", "V1", "V6")),
    "lvh": ("qrs", ("aVL", "V1", "V3", "V5", "V6")),
    "lvh_voltage": ("qrs", ("aVL", "V1", "V3", "V5", "V6")),
    "rvh": ("qrs", ("I", "V1", "V5", "V6")),
    "low_limb_voltage": ("qrs", LIMB_LEADS),
    "low_chest_voltage": ("qrs", CHEST_LEADS),
    **dict.fromkeys(("left_axis_deviation", "right_axis_deviation", "extreme_axis_deviation"), ("qrs", LIMB_LEADS)),
    **dict.fromkeys(("wide_qrs", "wide_qrs_tachycardia", "paced", "reversed_rotation"), ("qrs", ())),
    **dict.fromkeys(("sinus_rhythm", "ectopic_atrial_rhythm"), ("p", ("II", "aVR"))),
    **dict.fromkeys(("left_atrial_enlargement", "right_atrial_enlargement", "wide_p"), ("p", ("II", "V1"))),
    **dict.fromkeys(("first_degree_av_block", "long_pq", "short_pq"), ("pr", ("II",))),
    **dict.fromkeys(("long_qtc", "short_qtc", "borderline_qtc"), ("qt", ("II", "V5"))),
    "wide_angle": ("qt", ()),
}


def focus_of(code: str, bounds: Boundaries, leads: Sequence[str] = ()) -> Focus | None:
    """`leads` are those in which this recording shows it, where that is known."""
    if code not in FOCUS:
        return None
    part, typical = FOCUS[code]
    onset_ms, j_ms = bounds.qrs_onset_ms, bounds.qrs_end_ms
    start_ms, end_ms = {
        "p": (bounds.p_onset_ms, bounds.p_end_ms),
        "pr": (bounds.p_onset_ms, onset_ms),
        "initial": (onset_ms, min(onset_ms + END_OF_QRS_MS, j_ms)),
        "qrs": (onset_ms, j_ms),
        "terminal": (max(j_ms - END_OF_QRS_MS, onset_ms), j_ms),
        "st": (j_ms, j_ms + ST_SEGMENT_MS),
        "st_t": (j_ms, bounds.t_end_ms),
        "qt": (onset_ms, bounds.t_end_ms),
    }[part]
    return None if start_ms is None or end_ms is None else Focus(start_ms, end_ms, tuple(leads) or typical)
