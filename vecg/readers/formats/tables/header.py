"""The names and units of a table's columns, and the order of leads where it has no names."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vecg.model.leads import CHEST_LEADS, INDEPENDENT_LEADS, LEADS, LIMB_WEIGHTS, Array
from vecg.model.notices import VecgError
from vecg.readers import labels, text, units
from vecg.readers.formats.tables.cells import SEPARATORS, cells_of, is_number
from vecg.readers.formats.tables.grid import Grid

# A header may be followed by a row each of units, gains, baselines and dashes.
ROWS_SEARCHED = 8
# How far a stored limb lead may differ from the one computed from I and II, as a share of the latter. Rounding and
# filters leave a few percent, and denoising each lead by itself up to a quarter.
STRICT_TOLERANCE, LOOSE_TOLERANCE = 0.15, 0.4
# The orders in which carts and databases write twelve leads: the usual one, MIMIC's, GE's and Cabrera's. The last two
# must fit closely, since a run of chest leads can imitate them.
KNOWN_ORDERS = {
    LEADS: LOOSE_TOLERANCE,
    ("I", "II", "III", "aVR", "aVF", "aVL", *CHEST_LEADS): LOOSE_TOLERANCE,
    (*INDEPENDENT_LEADS, "III", "aVR", "aVL", "aVF"): STRICT_TOLERANCE,
    ("aVL", "I", labels.INVERTED_AVR, "II", "aVF", "III", *CHEST_LEADS): STRICT_TOLERANCE,
}
# Differences over so many samples keep the QRS complex and lose each lead's own drift.
DRIFT_LAG = 10
RECORDING_ID = re.compile(
    r"(?i)id|пациент|(?:patient|subject|record(?:ing)?)(?:[ _]?(?:id|no|number|name))?|(?:ecg|study|exam)[ _]?id"
)


@dataclass(frozen=True)
class Column:
    label: str = ""
    # What the row of units has under it.
    under: str = ""

    @property
    def words(self) -> list[str]:
        return re.findall(r"[^\W\d_]+|[#№]", f"{self.label} {self.under}".casefold())

    @property
    def unit(self) -> str:
        """From the row of units, or from a label such as "II (mV)" or "II_uV"."""
        ending = re.search(r"[(\[]([^(\[]*)[)\]]$|[\s,_/]([^\W\d_]+)$", unicodedata.normalize("NFKC", self.label))
        spellings = (self.under, ending[1] or ending[2] or "" if ending else "")
        return next((spelling.strip("()[] ") for spelling in spellings if units.millivolts_per(spelling)), "")


def columns_of(grid: Grid) -> list[Column]:
    width = len(grid.numeric)
    lines = [re.sub(rb"^\s*(?:#+|%+|//)(?![\t;|,])", b"", line) for line in grid.above[-ROWS_SEARCHED:]]
    rows = [row for line in reversed(lines) if (row := row_of(line, grid))]
    unit_rows = [row for row in rows if sum(bool(units.millivolts_per(cell)) for cell in row) > len(row) / 2]
    named = [row for row in rows if row not in unit_rows and sum(is_number(cell.encode()) for cell in row) < width / 2]
    names = max(named, key=lead_count, default=[""] * width)
    if not lead_count(names):
        for line in lines:
            found = re.split(r"[\t;|,\s]+", line.decode(errors="replace"))
            # Names that cannot be matched to the columns must not be passed over for an assumed order.
            if lead_count(found) >= len(CHEST_LEADS):
                heads = [cell.decode(errors="replace") for cell in cells_of(line, grid.separator)]
                if grid.separator != b" " and lead_count(heads[width:]):
                    empty = tuple(filter(None, map(labels.lead_named, heads[width:])))
                    raise VecgError("table_columns_short", columns=width, names=len(heads), leads=empty)
                raise VecgError("table_header_mismatch", columns=width)
    return [Column(*pair) for pair in zip(names, unit_rows[0] if unit_rows else [""] * width, strict=True)]


def is_header(line: str, columns: Sequence[Column]) -> bool:
    names = [column.label for column in columns if column.label]
    return bool(names) and all(name in text.tidy(line) for name in names)


def require_one_recording(grid: Grid, columns: Sequence[Column]) -> None:
    """Data sets stack many recordings in one table, with a column that says whose each row is."""
    first, second, last = (
        cells_of(grid.text(row, row + 1), b"\t") + [b""] * len(columns) for row in (0, 1, len(grid.starts) - 1)
    )
    for at, column in enumerate(columns):
        if (
            RECORDING_ID.fullmatch(column.label)
            and first[at]
            and first[at] == second[at]
            and last[at] not in (first[at], b"")
        ):
            raise VecgError("table_several_recordings", label=column.label)


def lead_count(row: Sequence[str]) -> int:
    return sum(labels.lead_named(cell) is not None for cell in row)


def row_of(line: bytes, grid: Grid) -> list[str] | None:
    """The line as one cell for each column, if it can be read so."""
    width = len(grid.numeric)
    readings = [
        [text.tidy(cell.decode(errors="replace")[: labels.MAX_LABEL_CHARACTERS]) for cell in cells]
        for cells in splittings(line, grid.separator)
    ]
    rows = [cells for cells in readings if len(cells) == width]
    # Surplus names at the end head columns that are mostly empty.
    surplus = readings[0][width:] if grid.separator != b" " else []
    if surplus and (len(readings[0]) <= grid.slots or not all(map(labels.lead_named, surplus))):
        rows.insert(0, readings[0][:width])
    for short in (cells for cells in readings if len(cells) == width - 1):
        if not grid.numeric[-1]:
            rows.append([*short, ""])
        # R and pandas leave the column of row numbers without a name.
        elif not grid.numeric[0] or counts_up(grid.values(0, 100, [0])[0]):
            rows.append(["", *short])
    return max(rows, key=lead_count, default=None)


def splittings(line: bytes, separator: bytes) -> Iterator[list[bytes]]:
    """By the table's own separator first; a header written by hand may use another, or have spaces in its names."""
    for candidate in (separator, *SEPARATORS):
        yield cells_of(line, candidate)
    yield re.split(rb"\s{2,}", line.strip())
    yield re.findall(rb"(?i)(?:(?:lead|ecg|ekg|elapsed|sample) )*[^\s(\[]+(?: ?[(\[][^)\]]{0,20}[)\]])?", line)


