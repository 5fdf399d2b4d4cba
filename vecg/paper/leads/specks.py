"""Specks that touch a trace. In the one beat that is repeated all along, a speck would pass for a pacing spike."""

import numpy as np
from scipy import ndimage

from vecg.model.leads import Array
from vecg.paper.traces.rows import Mask
from vecg.paper.traces.signals import RATE_HZ
from vecg.signal.filters import samples

# A speck is narrower than the first and higher than the second. No P or T wave is as sharp.
WIDEST_SPECK_MS = 24
LOWEST_SPECK_MM = 0.4
# A real spike shows in another beat too: within this time of the same place, with at least this share of its height.
SAME_PLACE_MS = 12
REPEATED_SHARE = 0.3


def specks_mm(laid_mm: Array, shown: Mask) -> Array:
    """What specks add to beats of (beat, lead, sample). `shown` is (beat, sample), and tells where to look."""
    width, reach = (2 * samples(ms, RATE_HZ) + 1 for ms in (WIDEST_SPECK_MS, SAME_PLACE_MS))
    narrow_mm = (laid_mm - ndimage.median_filter(laid_mm, (1, 1, width), mode="nearest")) * shown[:, None]
    near_mm = ndimage.maximum_filter1d(np.abs(narrow_mm), reach)
    second_mm = np.sort(near_mm, axis=0)[-2] if len(near_mm) > 1 else 0
    return narrow_mm * (near_mm > np.maximum(LOWEST_SPECK_MM, second_mm / REPEATED_SHARE))
