"""Which samples are decoded, and at what rate."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from vecg.model.leads import Array
from vecg.model.notices import Notice, VecgError, notice
from vecg.readers import limits
from vecg.readers.contents import Channel, FileContents
from vecg.readers.options import Options

# Rates that differ by less than this are one rate, rounded differently.
SAME_RATE = 1e-3


def rates_of(channels: Mapping[str, Channel], given: float | None, notices: list[Notice]) -> dict[str, float]:
    """The given rate serves only files that state no usable one, so that one flag can go with a mixed folder."""
    stated = {lead: channel.rate_hz for lead, channel in channels.items() if channel.rate_hz}
    distinct = set(stated.values())
    possible = all(limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ for rate_hz in distinct)
    if len(stated) < len(channels) or (given and not possible and len(distinct) == 1):
        if given is None:
            raise VecgError("sampling_rate_needed")
        notices.append(notice("rate_given", rate_hz=given))
        return dict.fromkeys(channels, float(given))
    for rate_hz in distinct:
        limits.check_rate(rate_hz)
    if given and not math.isclose(given, max(distinct), rel_tol=SAME_RATE):
        notices.append(notice("rate_kept", stated_hz=max(distinct), rate_hz=given))
    return stated


def length_of(channels: Mapping[str, Channel], rates: Mapping[str, float], notices: list[Notice]) -> int:
    """The samples that every lead holds, at the highest rate."""
    rate_hz = max(rates.values())
    held_s = min(channel.count / rates[lead] for lead, channel in channels.items())
    promised_s = max(max(channel.promised, channel.count) / rates[lead] for lead, channel in channels.items())
    if held_s * rate_hz < 2:
        raise VecgError("no_samples")
    if promised_s - held_s > 1.5 / min(rates.values()):
        notices.append(notice("file_cut", held_s=held_s, promised_s=promised_s))
    return int(held_s * rate_hz + 1e-6)


def stretch(total: int, rate_hz: float, options: Options, notices: list[Notice]) -> tuple[int, int]:
    """The first sample to decode and the one after the last."""
    if options.start_s * rate_hz > total - 2:
        raise VecgError("start_past_end", start_s=options.start_s, total_s=total / rate_hz)
    first = round(options.start_s * rate_hz)
    if options.duration_s is None:
        count = min(round(limits.DEFAULT_STRETCH_S * rate_hz), limits.DEFAULT_STRETCH_SAMPLES)
        if first + count < total:
            notices.append(notice("long_recording", duration_s=count / rate_hz, total_s=total / rate_hz))
    else:
        count = max(round(min(options.duration_s * rate_hz, total - first)), 2)
        if count > limits.MAX_STRETCH_SAMPLES:
            raise VecgError("stretch_too_long", limit_s=int(limits.MAX_STRETCH_SAMPLES / rate_hz))
    return first, min(first + count, total)


def decode(
    stored: FileContents,
    indices: Mapping[str, int],
    rates: Mapping[str, float],
    first: int,
    stop: int,
    notices: list[Notice],
) -> dict[str, Array]:
    """The stretch of each lead at the highest of their rates, in the file's units."""
    highest_hz = max(rates.values())
    leads: dict[str, Array] = {}
    for rate_hz in sorted(set(rates.values())):
        names = [lead for lead in indices if rates[lead] == rate_hz]
        ratio = Fraction(highest_hz / rate_hz).limit_denominator(1000)
        # Begin where the two grids share a sample.
        steps = first // ratio.numerator
        end = min(math.ceil(stop / ratio), *(stored.channels[indices[lead]].count for lead in names))
        with np.errstate(all="ignore"):
            rows = stored.decode([indices[lead] for lead in names], steps * ratio.denominator, end)
        for lead, row in zip(names, rows, strict=True):
            plausible = np.abs(row) < limits.MAX_NUMBER
            row = np.asarray(row if plausible.all() else np.where(plausible, row, np.nan), dtype=float)
            skipped = first - steps * ratio.numerator
            leads[lead] = (
                row if ratio == 1 else interpolated(row, np.arange(skipped, skipped + stop - first) / float(ratio))
            )
        if rate_hz != highest_hz:
            notices.append(notice("leads_resampled", leads=tuple(names), from_hz=rate_hz, rate_hz=highest_hz))
    return leads


def interpolated(row: Array, positions: Array) -> Array:
    """A cubic spline keeps the peaks that straight lines would shave, and unlike a Fourier series does not ring."""
    from scipy.interpolate import CubicSpline

    known = np.flatnonzero(~np.isnan(row))
    if len(known) < 2:
        return np.full(len(positions), np.nan)
    beside_hole = np.isnan(np.interp(positions, np.arange(len(row)), row))
    return np.where(beside_hole, np.nan, CubicSpline(known, row[known])(positions.clip(known[0], known[-1])))
