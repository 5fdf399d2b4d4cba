"""Which of a file's named arrays is the ECG, and what the others say about it."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from vecg.model.leads import CHEST_LEADS, INDEPENDENT_LEADS, Array
from vecg.model.notices import VecgError, notice
from vecg.readers import labels, limits
from vecg.readers.contents import FileContents
from vecg.readers.formats.tables.grid import MIN_SAMPLES_IN_A_ROW
from vecg.readers.formats.tables.header import Column, lead_count
from vecg.readers.formats.tables.preamble import Preamble, read_preamble
from vecg.readers.formats.tables.samples import Samples, read_samples
from vecg.readers.notes import MAX_LINE_CHARACTERS, MAX_LINES
from vecg.readers.text import tidy

# The channels' labels, and a row for each.
Signals = tuple[list[str], Sequence[np.ndarray] | np.ndarray]

MAX_VARIABLES = 5000
# Names for the sampling rate that only variables have. "rate" may be the heart's, and is judged as above a table.
RATE_NAMES = ("hz", "sr")
# Structures whose "name" and "id" are the patient's, and not a device's or a filter's. The file itself is one.
PATIENT_STRUCTURE = re.compile("(?i)^$|patient|subject|person|demograph")
TIME_NAMES = ("t", "tm", "time")


def read_variables(format_name: str, variables: Mapping[str, np.ndarray]) -> FileContents:
    if len(variables) > MAX_VARIABLES:
        raise VecgError("too_many_items", limit=MAX_VARIABLES)
    arrays = {name: np.squeeze(array) for name, array in variables.items()}
    numbers = {name: array for name, array in arrays.items() if array.dtype.kind in "iuf"}
    texts = {name: array for name, array in arrays.items() if array.dtype.kind in "US"}
    candidates = named_leads(numbers) | matrices(numbers, texts)
    if not candidates:
        stacked = any(array.ndim > 2 and max(array.shape) >= MIN_SAMPLES_IN_A_ROW for array in numbers.values())
        raise VecgError("stacked_arrays" if stacked else "no_ecg_array")

    def rank(name: str) -> tuple[bool, int, bool]:
        names, rows = candidates[name]
        return len(names) >= len(INDEPENDENT_LEADS), min(map(len, rows)), "raw" in name.lower()

    best = max(candidates, key=rank)
    names, rows = candidates[best]
    limits.check_channel_count(len(names))
    count = min(map(len, rows))
    clocks = [name for name, row in numbers.items() if last_part(name).lower() in TIME_NAMES and row.shape == (count,)]
    names, rows = [*names, *["time"] * len(clocks[:1])], [*rows, *(numbers[name] for name in clocks[:1])]

    def values(first: int, stop: int, columns: Sequence[int]) -> Array:
        with np.errstate(all="ignore"):
            return np.array([rows[column][first : min(stop, count)] for column in columns], dtype=float)

    others = [name for name in candidates if name != best and rank(name)[0]]
    facts = {name: array for name, array in (numbers | texts).items() if array.size and array.size <= len(names)}
    preamble = preamble_of(facts, best, others)
    samples = Samples([Column(name) for name in names], [True] * len(names), count, values)
    return read_samples(format_name, samples, preamble, [notice("other_parts")] if others else [])


def preamble_of(facts: Mapping[str, np.ndarray], chosen: str, others: Sequence[str]) -> Preamble:
    """What the small variables say about the chosen samples. Those in the samples' own structure come first."""
    own = {name: array for name, array in facts.items() if parent(name) in (chosen, parent(chosen))}
    # The structures of other recordings may describe other patients.
    foreign = tuple(
        f"{structure}."
        for other in others
        for structure in accumulate(other.split("."), "{}.{}".format)
        if not f"{chosen}.".startswith(f"{structure}.")
    )
    shared = {name: array for name, array in facts.items() if not name.startswith(foreign)}
    notes = {
        name: array
        for name, array in shared.items()
        if last_part(name).lower() not in ("name", "id") or PATIENT_STRUCTURE.search(parent(name))
    }
    note_lines = lines_of(own | notes)
    preamble = read_preamble(lines_of(own), "\t", note_lines)
    return preamble if preamble.rate_hz else read_preamble(lines_of(own | shared), "\t", note_lines)


def parent(name: str) -> str:
    return name.rpartition(".")[0]


def last_part(name: str) -> str:
    return tidy(name.rpartition(".")[2][: labels.MAX_LABEL_CHARACTERS])


def named_leads(numbers: Mapping[str, np.ndarray]) -> dict[str, Signals]:
    """Each structure, or the file itself, that has a vector for each lead under the lead's name."""
    groups: dict[str, dict[str, np.ndarray]] = {}
    for name, array in numbers.items():
        if array.ndim == 1 and len(array) >= MIN_SAMPLES_IN_A_ROW and labels.lead_named(last_part(name)):
            groups.setdefault(parent(name), {})[last_part(name)] = array
    return {name: (list(group), list(group.values())) for name, group in groups.items() if len(group) > 1}


def matrices(numbers: Mapping[str, np.ndarray], texts: Mapping[str, np.ndarray]) -> dict[str, Signals]:
    """Each matrix with its longer side as time, and with the names from a list that has one for each channel."""
    lists = [strings(array) for array in texts.values() if array.ndim == 1 and len(array) <= limits.MAX_CHANNELS]
    named = {len(names): names for names in lists if lead_count(names) >= min(len(names), len(CHEST_LEADS))}
    found: dict[str, Signals] = {}
    for name, array in numbers.items():
        if array.ndim == 2 and max(array.shape) >= MIN_SAMPLES_IN_A_ROW and array.size:
            rows = array if array.shape[0] <= array.shape[1] else array.T
            found[name] = named.get(len(rows), [""] * len(rows)), rows
    return found


def strings(array: np.ndarray) -> list[str]:
    items = array.ravel().tolist()
    return [tidy((item.decode(errors="replace") if isinstance(item, bytes) else str(item))[:200]) for item in items]


def lines_of(facts: Mapping[str, np.ndarray]) -> list[str]:
    """As they would stand above a table."""
    keys = {
        name: "fs" if last_part(name).lower() in RATE_NAMES else last_part(name) for name in list(facts)[:MAX_LINES]
    }
    return [f"{key}: {' '.join(strings(facts[name]))}"[:MAX_LINE_CHARACTERS] for name, key in keys.items()]
