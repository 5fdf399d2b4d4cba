"""Beats out of the rhythm, and beats missing from it."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import Any

from vecg.beats.atria import COPY_CORRELATION, template_correlation
from vecg.findings.context import Context
from vecg.findings.rhythm import ATRIAL_RHYTHMS, ECTOPIC
from vecg.findings.waves import between
from vecg.model.interpretation import Finding, finding
from vecg.model.leads import INDEPENDENT_LEADS, stack
from vecg.model.results import Beat, BeatKind
from vecg.signal.filters import samples

LONG_PAUSE_MS = 2000
# A dropped beat nearly doubles the interval.
DROPPED_BEAT_RATIO = 1.75
# At a faster rate, the blocked P wave of a 2:1 block lies on the T wave.
FASTEST_TWO_TO_ONE_BPM = 55
# Where it lies between two conducted P waves. The PP interval that holds a QRS complex is the shorter one.
MIDWAY_SHARES = (0.44, 0.52)
SHORTEST_RUN = 3
# A finding lists the numbers of this many beats at most.
MOST_BEATS_NAMED = 6


def ectopy(context: Context) -> Iterator[Finding]:
    beats = [beat for beat in context.analysis.beats if beat.kind != "cut"]
    found = {kind: [beat for beat in beats if beat.kind == kind and not beat.paced] for kind in ECTOPIC}

    def values(kind: BeatKind) -> dict[str, Any]:
        numbers: list[int | str] = [beat.number for beat in found[kind]]
        named = numbers if len(numbers) <= MOST_BEATS_NAMED else [*numbers[:MOST_BEATS_NAMED], "…"]
        return {"count": len(numbers), "total": len(beats), "beats": tuple(named)}

    if found["ventricular"]:
        yield finding("ventricular_ectopy", "abnormal", **values("ventricular"))
        if len(run := _longest_run(beats, "ventricular")) >= SHORTEST_RUN:
            rate_bpm = 60_000 * (len(run) - 1) / (run[-1].time_ms - run[0].time_ms)
            yield finding("ventricular_run", "abnormal", count=len(run), first=run[0].number, rate_bpm=rate_bpm)
    if not context.found.isdisjoint(ATRIAL_RHYTHMS):
        # Beats come early or late there without being premature.
        found["supraventricular"] = []
    if found["supraventricular"]:
        yield finding("supraventricular_ectopy", "borderline", **values("supraventricular"))
    if found["other"]:
        yield finding("beats_of_other_shape", "borderline", **values("other"))
    if not any(found.values()):
        yield finding("no_ectopy", "normal", total=len(beats))


def pauses(context: Context) -> Iterator[Finding]:
    timed = [(before, beat, beat.rr_ms) for before, beat in pairwise(context.analysis.beats) if beat.rr_ms]
    if not timed:
        return
    median_rr_ms = median(rr_ms for _, _, rr_ms in timed)
    # Without P waves no beat is due at a set time, and after an ectopic beat a pause is expected.
    due = context.analysis.loops.p is not None and not context.found & {"atrial_fibrillation", "atrial_flutter"}
    long = [
        (rr_ms, beat.number)
        for before, beat, rr_ms in timed
        if rr_ms >= LONG_PAUSE_MS or (due and before.kind not in ECTOPIC and rr_ms >= DROPPED_BEAT_RATIO * median_rr_ms)
    ]
    if long:
        rr_ms, number = max(long)
        yield finding("pause", "abnormal", count=len(long), longest_s=rr_ms / 1000, beat=number)


def blocked_p_waves(context: Context) -> Iterator[Finding]:
    """With every other P wave blocked, the rest look like a slow sinus rhythm."""
    analysis, p, rate = context.analysis, context.analysis.loops.p, context.analysis.heart_rate_bpm
    if p is None or rate is None or rate.mean > FASTEST_TWO_TO_ONE_BPM:
        return
    span, rate_hz = between(analysis.waveform, p.time_ms[0], p.time_ms[-1]), analysis.settings.rate_hz
    first, last = (span.start + samples(share * 60_000 / rate.mean, rate_hz) for share in MIDWAY_SHARES)
    beat = stack(analysis.waveform.leads_mv, INDEPENDENT_LEADS)
    if (correlation := template_correlation(beat, rate_hz, span, range(first, last + 1))) >= COPY_CORRELATION:
        yield finding("blocked_p_waves", "abnormal", percent=100 * correlation)


def _longest_run(beats: Sequence[Beat], kind: BeatKind) -> list[Beat]:
    return max((list(run) for own, run in groupby(beats, lambda beat: beat.kind) if own == kind), key=len)
