"""Columns of numbers, from a table or an array, as channels: which of them are leads, at what rate and gain."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from vecg.model.leads import INDEPENDENT_LEADS, Array
from vecg.model.notices import Notice, VecgError, notice
from vecg.readers import labels, limits, units
from vecg.readers.contents import Channel, FileContents
from vecg.readers.formats.tables import grid, header, timing
from vecg.readers.formats.tables.preamble import Gain, Preamble

# A stated rate and a column of times that differ by more than this contradict each other.
RATE_AGREEMENT = 0.01
# With its gain applied, a table in counts gives an ECG; one that was in millivolts already gives next to nothing.
SWING_WITH_GAIN_MV = (0.1, 15.0)
# Rounding to whole microvolts turns steps of 2.5 into steps of 2 and 3.
STEP_TOLERANCE = 0.25
# A first row is a rate and no sample if it is this many times the largest value below it.
RATE_ROW_RATIO = 5
# Above a timestamp in nanoseconds, and small enough to be squared.
MAX_CELL_VALUE = 1e30


@dataclass(frozen=True)
class Samples:
    columns: Sequence[header.Column]
    # For each column, whether it holds numbers or clock times.
    numeric: Sequence[bool]
    count: int
    # (first row, row after the last, columns) -> an array of (column, row).
    values: Callable[[int, int, Sequence[int]], Array]
    # Rows before which the header stands again.
    restarts: Sequence[int] = ()


def read_samples(format_name: str, table: Samples, preamble: Preamble, notices: list[Notice]) -> FileContents:
    columns = table.columns
    opening = table.values(0, grid.OPENING_ROWS, range(len(columns)))
    opening[~(np.abs(opening) < MAX_CELL_VALUE)] = np.nan
    row_hz = None if preamble.rate_hz or preamble.gain else rate_in_first_row(opening)
    skipped = int(bool(row_hz))
    opening = opening[:, skipped:]
    if row_hz:
        notices.append(notice("rate_from_first_row", rate_hz=row_hz))
    clocks = timing.clock_columns(columns, opening)
    time = timing.best_timing(clocks, columns, opening)
    rate_hz = agreed_rate(preamble.rate_hz or row_hz, time, notices)

    signals = [
        index
        for index, column in enumerate(columns)
        if index not in clocks and (table.numeric[index] or labels.lead_named(column.label))
    ]
    names = [columns[index].label for index in signals]
    if not any(names):
        if table.count < grid.MIN_ROWS or not signals:
            raise VecgError("unknown_format")
        if order := header.assumed_order(opening[signals]):
            names[: len(order)] = order
            notices.append(notice("lead_order_assumed", leads=order, found=tuple(labels.distinct(names))))
    stated_units = [columns[index].unit or preamble.unit for index in signals]
    scales = np.ones(len(signals))
    if preamble.gain and signals:
        leads = [at for at, name in enumerate(names) if labels.lead_named(name)] or list(range(len(names)))
        if gain_applies(preamble.gain, opening[signals][leads], stated_units[leads[0]], notices):
            scales[leads], stated_units = gains_of(preamble.gain, len(leads)), ["mV"] * len(signals)

    times: dict[tuple[int, int], Array] = {}

    def rows(first: int, stop: int, wanted: Sequence[int]) -> Array:
        if stop <= opening.shape[1]:
            return opening[wanted, first:stop]
        return table.values(first + skipped, stop + skipped, wanted)

    def decode(indices: Sequence[int], first: int, stop: int) -> Array:
        # The times are parsed in the same pass.
        values = rows(first, stop, [*(signals[index] for index in indices), time.column if time else 0])
        times[first, stop] = values[-1]
        values[:-1] *= scales[indices, None]
        return values[:-1]

    def pauses(index: int, first: int, stop: int) -> Sequence[int]:
        if time:
            return (first + time.jumps(times[first, stop])).tolist()
        return [row - skipped for row in table.restarts if first < row - skipped < stop]

    channels = [Channel(*pair, rate_hz, table.count - skipped) for pair in zip(names, stated_units, strict=True)]
    return preamble.notes.added_to(FileContents(format_name, channels, decode, pauses=pauses, notices=notices))


def rate_in_first_row(opening: Array) -> float | None:
    """BRAVEHEART's text export repeats the rate above every lead."""
    if len(opening) < len(INDEPENDENT_LEADS) or opening.shape[1] < 2:
        return None
    rate_hz = float(opening[0, 0])
    far_above = rate_hz > RATE_ROW_RATIO * np.abs(np.nan_to_num(opening[:, 1:])).max()
    same = (opening[:, 0] == rate_hz).all()
    return rate_hz if same and far_above and limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ else None


def agreed_rate(stated_hz: float | None, time: timing.Timing | None, notices: list[Notice]) -> float | None:
    if not time or not time.rate_hz:
        return stated_hz
    if stated_hz:
        return stated_hz if math.isclose(stated_hz, time.rate_hz, rel_tol=RATE_AGREEMENT) else None
    if time.assumed_unit:
        notices.append(notice("time_unit_assumed", unit=time.assumed_unit, rate_hz=time.rate_hz))
    return time.rate_hz


def gains_of(gain: Gain, count: int) -> Array:
    if len(set(gain.mv_per_count)) > 1 and len(gain.mv_per_count) != count:
        raise VecgError("table_gain_unclear")
    return np.resize(gain.mv_per_count, count)


def gain_applies(gain: Gain, leads: Array, unit: str, notices: list[Notice]) -> bool:
    """Some exports state the converter's gain above samples that they have already scaled."""
    leads = np.nan_to_num(leads)
    swing = float(np.median(np.ptp(leads, axis=1)))
    mv_per_count = float(np.median(gain.mv_per_count))
    in_stated_unit = units.within(swing * (units.millivolts_per(unit) or 0), SWING_WITH_GAIN_MV)
    gives_ecg = units.within(swing * mv_per_count, SWING_WITH_GAIN_MV)
    fractional = bool((leads % 1).any())
    already_scaled = in_stated_unit or in_microvolts(leads, swing, mv_per_count) or (fractional and not gain.has_unit)
    if already_scaled or not gives_ecg:
        notices.append(notice("gain_not_applied"))
        return False
    if not gain.has_unit:
        notices.append(notice("gain_assumed", gain=1 / gain.mv_per_count[0]))
    return True


def in_microvolts(leads: Array, swing: float, mv_per_count: float) -> bool:
    """Whether samples are microvolts already: counts are whole numbers that lie one apart, not one resolution apart."""
    uv_per_count = 1000 * mv_per_count
    if math.isclose(uv_per_count, 1) or not units.within(swing / 1000, units.ORDINARY_SWING_MV):
        return False
    step = float(np.median(np.diff(np.unique(leads))))
    return bool((leads % 1).any()) or (step > 1 and math.isclose(step, uv_per_count, rel_tol=STEP_TOLERANCE))