def counts_up(values: Array) -> bool:
    """True of a column of times or row numbers, and of no lead."""
    steps = np.diff(values[~np.isnan(values)])
    return len(steps) > 0 and bool(np.mean(steps < 0) < 0.01 and np.mean(steps > 0) > 0.5)


def assumed_order(signals: Array) -> tuple[str, ...] | None:
    """The leads of unnamed columns: an order in which the limb leads obey Einthoven's law, or the eight that carts
    store. Columns past the twelfth stay unnamed, since they may be Frank leads as well as V7 to V9.
    """
    if len(signals) == len(INDEPENDENT_LEADS):
        # With lead III in the third column, these are not the eight independent leads.
        third_is_iii = einthoven_error(dict(zip(LEADS[:3], signals, strict=False))) <= STRICT_TOLERANCE
        return None if third_is_iii else INDEPENDENT_LEADS
    if len(signals) < len(LEADS):
        return None
    errors = {order: einthoven_error(dict(zip(order, signals, strict=False))) for order in KNOWN_ORDERS}
    best = min(errors, key=errors.__getitem__)
    return best if errors[best] <= KNOWN_ORDERS[best] else None


def einthoven_error(leads: Mapping[str, Array]) -> float:
    """The largest relative error of a limb lead. A very small lead is measured against half the mean size."""
    weights = {**LIMB_WEIGHTS, labels.INVERTED_AVR: (0.5, 0.5)}
    limbs = [name for name in weights if name in leads]
    stored = np.array([leads[name] for name in limbs])
    stored = stored[:, ~np.isnan(stored).any(axis=0)]
    errors = [math.inf]
    for signals in (stored, stored[:, DRIFT_LAG:] - stored[:, :-DRIFT_LAG]):
        computed = np.array([weights[name] for name in limbs]) @ signals[:2]
        if computed.size and (sizes := computed.std(axis=1)).any():
            errors.append(float(((signals - computed).std(axis=1) / np.maximum(sizes, sizes.mean() / 2)).max()))
    return min(errors)
