"""Samples that are not the heart's: invalid ones, padding and calibration pulses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import FRANK_LEADS, Array
from vecg.model.notices import Notice, VecgError, notice
from vecg.readers import labels

# A lead that is invalid for most of the stretch is as good as absent.
MIN_VALID_SHARE = 0.5
# A straight line over so short a hole changes no wave.
BRIDGED_HOLE_MS = 10
# No real signal stays exactly constant in every lead for this long.
LEVEL_MS = 20
# The edge of a calibration pulse, after a cart's filters.
PULSE_EDGE_MS = 12
# Padding shorter than this stays if it joins the signal without a step and lies on its baseline.
LONG_PADDING_S = 2
SMOOTH_JOIN_MV = 0.05
ON_BASELINE_MV = 0.2
# Less padding than this is not worth a notice.
NOTED_PADDING_S = 0.5
# The smallest calibration pulse in use is 0.5 mV.
PULSE_MV = 0.4
# A converter's rounding, on a pulse that was scaled or compressed with the signal.
PULSE_ROUNDING_MV = 0.02
# A pulse, or a few, with the level stretches around them.
PULSE_WITHIN_S = 3
MAX_PULSE_LEVELS = 9


def valid_leads(leads: Mapping[str, Array], notices: list[Notice]) -> list[str]:
    invalid = tuple(name for name, lead in leads.items() if np.isnan(lead).mean() > 1 - MIN_VALID_SHARE)
    dropped = {*invalid, *(FRANK_LEADS if set(invalid) & set(FRANK_LEADS) else ())}
    names = [name for name in leads if name not in dropped]
    if labels.missing_leads(names):
        raise VecgError("invalid_leads", leads=invalid)
    if invalid:
        notices.append(notice("invalid_leads_dropped", leads=invalid))
    return names


def runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """A row of (first, after the last) for each run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def bridge_holes(signals: Array, rate_hz: float, notices: list[Notice]) -> NDArray[np.bool_]:
    """Draws a line over every invalid sample, in place. Returns the moments at which no lead has a long hole."""
    usable = np.ones(signals.shape[1], dtype=bool)
    whole = usable.copy()
    for lead in signals:
        invalid = np.isnan(lead)
        if invalid.any():
            whole &= ~invalid
            holes = runs(invalid)
            lengths = holes[:, 1] - holes[:, 0]
            usable[invalid] &= np.repeat(lengths <= max(BRIDGED_HOLE_MS * rate_hz / 1000, 1), lengths)
            lead[invalid] = np.interp(np.flatnonzero(invalid), np.flatnonzero(~invalid), lead[~invalid])
    if bridged := int((usable & ~whole).sum()):
        notices.append(notice("samples_bridged", count=bridged))
    if not usable.all():
        notices.append(notice("samples_left_out", duration_s=float((~usable).sum() / rate_hz)))
    return usable


@dataclass(frozen=True)
class Filler:
    """Samples at one end of a recording that the cart wrote and did not measure."""

    count: int = 0
    has_pulse: bool = False


def trailing_filler(signals_mv: Array, rate_hz: float) -> Filler:
    exact, rounded = exact_filler(signals_mv, rate_hz), rounded_pulse(signals_mv, rate_hz)
    return Filler(rounded, has_pulse=True) if rounded > exact.count else exact


def rounded_pulse(signals_mv: Array, rate_hz: float) -> int:
    """The samples that a calibration pulse takes at the end, where its levels are only nearly constant.

    A quiet baseline is nearly constant too, so levels count only from a step of one size in most leads on.
    """
    ending = signals_mv[:, ::-1][:, : round(PULSE_WITHIN_S * rate_hz)]
    least, edge = max(round(LEVEL_MS * rate_hz / 1000), 3), max(round(PULSE_EDGE_MS * rate_hz / 1000), 1)
    count, stop, later = 0, 0, None
    for _ in range(MAX_PULSE_LEVELS):
        starts = range(stop, min(stop + edge + 1, ending.shape[1] - least))
        start = next(
            (at for at in starts if np.ptp(ending[:, at : at + least], axis=1).max() <= PULSE_ROUNDING_MV), None
        )
        if start is None:
            break
        level = np.median(ending[:, start : start + least], axis=1)
        off = np.abs(ending[:, start:] - level[:, None]).max(axis=0)
        if off.max() <= PULSE_ROUNDING_MV:
            break
        stop = start + int(np.argmax(off > PULSE_ROUNDING_MV))
        if later is not None:
            steps = np.abs(level - later)
            if np.mean((steps >= PULSE_MV) & (steps > steps.max() - 2 * PULSE_ROUNDING_MV)) < 0.5:
                break
            # The level before the pulse goes too where the cart wrote it, as a step up to the signal shows.
            count = stop if off[stop - start] > SMOOTH_JOIN_MV else start
        later = level
    return count


def exact_filler(signals_mv: Array, rate_hz: float) -> Filler:
    """The exactly constant levels that end a recording, if they could be taken for signal."""
    constant = np.ones(signals_mv.shape[1] - 1, dtype=bool)
    for lead in signals_mv:
        constant &= lead[1:] == lead[:-1]
    # A real signal is never the same in every lead. A calibration pulse is, even where filters have rounded it.
    alike = np.ones(signals_mv.shape[1], dtype=bool)
    for lead in signals_mv[1:]:
        alike &= lead == signals_mv[0]
    constant |= alike[1:] & alike[:-1]
    levels = runs(constant)
    levels = levels[levels[:, 1] - levels[:, 0] >= LEVEL_MS * rate_hz / 1000]
    first = len(constant)
    for start, stop in levels[::-1]:
        if first - stop > max(PULSE_EDGE_MS * rate_hz / 1000, 1):
            break
        first = int(start)
    if first in (0, len(constant)):
        return Filler()
    count = signals_mv.shape[1] - first
    has_pulse = bool(np.ptp(signals_mv[:, first:], axis=1).max() >= PULSE_MV)
    level, before = signals_mv[:, first], signals_mv[:, max(first - round(LONG_PADDING_S * rate_hz), 0) : first]
    smooth_join = np.abs(level - before[:, -1]).max() < SMOOTH_JOIN_MV
    on_baseline = np.abs(level - np.median(before, axis=1)).max() < ON_BASELINE_MV
    harmless = smooth_join and on_baseline and not has_pulse and count < LONG_PADDING_S * rate_hz
    return Filler() if harmless else Filler(count, has_pulse)


def strip_filler(signals_mv: Array, rate_hz: float, notices: list[Notice]) -> tuple[int, int]:
    """How many samples to leave out at the start and at the end."""
    head, tail = (trailing_filler(signals, rate_hz) for signals in (signals_mv[:, ::-1], signals_mv))
    if not head.has_pulse and head.count < NOTED_PADDING_S * rate_hz:
        # Levelled and not cut, so that times still count from the file's first sample.
        signals_mv[:, : head.count] = signals_mv[:, head.count, None]
        head = Filler()
    if head.count:
        notices.append(notice("start_left_out", duration_s=head.count / rate_hz))
    if not tail.has_pulse and tail.count >= NOTED_PADDING_S * rate_hz:
        notices.append(notice("end_left_out", duration_s=tail.count / rate_hz))
    return head.count, tail.count


def gaps_among(kept: NDArray[np.intp], pauses: Sequence[int]) -> tuple[int, ...]:
    """Positions in `kept` that follow a pause or a stretch that was left out."""
    gaps = np.union1d(np.flatnonzero(np.diff(kept) > 1) + 1, np.searchsorted(kept, pauses))
    return tuple(int(gap) for gap in gaps if 0 < gap < len(kept))
