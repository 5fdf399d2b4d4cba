"""Running the fitted networks in NumPy. `fitting/network.py` defines the same layers and fits them."""

from collections.abc import Mapping

import numpy as np

from vecg.model.leads import Array
from vecg.signal.arrays import product

STAGES = 3
# The last stage's samples are pooled into what lies before QRS, the QRS complex with its ST segment, and the T wave.
POOLS = (slice(0, 4), slice(4, 8), slice(8, None))
# The features that are absent when age, sex, the P wave or the T wave is.
MAY_BE_ABSENT = [0, 1, 5, 8]

Weights = Mapping[str, Array]


def standardised(features: Array, centre: Array, scale: Array) -> Array:
    """Features of (..., feature) near unit size with their outliers drawn in, and then which of them are absent."""
    scaled = np.nan_to_num(np.arcsinh((features - centre) / scale))
    return np.concatenate([scaled, np.isnan(features[..., MAY_BE_ABSENT])], axis=-1).astype(np.float32)


def network_logits(weights: Weights, beat: Array, features: Array) -> Array:
    """The mean over the networks, whose weights are stacked on a first axis. `beat` is (channel, sample)."""

    def dense(name: str, inputs: Array) -> Array:
        return product(inputs, weights[f"{name}.weight"]) + weights[f"{name}.bias"]

    def convolve(name: str, inputs: Array, stride: int) -> Array:
        count, length, channels = inputs.shape
        width = weights[f"{name}.weight"].shape[1] // channels
        padded = np.zeros((count, length + width - 1, channels), np.float32)
        padded[:, width // 2 : width // 2 + length] = inputs
        taps = np.concatenate([padded[:, tap : tap + length : stride] for tap in range(width)], axis=-1)
        return np.maximum(dense(name, taps), 0)

    hidden = beat.T[None]
    for stage in range(STAGES):
        hidden = convolve(f"down{stage}", hidden, 2) + (weights["position"] if stage == 0 else 0)
        hidden += convolve(f"same{stage}", hidden, 1)
    pooled = [*(hidden[:, pool].mean(axis=1) for pool in POOLS), hidden.max(axis=1)]
    measured = np.maximum(dense("features", features[None, None]), 0)[:, 0]
    joined = np.maximum(dense("joined", np.concatenate([*pooled, measured], axis=-1)[:, None]), 0)
    return dense("output", joined).mean(axis=(0, 1))
