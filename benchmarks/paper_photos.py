"""Reads real photos and PDFs of ECGs, and compares with vecg's own analysis of the signals that were printed.

    python -m benchmarks.paper_photos PICTURES PTBXL ATHLETES [-v]

PTBXL and ATHLETES hold those signals as WFDB records. In PICTURES, `expected.json` names the record of each picture,
as a path from one of them: {"photo.jpg": {"signal": "00001_lr"}}. PDFs are looked up in ATHLETES.
"""

import argparse
import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

import vecg
from benchmarks.paper import reading_yardsticks, snr_db
from benchmarks.timing import cpu_s
from vecg.paper import PaperReading, read_paper

RATE_SLACK = 0.03
# An angle this far off, and outside its own range, is wrong.
WRONG_DEG = 15


@dataclass(frozen=True)
class Outcome:
    """NaN and None are what the picture did not give."""

    rate_right: bool = False
    wrong_unwarned: bool = False
    angle_error_deg: float = np.nan
    half_range_deg: float = np.nan
    range_holds: bool | None = None
    snr_db: float = np.nan
    same_grade: bool | None = None
    # The codes of the summary's statements from the signal, and from the picture.
    statements: tuple[frozenset[str], frozenset[str]] | None = None


def compare(reading: PaperReading, source: vecg.Recording) -> Outcome:
    truth = vecg.analyze(source)
    assert truth.heart_rate_bpm
    right = abs(reading.heart_rate_bpm.mean / truth.heart_rate_bpm.mean - 1) <= RATE_SLACK
    if not reading.recording:
        return Outcome(right, not right and all(warning.code != "unreliable_trace" for warning in reading.warnings))
    # A photo's header is not read, so the patient is entered, as a doctor would.
    analysis = vecg.analyze(replace(reading.recording, patient=source.patient))
    true, read = (result.interpretation.summary for result in (truth, analysis))
    true_codes, read_codes = (frozenset(each.code for each in summary.statements) for summary in (true, read))
    outcome = Outcome(
        right,
        not right,
        snr_db=snr_db(reading, source),
        same_grade=true.grade == read.grade,
        statements=(true_codes, read_codes),
    )
    angle, true_angle = analysis.qrs_t_angle_deg.spatial, truth.qrs_t_angle_deg.spatial
    if not angle or not true_angle:
        return outcome
    error, holds = abs(angle.value - true_angle.value), angle.low <= true_angle.value <= angle.high
    return replace(
        outcome,
        wrong_unwarned=not right or (error > WRONG_DEG and not holds),
        angle_error_deg=error,
        half_range_deg=(angle.high - angle.low) / 2,
        range_holds=holds,
    )


def figures(outcomes: list[Outcome]) -> dict[str, float]:
    errors = np.array([outcome.angle_error_deg for outcome in outcomes])
    pairs = [outcome.statements for outcome in outcomes if outcome.statements]
    return {
        "pictures": len(outcomes),
        "rate within 3 %": sum(outcome.rate_right for outcome in outcomes),
        "loops": np.isfinite(errors).sum(),
        "angle within 10 degrees": (errors <= 10).sum(),
        "angle within 5 degrees": (errors <= 5).sum(),
        "wrong with no warning": sum(outcome.wrong_unwarned for outcome in outcomes),
        "median angle error, degrees": np.nanmedian(errors),
        "largest angle error, degrees": np.nanmax(errors),
        "ranges that contain the signal's angle": sum(bool(outcome.range_holds) for outcome in outcomes),
        "median half-width of the range, degrees": np.nanmedian([outcome.half_range_deg for outcome in outcomes]),
        "median signal-to-noise ratio, dB": np.nanmedian([outcome.snr_db for outcome in outcomes]),
        "same grade as from the signal": sum(bool(outcome.same_grade) for outcome in outcomes),
        "statements from the signal": sum(len(true) for true, _ in pairs),
        "of those, also from the picture": sum(len(true & read) for true, read in pairs),
        "statements from the picture alone": sum(len(read - true) for true, read in pairs),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for folder in ("photos", "ptbxl", "athletes"):
        parser.add_argument(folder, type=Path)
    parser.add_argument("-v", "--verbose", action="store_true")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    outcomes: dict[str, list[Outcome]] = {"photos": [], "PDFs": []}
    seconds = {}
    for name, known in json.loads((arguments.photos / "expected.json").read_text(encoding="utf-8")).items():
        kind, folder = ("PDFs", arguments.athletes) if name.endswith(".pdf") else ("photos", arguments.ptbxl)
        start_s = cpu_s()
        try:
            reading = read_paper(arguments.photos / name)
        except vecg.VecgError:
            reading = None
        seconds[name] = cpu_s() - start_s
        outcomes[kind].append(compare(reading, vecg.read(folder / f"{known['signal']}.hea")) if reading else Outcome())
        if arguments.verbose:
            print(name, outcomes[kind][-1], file=sys.stderr)
    columns = {kind: figures(own) for kind, own in outcomes.items()}
    print(f"{'':44}" + "".join(f"{kind:>8}" for kind in columns))
    for name in columns["photos"]:
        print(f"{name:44}" + "".join(f"{column[name]:8.3g}" for column in columns.values()))
    slowest = reading_yardsticks(arguments.photos / max(seconds, key=lambda name: seconds[name]))
    print(f"{'slowest picture, in runs of ecg_process':44}{slowest:8.0f}")


if __name__ == "__main__":
    main()
