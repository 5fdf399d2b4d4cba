"""Prints recordings as pages, spoils them, reads them back, and compares with the signals.

    python -m benchmarks.paper LUDB [--count 40] [--skip 0] [--crowded] [-v]

The pages are rendered, not scanned. Memory is measured on Linux and macOS.
"""

import argparse
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

import vecg
from benchmarks.paper_pages import GRID_COLOURS, Form, Wear, page_picture, page_pixels, spoiled
from benchmarks.timing import cpu_s, in_yardsticks
from vecg.model.leads import LEADS
from vecg.paper import PaperReading, read_paper
from vecg.paper.image.picture import PIXEL_LIMIT
from vecg.signal.filters import resample

FORMS = (
    Form(),
    Form(strips=()),
    Form(layout="6x2", strips=()),
    Form(strips=("V1", "II", "V5"), ticks=False),
    Form(layout="12x1", strips=(), row_mm=22),
)
# Rows this close together make most tall complexes run into the next row.
CROWDED_ROW_MM = {"3x4": 20, "6x2": 20, "12x1": 16}
# A rate further than this from the signal's is wrong.
RATE_SLACK = 0.05
# The trace's first sample is known to about a millimetre.
LARGEST_LAG = 50
PEAK_MEMORY = """
import resource, sys
from vecg.paper import read_paper
read_paper(sys.argv[1])
status = "/proc/self/status"
if sys.platform == "linux":
    print(next(int(line.split()[1]) for line in open(status) if line.startswith("VmHWM")) * 1024)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@dataclass(frozen=True)
class Outcome:
    """NaN is what the page did not give."""

    seconds: float
    warned: bool = True
    rate_error_bpm: float = np.nan
    rate_wrong: bool = False
    snr_db: float = np.nan
    angle_error_deg: float = np.nan
    half_range_deg: float = np.nan
    range_holds: bool = False
    qt_error_ms: float = np.nan
    qrs_error_ms: float = np.nan


def case(number: int, crowded: bool = False) -> tuple[Form, Wear]:
    rng = np.random.default_rng(number)
    form = replace(FORMS[number % len(FORMS)], grid=list(GRID_COLOURS)[number % 4], pen_mm=rng.uniform(0.2, 0.35))
    return replace(form, row_mm=CROWDED_ROW_MM[form.layout]) if crowded else form, Wear(
        dpi=rng.uniform(150, 300),
        tilt_deg=rng.uniform(-5, 5),
        shadow=rng.uniform(0.1, 0.5),
        noise=rng.uniform(1, 4),
        jpeg_quality=int(rng.integers(60, 90)),
        seed=number,
    )


def snr_db(reading: PaperReading, source: vecg.Recording) -> float:
    """Of all that the page shows against the signal, at the best common lag and without each lead's offset."""
    assert reading.recording and reading.recording.paper
    printed = np.array([reading.recording.paper.printed_mv[name] for name in LEADS])
    signals = np.array([source.leads_mv[name] for name in LEADS])
    signals = resample(signals, source.sampling_rate_hz, reading.recording.sampling_rate_hz)
    length = min(printed.shape[1], signals.shape[1]) - 2 * LARGEST_LAG
    read = printed[:, LARGEST_LAG : LARGEST_LAG + length]

    def at(lag: float) -> float:
        true = np.array([np.interp(np.arange(length) + lag, np.arange(len(lead)), lead) for lead in signals]) + 0 * read
        return float(10 * np.log10(np.nanvar(true, axis=1).sum() / np.nanvar(true - read, axis=1).sum()))

    best = max(range(2 * LARGEST_LAG + 1), key=at)
    return max(map(at, best + np.linspace(-0.5, 0.5, 5)))


def compare(picture: bytes, source: vecg.Recording) -> Outcome:
    truth, start = vecg.analyze(source), cpu_s()
    try:
        reading = read_paper(picture)
    except vecg.VecgError:
        return Outcome(cpu_s() - start)
    analysis = reading.recording and vecg.analyze(reading.recording)
    assert truth.heart_rate_bpm
    error = reading.heart_rate_bpm.mean - truth.heart_rate_bpm.mean
    warned = any(warning.code == "unreliable_trace" for warning in reading.warnings)
    outcome = Outcome(cpu_s() - start, warned, error, abs(error) > RATE_SLACK * truth.heart_rate_bpm.mean)
    if not analysis:
        return outcome
    outcome = replace(outcome, snr_db=snr_db(reading, source))
    for name in ("qt", "qrs"):
        read, true = (getattr(result.intervals_ms, name) for result in (analysis, truth))
        outcome = replace(outcome, **{f"{name}_error_ms": read.value - true.value}) if read and true else outcome
    angle, true = analysis.qrs_t_angle_deg.spatial, truth.qrs_t_angle_deg.spatial
    if not angle or not true:
        return outcome
    return replace(
        outcome,
        angle_error_deg=angle.value - true.value,
        half_range_deg=(angle.high - angle.low) / 2,
        range_holds=angle.low <= true.value <= angle.high,
    )


