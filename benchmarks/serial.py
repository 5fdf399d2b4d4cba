"""How much two ECGs of one person differ, and how often the summary then names a change.

    python -m benchmarks.serial PTBXL

PTBXL is the folder of PTB-XL. The output is the tables of docs/records.md.
"""

import argparse
import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

import vecg
from fitting.ptbxl import CALIBRATION_FOLD, FITTING_FOLDS, Entry, adults, in_parallel
from vecg.compare import Snapshot, compare
from vecg.compare.serial import FOLLOWED, material_changes
from vecg.compare.snapshot import snapshot

# The cardiologists' labels for the findings that are named when new.
LABELS = {"atrial_fibrillation": "AFIB AFLT", "lbbb": "CLBBB", "rbbb": "CRBBB"}
Pair = tuple[Entry, Entry]


def pairs(folder: Path) -> Iterator[Pair]:
    """Each ECG with the same person's next one."""
    with (folder / "ptbxl_database.csv").open(newline="", encoding="utf-8") as file:
        dates = {int(row["ecg_id"]): row["recording_date"] for row in csv.DictReader(file)}
    people = defaultdict(list)
    for entry in sorted(adults(folder), key=lambda entry: dates[entry.ecg_id]):
        people[entry.patient_id].append(entry)
    return (pair for entries in people.values() for pair in pairwise(entries))


def measured(entry: Entry) -> Snapshot | None:
    try:
        return replace(snapshot(vecg.analyze(entry.read())), analysis=None)
    except vecg.VecgError:
        return None


def groups(found: list[Pair]) -> dict[str, list[Pair]]:
    normal = [pair for pair in found if all(entry.has("NORM") for entry in pair)]
    same = [pair for pair in found if pair[0].labels.keys() == pair[1].labels.keys() and not pair[0].has("NORM")]
    new = {
        f"new {code}": [pair for pair in found if pair[1].has(labels) and not pair[0].has(labels)]
        for code, labels in LABELS.items()
    }
    return {
        "both normal, folds 1 to 8": [pair for pair in normal if pair[0].fold in FITTING_FOLDS],
        "both normal, fold 9": [pair for pair in normal if pair[0].fold == CALIBRATION_FOLD],
        "the same abnormal labels": same,
        **new,
    }


def show(name: str, results: list[tuple[Snapshot, Snapshot]]) -> None:
    told = [
        [each for said in material_changes(now, [then]) for each in said.values["changes"]] for then, now in results
    ]
    print(f"\n{name}: {len(results)} pairs, a change named in {100 * np.mean(list(map(bool, told))):.1f} %")
    print(dict(Counter(each.values.get("measure", each).code for changes in told for each in changes)))
    for path, followed in FOLLOWED.items() if not name.startswith("new") else ():
        differences = [compare(now, then).changes[path].difference for then, now in results]
        sizes = np.percentile([abs(each) for each in differences if each is not None], (50, 95, 99))
        cells = " | ".join(f"{size:.{followed.digits}f}" for size in sizes)
        print(f"| {followed.name} | {cells} | {followed.threshold} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    chosen = groups(list(pairs(arguments.folder)))
    entries = {entry.ecg_id: entry for group in chosen.values() for pair in group for entry in pair}
    results = dict(zip(entries, in_parallel(measured, list(entries.values()), arguments.jobs), strict=True))
    for name, group in chosen.items():
        both = ((results[then.ecg_id], results[now.ecg_id]) for then, now in group)
        show(name, [(then, now) for then, now in both if then and now])


if __name__ == "__main__":
    main()
