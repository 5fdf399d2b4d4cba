"""The size of the 5 mm square, from the spectrum across the lines of a straightened grid.

Bold lines every 5 mm give a comb of harmonics, and the millimetre lines make its fifth tooth stand out.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from vecg.model.leads import Array

BANDS = 12
PADDING = 8
# A tooth stands this many times above the spectrum around it, and has this share of the tallest one.
CLEAR_RATIO = 2.0
CLEAR_SHARE = 0.025
# A lone peak proves a grid only when it is this clear.
GRID_RATIO = 3.5
FIFTH_STANDS_OUT = 1.4
# Of lines that are all alike, the first tooth has at least this share of the tallest. Regular beats make lower teeth.
FIRST_TOOTH_SHARE = 0.3
LEAST_SQUARE_PX = 6
# Lines all alike that would make the picture longer than this are millimetre lines.
LONGEST_PICTURE_MM = 700


@dataclass(frozen=True, eq=False)
class Spectrum:
    # In cycles a pixel.
    frequency: Array
    amplitude: Array
    floor: Array
    # The width of a peak.
    resolution: float
    length_px: int

    def tooth(self, frequency: float) -> float:
        """The height of the peak at this frequency above the floor; 0 where none is clear."""
        near = np.abs(self.frequency - frequency) <= max(self.resolution / 2, frequency * 0.006)
        if not near.any():
            return 0.0
        peak, floor = self.amplitude[near].max(), self.floor[near].mean()
        clear = peak > CLEAR_RATIO * floor and peak - floor > CLEAR_SHARE * (self.amplitude - self.floor).max()
        return float(peak - floor) if clear else 0.0


def spectrum_across(lines: Array) -> Spectrum:
    """Of the upright lines. Averaged over bands and stretches, so that a bent page does not blur it."""
    bands = np.array([band.mean(axis=0) for band in np.array_split(lines, min(BANDS, max(len(lines) // 60, 1)))])
    length = min(max(lines.shape) * 2 // 5, lines.shape[1])
    stretches = sliding_window_view(bands, length, axis=1)[:, :: max(length // 4, 1)]
    stretches = (stretches - stretches.mean(axis=-1, keepdims=True)) * np.hanning(length)
    amplitude = np.abs(fft.rfft(stretches, PADDING * length)).mean(axis=(0, 1))
    floor = ndimage.percentile_filter(amplitude, 25, 24 * PADDING, mode="reflect") + 1e-3 * amplitude.max() + 1e-9
    keep = slice(2 * PADDING, None)
    frequency = fft.rfftfreq(PADDING * length)
    return Spectrum(frequency[keep], amplitude[keep], floor[keep], 1 / length, lines.shape[1])


def square_px(spectrum: Spectrum) -> float | None:
    """None where the spectrum shows no grid."""
    excess = np.where(spectrum.amplitude > GRID_RATIO * spectrum.floor, spectrum.amplitude - spectrum.floor, 0)
    if not excess.any():
        return None
    # Hairlines have many teeth of about one height; the first of them is among the lowest five.
    tall = (excess > excess.max() / 2) & (excess == ndimage.maximum_filter1d(excess, PADDING))
    tallest = 1 / float(spectrum.frequency[tall.argmax()])
    sizes = [tallest * k for k in (1, 2, 3, 4, 5, 6, 10) if LEAST_SQUARE_PX <= tallest * k < 0.45 / spectrum.resolution]
    combs = [size for size in sizes if size == tallest or is_comb(spectrum, size)]
    ruled_in_fives = [size for size in combs if fifth_stands_out(spectrum, size)]
    if ruled_in_fives:
        # Every second tooth of a comb is a comb too, and so are the still bolder lines every 25 mm.
        return max(size for size in ruled_in_fives if size < 4.5 * ruled_in_fives[0])
    least = FIRST_TOOTH_SHARE * spectrum.tooth(1 / tallest)
    size = max((size for size in combs if spectrum.tooth(1 / size) >= least), default=tallest)
    return size * 5 if 5 * spectrum.length_px / size > LONGEST_PICTURE_MM or size < LEAST_SQUARE_PX else size


def square_near(spectrum: Spectrum, guess_px: float, slack: float) -> float | None:
    """The size within a factor `slack` of the guess whose comb is the tallest."""
    logs = np.linspace(-1, 1, 801) * np.log(slack)
    sizes = guess_px * np.exp(logs)
    excess = np.maximum(spectrum.amplitude - CLEAR_RATIO * spectrum.floor, 0)
    teeth = np.interp(np.arange(1, 6)[:, None] / sizes, spectrum.frequency, excess, left=0, right=0)
    # Roots favour many teeth over one tall one; between equals the nearer to the guess wins.
    score = np.sqrt(teeth).sum(axis=0) * (1 - np.abs(logs))
    return float(sizes[score.argmax()]) if score.any() else None


def is_comb(spectrum: Spectrum, size: float) -> bool:
    teeth = [spectrum.tooth(k / size) > 0 for k in (1, 2, 3, 4) if k == 1 or k / size < 0.4]
    return sum(teeth) >= min(len(teeth), 3)


def fifth_stands_out(spectrum: Spectrum, size: float) -> bool:
    fourth, fifth, sixth = (spectrum.tooth(k / size) for k in (4, 5, 6))
    return fifth > FIFTH_STANDS_OUT * max(fourth, sixth)
