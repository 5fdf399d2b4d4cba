"""Leads whose first samples were taken at different moments, brought to one time base."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from vecg.model.leads import Array
from vecg.model.notices import VecgError, notice
from vecg.readers.contents import FileContents
from vecg.readers.sampling import interpolated

# Leads that share less than this of their length are the columns of a printout, recorded one after another.
MIN_OVERLAP = 0.5
# In samples. A smaller shift changes no wave measurably.
NEGLIGIBLE_SHIFT = 0.01
# Samples to either side that a spline needs.
MARGIN = 4


def aligned(stored: FileContents, chosen: Collection[int]) -> FileContents:
    """The contents with the chosen channels cut to begin at the same moment."""
    channels = list(stored.channels)
    latest_s = max(channels[index].start_s for index in chosen)
    shifts = {index: (latest_s - channels[index].start_s) * (channels[index].rate_hz or 0) for index in chosen}
    if not any(shifts.values()):
        return stored
    if not all(shift <= (1 - MIN_OVERLAP) * channels[index].count for index, shift in shifts.items()):
        raise VecgError("leads_not_simultaneous")
    lost_s = max(math.ceil(shift - NEGLIGIBLE_SHIFT) / (channels[i].rate_hz or 1) for i, shift in shifts.items())
    for index in chosen:
        channel = channels[index]
        lost = round(lost_s * (channel.rate_hz or 0))
        channels[index] = replace(channel, count=channel.count - lost, promised=channel.promised - lost)

    def row(index: int, first: int, stop: int) -> Array:
        shift, whole = shifts[index], round(shifts[index])
        if abs(shift - whole) < NEGLIGIBLE_SHIFT:
            return stored.decode([index], first + whole, stop + whole)[0]
        begin = max(first + whole - MARGIN, 0)
        samples = stored.decode([index], begin, min(stop + whole + MARGIN, stored.channels[index].count))[0]
        return interpolated(samples, np.arange(first, stop) + shift - begin)

    def decode(indices: Sequence[int], first: int, stop: int) -> list[Array]:
        return [row(index, first, stop) for index in indices]

    # Less than a sample is how any converter takes its channels in turn.
    noted = [notice("leads_aligned", shift_ms=round(1000 * lost_s))] if max(shifts.values()) >= 1 else []
    return replace(stored, channels=channels, decode=decode, notices=[*stored.notices, *noted])
