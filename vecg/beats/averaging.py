"""One beat from many that are laid over one another, as (beat, lead, sample)."""

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array

# Beyond any signal, so that samples which are not valid sort last.
SORTS_LAST_MV = 1e30


def weighted_mean(beats: Array, weights: Array) -> Array:
    """(lead, sample), by weights of any shape that fits the beats. It is zero where no beat has any."""
    total = np.einsum("bls,bls->ls", beats, np.broadcast_to(weights, beats.shape))
    return total / np.maximum(weights.sum(axis=0), 1e-30)


def interquartile_mean(beats: Array, valid: NDArray[np.bool_]) -> Array:
    """At each instant, the mean of the middle half of the beats that `valid` (beat, sample) admits there.

    It ignores an outlier as the plain median does, and leaves less noise.
    """
    ranked = np.where(valid[:, None], beats, SORTS_LAST_MV)
    ranked.sort(axis=0)
    count = valid.sum(axis=0)
    dropped = (count + 1) // 4
    rank = np.arange(len(beats))[:, None]
    return weighted_mean(ranked, ((rank >= dropped) & (rank < count - dropped))[:, None].astype(float))
