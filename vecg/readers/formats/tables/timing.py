"""A table's column of times: its unit, the sampling rate that it implies, and its jumps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.model.notices import VecgError
from vecg.readers import labels, limits
from vecg.readers.formats.tables.header import Column, counts_up

SECONDS_PER = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "с", "сек", "секунды", "ss"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds", "мс", "мсек"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "microseconds", "мкс"), 1e-6),
}
# These count only where a label has no smaller unit: "min:sec" heads clock times, which are read as seconds.
MINUTE_WORDS = {"min", "mins", "minutes", "мин"}
TIME_WORDS = {"t", "time", "times", "timestamp", "datetime", "elapsed", "zeit", "время", *SECONDS_PER}
INDEX_WORDS = {"sample", "samples", "index", "idx", "n", "no", "nr", "#", "№", "номер", "отсчёт", "отсчет"}
# Rounded or jittery times give uneven steps, so a jump is one well beyond nearly all others.
TYPICAL_STEP_PERCENTILE = 99
JUMP_STEPS = 1.5


@dataclass(frozen=True)
class Timing:
    column: int
    # None if the column only counts rows, or may.
    rate_hz: float | None
    # The unit of time, if it had to be told from the size of the steps.
    assumed_unit: str | None
    longest_step: float

    def jumps(self, times: Array) -> NDArray[np.intp]:
        """The rows that do not follow on from the row before."""
        known = np.flatnonzero(~np.isnan(times))
        steps = np.diff(times[known]) / np.diff(known)
        return known[1:][(steps < 0) | (steps > self.longest_step)]


def clock_columns(columns: Sequence[Column], values: Array) -> list[int]:
    """Those that hold times or row numbers."""
    return [
        index
        for index, column in enumerate(columns)
        if labels.lead_named(column.label) in (None, "X")
        and not column.unit
        and (counts_up(values[index]) or (TIME_WORDS & set(column.words) and np.nansum(abs(np.diff(values[index])))))
    ]


def best_timing(clocks: Sequence[int], columns: Sequence[Column], values: Array) -> Timing | None:
    timings = [timing_of(index, columns[index], values[index]) for index in clocks]
    return min(timings, key=lambda timing: (timing.rate_hz is None, timing.assumed_unit is not None), default=None)


def timing_of(index: int, column: Column, times: Array) -> Timing:
    known = np.flatnonzero(~np.isnan(times))
    steps = np.diff(times[known]) / np.diff(known)
    if np.mean(steps < 0) > 0.01 or not (steps > 0).any():
        raise VecgError("time_not_increasing", label=column.label)
    longest = JUMP_STEPS * max(np.percentile(steps, TYPICAL_STEP_PERCENTILE), steps[steps > 0].min())
    # From one tick of the clock to another, since a coarse clock shows the same time on many rows.
    ticks = np.flatnonzero(steps > 0)
    steps = steps[ticks[0] + 1 : ticks[-1] + 1] if len(ticks) > 1 else steps
    steps = steps[(steps >= 0) & (steps <= longest)]
    step = float(steps.mean()) if steps.any() else 0.0

    stated = next((SECONDS_PER[word] for word in column.words if word in SECONDS_PER), None)
    if not stated and MINUTE_WORDS & set(column.words):
        stated = 60.0
    counts_rows = not stated and (step == 1 or bool(INDEX_WORDS & set(column.words) and step >= 1))
    candidates = {None: stated} if stated else {"s": 1.0, "ms": 1e-3, "µs": 1e-6}
    for unit, seconds in candidates.items():
        rate_hz = 1 / step / seconds if step else 0
        if not counts_rows and limits.MIN_RATE_HZ * 0.999 <= rate_hz <= limits.MAX_RATE_HZ:
            # The ends of the span are known to one rounding step.
            tolerance = max(float(np.ptp(steps) / steps.sum()), 1e-6)
            rate_hz = float(round(rate_hz)) if abs(round(rate_hz) / rate_hz - 1) <= tolerance else round(rate_hz, 3)
            # In any other unit, steps that suit seconds would be far too fast for an ECG.
            return Timing(index, rate_hz, None if unit == "s" else unit, longest)
    return Timing(index, None, None, longest)
