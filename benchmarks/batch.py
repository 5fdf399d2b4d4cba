"""`vecg batch` on one core and on two, and its memory on an archive five times as large.

    python -m benchmarks.batch FOLDER

Run it on an idle Linux or Windows machine.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

COPIES = 5
LEAST_SPEED_UP = 1.6
# The allocator's own drift; keeping the rows in memory would add several times as much.
MOST_MEMORY_GROWTH = 1.1


class Run(NamedTuple):
    seconds: float
    peak_mb: float


def batch(folder: Path, cores: list[int]) -> Run:
    """The whole command from a cold start, confined to these cores, with the memory of all its processes."""
    psutil.Process().cpu_affinity(cores)
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-c", "from reports.cli.main import main; main()", "batch", str(folder), "-o", out]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([*command, f"--jobs={len(cores)}"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
                process.wait(0.25)
        seconds = time.perf_counter() - start
        if not Path(out, "measurements.csv").is_file():
            sys.exit(f"vecg batch wrote no table for {folder}")
    return Run(seconds, peak / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    cores = psutil.Process().cpu_affinity()[:2]
    if len(cores) < 2:
        parser.error("two cores are needed")
    one, two = batch(folder, cores[:1]), batch(folder, cores)
    speed_up = one.seconds / two.seconds
    print(f"One core {one.seconds:.1f} s, two {two.seconds:.1f} s: {speed_up:.2f} times (at least {LEAST_SPEED_UP})")
    with tempfile.TemporaryDirectory() as larger:
        for copy in range(COPIES):
            shutil.copytree(folder, Path(larger, str(copy)))
        many = batch(Path(larger), cores)
    growth = many.peak_mb / two.peak_mb
    print(
        f"Peak memory {two.peak_mb:.0f} MB, and {many.peak_mb:.0f} MB for {COPIES} times the files: "
        f"{growth:.2f} times (at most {MOST_MEMORY_GROWTH})"
    )
    sys.exit(speed_up < LEAST_SPEED_UP or growth > MOST_MEMORY_GROWTH)


if __name__ == "__main__":
    main()
