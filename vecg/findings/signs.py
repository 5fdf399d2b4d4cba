"""The measurements that speak for a diagnosis, each beside its normal value.

A model decides whether a diagnosis is stated. These are the signs that a reader would look for, as far as the measured
beat shows them, in the order of their weight.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from vecg.findings import myocardium, voltage
from vecg.findings.conduction import LATE_R_MS
from vecg.findings.context import Context
from vecg.findings.limits import PR, QRS, QRS_AXIS, SPATIAL_ANGLE
from vecg.findings.waves import LEAST_WAVE_MV, between
from vecg.model.leads import LEADS
from vecg.model.notices import Notice, notice
from vecg.model.quantities import value_at
from vecg.signal.arrays import above_chord

MOST_SIGNS = 3
INFERIOR = ("aVF", "II", "III")
ANTERIOR = ("V2", "V3", "V4")
LATERAL = ("I", "V6", "V5", "aVL")
ALL_BUT_AVR = tuple(lead for lead in LEADS if lead != "aVR")
# In these leads an adult's T wave is upright.
UPRIGHT_T_LEADS = ("I", "II", "V4", "V5", "V6")

Signs = Iterator[Notice]


@dataclass(frozen=True)
class Normal:
    """The normal values of one measurement, which is judged as it is printed."""

    unit: str
    low: float | None = None
    high: float | None = None

    def check(self, name: Notice, value: float | None) -> Signs:
        if value is None:
            return
        value = round(value, 2 if self.unit in ("mv", "ratio") else 0)
        if self.high is not None and value > self.high:
            yield notice("sign_above", name=name, value=self._written(value), limit=self._written(self.high))
        elif self.low is not None and value < self.low:
            yield notice("sign_below", name=name, value=self._written(value), limit=self._written(self.low))

    def _written(self, value: float) -> Notice:
        return notice(f"in_{self.unit}", value=value)


# Conventional limits, except for the initial forces, which lie near the 98th percentile of PTB-XL's normal ECGs.
Q_TO_R = Normal("ratio", high=0.25)
SUPERIOR_FORCES = Normal("ms", high=26)
RIGHTWARD_FORCES = Normal("ms", high=26)
ANTERIOR_FORCES = Normal("ms", low=20)
ANTERIOR_R = {"V3": Normal("mv", low=0.3), "V2": Normal("mv", low=0.15), "V4": Normal("mv", low=0.4)}
LATERAL_R = Normal("mv", low=0.5)
UPRIGHT_T = Normal("mv", low=0.1)
NO_INVERTED_T = Normal("mv", low=-myocardium.T_INVERSION_MV)
NO_DEPRESSION = Normal("mv", low=-myocardium.ST_DEPRESSION_MV)
S_TO_R = Normal("ratio", high=1)
R_PEAK_TIME = Normal("ms", high=45)
TERMINAL_S = Normal("ms", high=40)
PEAK_VECTOR_TIME = Normal("ms", high=56)
TALL_R = {"aVL": Normal("mv", high=1.1), "V5": Normal("mv", high=2.6), "V6": Normal("mv", high=2.6)}
RIGHT_R = Normal("mv", high=0.6)
LEFT_S = Normal("mv", high=0.7)
RIGHT_SOKOLOW = Normal("mv", high=1.05)
P_DURATION = Normal("ms", high=120)
P_HEIGHT = {"II": Normal("mv", high=0.25), "V1": Normal("mv", high=0.15), "V2": Normal("mv", high=0.15)}
P_TERMINAL = Normal("mv", low=-0.1)


def signs_of(diagnosis: str, context: Context) -> tuple[Notice, ...]:
    return tuple(islice(SIGNS[diagnosis](context), MOST_SIGNS)) or (notice("sign_overall_pattern"),)


def has_signs(diagnosis: str, context: Context) -> bool:
    return next(SIGNS[diagnosis](context), None) is not None


def _first(signs: Signs, count: int = 1) -> Signs:
    return islice(signs, count)


def _limit(context: Context, path: str, name: Notice, unit: str) -> Signs:
    if (limit := context.limits.get(path)) and (estimate := value_at(context.analysis, path)):
        yield from Normal(unit, limit.low, limit.high).check(name, estimate.value)


def _q_waves(context: Context, leads: Sequence[str]) -> Signs:
    for lead in leads:
        own = context.complexes.get(lead)
        if own and own.q and not own.r:
            yield notice("sign_qs", lead=lead)
        elif own and own.q and lead in myocardium.ANTERIOR_LEADS:
            yield notice("sign_q_where_none", lead=lead, ms=own.q.duration_ms)
        elif own and own.q:
            wide = Normal("ms", high=myocardium.Q_MS - 1).check(notice("q_duration", lead=lead), own.q.duration_ms)
            deep = Q_TO_R.check(notice("q_to_r", lead=lead), -own.q.peak_mv / own.height_mv)
            yield from _first(chain(wide, deep))


def _initial_forces_ms(context: Context, axis: str) -> float:
    """For how long from its start the QRS loop stays on the negative side of an axis: right, above or in front."""
    qrs = context.analysis.loops.qrs
    along = -qrs.points_mv[:, "xyz".index(axis)]
    begun = int(np.argmax(np.linalg.norm(qrs.points_mv, axis=1) > LEAST_WAVE_MV))
    crossed = np.flatnonzero(along[begun:] < -LEAST_WAVE_MV)
    end = begun + (int(crossed[0]) if len(crossed) else len(along) - begun - 1)
    return float(qrs.time_ms[end] - qrs.time_ms[begun]) if along[: end + 1].max() > LEAST_WAVE_MV else 0.0


def _amplitudes(context: Context, field: str, name: str, normals: dict[str, Normal]) -> Signs:
    """The lead furthest from its limit comes first."""

    def excess(lead: str) -> float:
        normal, value = normals[lead], getattr(context.waves[lead], field) or 0.0
        return value - normal.high if normal.high is not None else (normal.low or 0) - value

    for lead in sorted(normals.keys() & context.waves.keys(), key=lambda lead: (-excess(lead), lead)):
        yield from normals[lead].check(notice(name, lead=lead), getattr(context.waves[lead], field))


def _inverted_t(context: Context, leads: Sequence[str]) -> Signs:
    judged = [lead for lead in leads if lead not in myocardium.FREE_T_LEADS]
    return _first(_amplitudes(context, "t_mv", "t_height", dict.fromkeys(judged, NO_INVERTED_T)))


def _ratio(context: Context, lead: str, *, r_over_s: bool = False) -> Signs:
    if (own := context.complexes.get(lead)) and own.r and own.s:
        ratio = own.height_mv / own.depth_mv if r_over_s else own.depth_mv / own.height_mv
        yield from S_TO_R.check(notice("r_to_s" if r_over_s else "s_to_r", lead=lead), ratio)


def _inferior_infarct(context: Context) -> Signs:
    yield from _first(_q_waves(context, INFERIOR), 2)
    yield from SUPERIOR_FORCES.check(notice("superior_forces"), _initial_forces_ms(context, "y"))
    yield from _inverted_t(context, INFERIOR)


def _anterior_infarct(context: Context) -> Signs:
    yield from _first(chain(_q_waves(context, ANTERIOR), _amplitudes(context, "r_mv", "r_height", ANTERIOR_R)), 2)
    yield from ANTERIOR_FORCES.check(notice("anterior_forces"), _initial_forces_ms(context, "z"))
    yield from _inverted_t(context, ANTERIOR)


def _lateral_infarct(context: Context) -> Signs:
    yield from _first(_q_waves(context, LATERAL), 2)
    yield from RIGHTWARD_FORCES.check(notice("rightward_forces"), _initial_forces_ms(context, "x"))
    yield from _amplitudes(context, "r_mv", "r_height", {"V6": LATERAL_R})
    yield from _inverted_t(context, LATERAL)


def st_elevation_signs(context: Context, leads: Sequence[str]) -> tuple[Notice, ...]:
    normals = {lead: Normal("mv", high=round(myocardium.elevation_limit_mv(context, lead) - 0.01, 2)) for lead in leads}
    return tuple(_amplitudes(context, "st_mv", "st_level", normals))


def _st_depression(context: Context) -> Signs:
    return _first(_amplitudes(context, "st_mv", "st_level", dict.fromkeys(ALL_BUT_AVR, NO_DEPRESSION)))


def _acute_infarct(context: Context) -> Signs:
    yield from st_elevation_signs(context, ALL_BUT_AVR)[:2]
    yield from _st_depression(context)


def _st_t_change(context: Context) -> Signs:
    yield from _st_depression(context)
    low_t = _amplitudes(context, "t_mv", "t_height", dict.fromkeys(UPRIGHT_T_LEADS, UPRIGHT_T))
    yield from _first(chain(_inverted_t(context, LEADS), low_t))
    yield from _limit(context, SPATIAL_ANGLE, notice("qrs_t_angle"), "deg")


def _lafb(context: Context) -> Signs:
    yield from _limit(context, QRS_AXIS, notice("qrs_axis"), "deg")
    yield from _ratio(context, "II")
    if (own := context.complexes.get("aVL")) and own.r:
        yield from R_PEAK_TIME.check(notice("r_peak_time", lead="aVL"), own.r.peak_ms)


def _lpfb(context: Context) -> Signs:
    yield from _limit(context, QRS_AXIS, notice("qrs_axis"), "deg")
    yield from _ratio(context, "I")
    if (own := context.complexes.get("aVF")) and own.r:
        yield from R_PEAK_TIME.check(notice("r_peak_time", lead="aVF"), own.r.peak_ms)


def _right_block(context: Context) -> Signs:
    def second_r(lead: str) -> Signs:
        waves = context.complexes[lead].deflections if lead in context.complexes else ()
        if late := [wave for wave in waves[1:] if wave.peak_mv > 0 and wave.peak_ms > LATE_R_MS]:
            yield notice("sign_late_r", lead=lead, mv=late[-1].peak_mv, ms=late[-1].peak_ms)

    yield from _first(chain(second_r("V1"), second_r("V2")))
    yield from _limit(context, QRS, notice("qrs_duration"), "ms")
    for lead in ("I", "V6"):
        if (own := context.complexes.get(lead)) and own.s:
            yield from TERMINAL_S.check(notice("s_duration", lead=lead), own.s.duration_ms)


def _slow_depolarisation(context: Context) -> Signs:
    qrs = context.analysis.loops.qrs
    peak_ms = qrs.time_ms[np.linalg.norm(qrs.points_mv, axis=1).argmax()] - qrs.time_ms[0]
    yield from _limit(context, QRS, notice("qrs_duration"), "ms")
    yield from PEAK_VECTOR_TIME.check(notice("peak_vector_time"), float(peak_ms))


def _pre_excitation(context: Context) -> Signs:
    yield from (sign for sign in _limit(context, PR, notice("pr_interval"), "ms") if sign.code == "sign_below")
    yield from _slow_depolarisation(context)


def _lvh(context: Context) -> Signs:
    for index in voltage.indices(context):
        yield from Normal("mv", high=index.values["high"]).check(notice(f"{index.code}_index"), index.values["value"])
    yield from _first(_amplitudes(context, "r_mv", "r_height", TALL_R))
    yield from _inverted_t(context, LATERAL)


def _rvh(context: Context) -> Signs:
    yield from _first(
        chain(_amplitudes(context, "r_mv", "r_height", {"V1": RIGHT_R}), _ratio(context, "V1", r_over_s=True))
    )
    yield from (sign for sign in _limit(context, QRS_AXIS, notice("qrs_axis"), "deg") if sign.code == "sign_above")
    if context.complexes.keys() >= {"V1", "V5", "V6"}:
        s_mv = max(context.complexes[lead].depth_mv for lead in ("V5", "V6"))
        yield from RIGHT_SOKOLOW.check(notice("right_sokolow_index"), context.complexes["V1"].height_mv + s_mv)
        yield from LEFT_S.check(notice("s_depth", lead="V5"), context.complexes["V5"].depth_mv)


def _left_atrium(context: Context) -> Signs:
    analysis, p = context.analysis, context.analysis.loops.p
    yield from P_DURATION.check(notice("p_width"), value_at(analysis, "intervals_ms.p.value"))
    if p and "V1" in context.waves:
        wave = above_chord(analysis.waveform.leads_mv["V1"][between(analysis.waveform, p.time_ms[0], p.time_ms[-1])])
        yield from P_TERMINAL.check(notice("p_terminal"), float(wave[len(wave) // 2 :].min()))


SIGNS: dict[str, Callable[[Context], Signs]] = {
    "inferior_infarct": _inferior_infarct,
    "anterior_infarct": _anterior_infarct,
    "lateral_infarct": _lateral_infarct,
    "infarct": lambda context: _q_waves(context, (*ANTERIOR, "aVF", "II", *LATERAL)),
    "acute_infarct": _acute_infarct,
    "ischaemia": _st_t_change,
    "st_t_change": _st_t_change,
    "lafb": _lafb,
    "lpfb": _lpfb,
    "incomplete_rbbb": _right_block,
    "rbbb": _right_block,
    "lbbb": _slow_depolarisation,
    "paced": _slow_depolarisation,
    "pre_excitation": _pre_excitation,
    "lvh": _lvh,
    "rvh": _rvh,
    "left_atrial_enlargement": _left_atrium,
    "right_atrial_enlargement": lambda context: _amplitudes(context, "p_mv", "p_height", P_HEIGHT),
}
