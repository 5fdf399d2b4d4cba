"""What is marked on a loop, wherever it is drawn."""

import numpy as np

from vecg.findings.normal_values.loops import part_of, points_at
from vecg.model.interpretation import Focus
from vecg.model.leads import Array
from vecg.model.measures import Loop
from vecg.model.results import Analysis

TICK_MS = 10
TIMED_VECTORS_MS = (10, 20, 30, 40)


def time_ticks_mv(loop: Loop) -> Array:
    """The loop's points every `TICK_MS` after its start, as (tick, xyz)."""
    return points_at(loop, np.arange(loop.time_ms[0] + TICK_MS, loop.time_ms[-1], TICK_MS))


def timed_vectors_mv(analysis: Analysis) -> dict[int, Array]:
    """The tip of the QRS vector so many ms after its onset, where it was measured."""
    vectors = {ms: getattr(analysis.vectors, f"qrs_{ms}_vector_mv") for ms in TIMED_VECTORS_MS}
    return {ms: np.array(vector.xyz) for ms, vector in vectors.items() if vector}


def focused_mv(loop: Loop, focus: Focus | None) -> Array | None:
    """The part of the loop that is the evidence for a statement, as (point, xyz); None where no part is."""
    if focus is None:
        return None
    start_ms, end_ms = max(focus.start_ms, loop.time_ms[0]), min(focus.end_ms, loop.time_ms[-1])
    # Boundaries fall between samples, so a statement on one wave can reach a fraction of a sample into the next.
    if end_ms - start_ms < loop.time_ms[1] - loop.time_ms[0]:
        return None
    return part_of(loop, start_ms, end_ms).points_mv


def drawn_vector_mv(wave: str, loop: Loop) -> Array | None:
    """The mean vector of QRS or T, unless it is too small to have a direction. No other loop gets an arrow."""
    mean = loop.mean_vector_mv
    return np.array(mean.xyz) if wave in ("qrs", "t") and (mean.azimuth_deg or mean.elevation_deg) else None
