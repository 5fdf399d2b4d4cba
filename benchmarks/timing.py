"""CPU time, and the yardstick that the benchmarks give their times in."""

import os
import statistics
import time
from collections.abc import Callable
from itertools import pairwise

from vecg.synthetic import synthesize


def cpu_s() -> float:
    """Of this process and its children. Windows does not count children, so there it is the time on the clock."""
    return time.perf_counter() if os.name == "nt" else time.process_time() + sum(os.times()[2:4])


def warm_s(work: Callable[[], object], runs: int = 7) -> float:
    """The median time of several runs, after one that is not counted."""
    marks = []
    for _ in range(runs + 1):
        work()
        marks.append(cpu_s())
    return statistics.median(later - earlier for earlier, later in pairwise(marks))


def yardstick_s() -> float:
    """Y: NeuroKit2's `ecg_process` on one 10 s lead at 500 Hz, warm."""
    import neurokit2

    lead = synthesize().leads_mv["II"]
    return warm_s(lambda: neurokit2.ecg_process(lead, sampling_rate=500))


def in_yardsticks(work: Callable[[], object], runs: int = 7) -> float:
    """The two are timed by turns, since a shared machine's speed drifts."""
    return statistics.median(warm_s(work, runs) / yardstick_s() for _ in range(5))