def reading_yardsticks(picture: bytes | Path) -> float:
    """The time to read a picture, or to refuse it."""

    def read() -> None:
        with suppress(vecg.VecgError):
            read_paper(picture)

    return in_yardsticks(read, runs=1)


def peak_mb(picture: bytes) -> float:
    """Of a fresh process, imports included."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page").write_bytes(picture)
        return int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, str(Path(folder, "page"))])) / 1e6


def summary(outcomes: list[Outcome]) -> list[tuple[str, float, float | None, float | None]]:
    """Each figure with its least and its greatest allowed value. A page that gave nothing counts as the worst."""

    def sizes(name: str, missing: float | None = None) -> list[float]:
        values = np.abs([getattr(outcome, name) for outcome in outcomes])
        return list(values[np.isfinite(values)] if missing is None else np.nan_to_num(values, nan=missing))

    with_angle = [outcome for outcome in outcomes if np.isfinite(outcome.angle_error_deg)]
    return [
        ("pages", len(outcomes), None, None),
        ("pages that gave an angle", len(with_angle), None, None),
        ("median rate error, a minute", np.median(sizes("rate_error_bpm", 999)), None, 1),
        ("rates over 5 % off with no warning", sum(o.rate_wrong and not o.warned for o in outcomes), None, 0),
        ("median signal-to-noise ratio, dB", np.median(sizes("snr_db", 0)), 18, None),
        ("median angle error, degrees", np.median(sizes("angle_error_deg", 180)), None, 6),
        ("90th percentile of the angles given, degrees", np.percentile(sizes("angle_error_deg"), 90), None, None),
        ("ranges that contain the signal's angle, %", 100 * np.mean([o.range_holds for o in with_angle]), 85, None),
        ("median half-width of the range, degrees", np.median(sizes("half_range_deg")), None, None),
        ("median QRS error, ms", np.median(sizes("qrs_error_ms")), None, None),
        ("median QT error, ms", np.median(sizes("qt_error_ms")), None, None),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--skip", type=int, default=0, help="records to pass over")
    parser.add_argument("--crowded", action="store_true", help="print the rows closer together")
    parser.add_argument("-v", "--verbose", action="store_true")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    headers = list(enumerate(sorted(arguments.folder.rglob("*.hea"))))[arguments.skip :][: arguments.count]
    outcomes = []
    for number, header in headers:
        source = vecg.read(header)
        outcomes.append(compare(page_picture(source, *case(number, arguments.crowded)), source))
        if arguments.verbose:
            print(header.stem, case(number)[0].layout, outcomes[-1], file=sys.stderr)
    source = vecg.read(headers[0][1])
    figures = summary(outcomes)
    number, header = headers[int(np.argmax([outcome.seconds for outcome in outcomes]))]
    slowest = reading_yardsticks(page_picture(vecg.read(header), *case(number, arguments.crowded)))
    figures.append(("slowest page, in runs of ecg_process", slowest, None, 50))
    pixels = page_pixels(source, FORMS[-1], 300)
    zoom = 0.999 * np.sqrt(PIXEL_LIMIT / pixels[..., 0].size)
    pictures = {
        "a 300 dpi JPEG": spoiled(pixels, Wear(tilt_deg=5, jpeg_quality=85)),
        "a PNG at the limit": spoiled(np.asarray(cv2.resize(pixels, None, fx=zoom, fy=zoom), np.uint8), Wear()),
    }
    figures += [(f"peak memory for {name}, MB", peak_mb(picture), None, 500) for name, picture in pictures.items()]
    short = False
    for name, value, least, most in figures:
        missed = (least is not None and value < least) or (most is not None and value > most)
        target = f">= {least}" if least is not None else f"<= {most}" if most is not None else ""
        print(f"{name:48}{value:8.2f}  {target:7}{'SHORT' if missed else ''}")
        short |= missed
    sys.exit(1 if short else 0)


if __name__ == "__main__":
    main()
