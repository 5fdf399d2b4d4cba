"""The analysis and the PDF against the yardstick, a cold start, and how cost grows with a recording's length.

    python -m benchmarks.speed

It uses the built-in sample ECG, so it needs no data.
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import vecg
from benchmarks.timing import in_yardsticks, warm_s, yardstick_s
from reports.pdf import ReportOptions, render
from tests.writers import edf_bytes


def repeated(recording: vecg.Recording, times: int) -> vecg.Recording:
    return replace(recording, leads_mv={name: np.tile(lead, times) for name, lead in recording.leads_mv.items()})


def added_mb(recording: vecg.Recording) -> float:
    tracemalloc.start()
    vecg.analyze(recording)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def python_s(*arguments: str) -> float:
    """A new process. The first run keeps its bytecode, since pip has compiled NeuroKit2 but not a clone's own code."""
    command, environment = [sys.executable, "-c", *arguments], os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return warm_s(partial(subprocess.run, command, env=environment, check=True, capture_output=True), runs=3)


def main() -> None:
    sample = vecg.sample()
    step = round(sample.sampling_rate_hz / 500)
    recording = replace(sample, leads_mv={name: x[::step] for name, x in sample.leads_mv.items()}, sampling_rate_hz=500)
    print(f"Y: {yardstick_s() * 1000:.0f} ms")
    print(f"vecg.analyze: {in_yardsticks(partial(vecg.analyze, recording)):.2f} Y")

    report = partial(render, vecg.analyze(recording), ReportOptions(language="ru"))
    print(f"The PDF: {in_yardsticks(report):.2f} Y, {len(report()) / 1000:.0f} kB")

    with tempfile.TemporaryDirectory() as folder:
        edf, pdf = Path(folder, "a.edf"), Path(folder, "a.pdf")
        edf.write_bytes(edf_bytes(recording))
        cold_s = python_s("from reports.cli.main import main; main()", "report", str(edf), "-o", str(pdf))
    print(f"vecg report from cold: {cold_s / python_s('import neurokit2'):.2f} of importing NeuroKit2")

    for times in (1, 10):
        short, long = repeated(recording, times), repeated(recording, 10 * times)
        slower = warm_s(partial(vecg.analyze, long), runs=3) / warm_s(partial(vecg.analyze, short), runs=3)
        print(
            f"{long.duration_s:.0f} s against {short.duration_s:.0f} s: {slower:.1f} times the time,"
            f" {added_mb(long) / added_mb(short):.1f} times the added memory ({added_mb(long):.0f} MB)"
        )


if __name__ == "__main__":
    main()
