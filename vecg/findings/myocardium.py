"""Q waves, ST deviation and T inversion, as measurements with their leads. None of them is a diagnosis."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vecg.findings.context import Context
from vecg.findings.focus import focus_of
from vecg.loops.relations import ST_VECTOR_MS
from vecg.model.interpretation import Finding, finding
from vecg.model.leads import CHEST_LEADS, LEADS
from vecg.model.notices import Notice, notice

# Leads that look at one wall. A change in one lead alone is most often the heart's position or an electrode's.
NEIGHBOURS = (("I", "aVL"), ("I", "V6"), ("II", "aVF"), ("II", "III"), ("III", "aVF"), *pairwise(CHEST_LEADS))
Q_MS = 30
Q_MV = 0.1
# These leads have no Q wave in health, and the highest ST segment.
ANTERIOR_LEADS = ("V2", "V3")
ANTERIOR_Q_MS = 20
ST_ELEVATION_MV = 0.1
ANTERIOR_ELEVATION_MV = {"young man": 0.25, "man": 0.2, "woman": 0.15}
ST_DEPRESSION_MV = 0.05
T_INVERSION_MV = 0.1
# T is often inverted here in health.
FREE_T_LEADS = ("III", "aVR", "V1")
# A late R wave drags ST and T down in these leads, as in right bundle branch block.
RIGHT_CHEST_LEADS = ("V1", "V2", "V3")


def q_waves(context: Context) -> Iterator[Finding]:
    qs = {lead: (round(own.q.duration_ms), own.q.peak_mv) for lead, own in context.complexes.items() if own.q}
    leads = with_a_neighbour([lead for lead, (ms, mv) in qs.items() if ms >= Q_MS and round(-mv, 2) >= Q_MV])
    anterior = [lead for lead in ANTERIOR_LEADS if lead in qs and qs[lead][0] > ANTERIOR_Q_MS]
    if found := [lead for lead in LEADS if lead in leads + anterior]:
        waves = (
            notice("q_in_lead", lead=lead, ms=qs[lead][0], mv=qs[lead][1])
            if context.complexes[lead].r
            else notice("qs_in_lead", lead=lead, mv=qs[lead][1])
            for lead in found
        )
        yield _in_leads(context, finding("abnormal_q", "abnormal", waves=tuple(waves)), found)
    else:
        yield finding("no_abnormal_q", "normal")


def st_segments(context: Context) -> Iterator[Finding]:
    at_j = {lead: round(own.st_mv, 2) for lead, own in context.waves.items() if own.st_mv is not None}
    raised, secondary = raised_leads(context), _secondary_leads(context)
    # A low J point from which the segment climbs straight back is no depression.
    lowered = [
        lead
        for lead, mv in at_j.items()
        if lead not in secondary and mv <= -ST_DEPRESSION_MV and _later_st_mv(context, lead) <= -ST_DEPRESSION_MV
    ]
    raised, lowered = with_a_neighbour(raised), with_a_neighbour(lowered)
    if raised:
        yield _in_leads(context, finding("st_elevation", "abnormal", levels=_levels(raised, at_j)), raised)
    if lowered:
        yield _in_leads(context, finding("st_depression", "abnormal", levels=_levels(lowered, at_j)), lowered)
    if not raised and not lowered:
        yield finding(
            "no_st_deviation", "normal", low=min(at_j.values(), default=0), high=max(at_j.values(), default=0)
        )


def t_waves(context: Context) -> Iterator[Finding]:
    passed_over = FREE_T_LEADS + _secondary_leads(context)
    peaks = {lead: round(own.t_mv, 2) for lead, own in context.waves.items() if own.t_mv and lead not in passed_over}
    if leads := with_a_neighbour([lead for lead, mv in peaks.items() if mv < -T_INVERSION_MV]):
        yield _in_leads(context, finding("t_inversion", "abnormal", levels=_levels(leads, peaks)), leads)


def raised_leads(context: Context) -> list[str]:
    levels = ((lead, round(own.st_mv or 0, 2)) for lead, own in context.waves.items())
    return [lead for lead, mv in levels if mv >= elevation_limit_mv(context, lead)]


def elevation_limit_mv(context: Context, lead: str) -> float:
    """Where sex or age is unknown, the lower of the limits applies."""
    if lead not in ANTERIOR_LEADS:
        return ST_ELEVATION_MV
    if context.analysis.recording.patient.sex != "male":
        return ANTERIOR_ELEVATION_MV["woman"]
    return ANTERIOR_ELEVATION_MV["young man" if context.young else "man"]


def _in_leads(context: Context, found: Finding, leads: Sequence[str]) -> Finding:
    return replace(found, focus=focus_of(found.code, context.analysis.boundaries, leads))


def with_a_neighbour(leads: Collection[str]) -> list[str]:
    paired = {lead for pair in NEIGHBOURS if set(pair) <= set(leads) for lead in pair}
    return [lead for lead in LEADS if lead in paired]


def _levels(leads: list[str], levels_mv: Mapping[str, float]) -> tuple[Notice, ...]:
    return tuple(notice("level_in_lead", lead=lead, mv=levels_mv[lead]) for lead in leads)


def _later_st_mv(context: Context, lead: str) -> float:
    waveform, at_ms = context.analysis.waveform, context.analysis.boundaries.qrs_end_ms + ST_VECTOR_MS
    return round(float(np.interp(at_ms, waveform.time_ms, waveform.leads_mv[lead])), 2)


def _secondary_leads(context: Context) -> tuple[str, ...]:
    return RIGHT_CHEST_LEADS if "rbbb" in context.found else ()
