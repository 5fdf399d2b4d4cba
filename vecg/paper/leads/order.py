"""Leads under the names by which they were printed, and Einthoven's law, which ties the limb leads."""

from collections.abc import Sequence

import numpy as np

from vecg.model.leads import LEADS, LIMB_WEIGHTS, Array
from vecg.readers.labels import INVERTED_AVR

WEIGHTS = {**LIMB_WEIGHTS, INVERTED_AVR: (0.5, 0.5)}
# Any two limb leads obey Einthoven's law.
LEAST_LIMB_LEADS = 3
# Leads smaller than this, as a root mean square, are mostly the pen's own error, so they count as of this size.
LEAST_SIZE_MM = 0.4


def standard_name(name: str) -> str:
    return name.removeprefix("-")


def is_whole(names: Sequence[str]) -> bool:
    return sorted(map(standard_name, names)) == sorted(LEADS)


def places(names: Sequence[str]) -> list[int]:
    """Where each of the twelve leads stands among the names."""
    printed = list(map(standard_name, names))
    return [printed.index(lead) for lead in LEADS]


def upright_leads(signals: Array, names: Sequence[str]) -> Array:
    """Signals of (place, sample) in the standard order, with an inverted aVR turned back."""
    return (signals * np.where(np.array(names) == INVERTED_AVR, -1, 1)[:, None])[places(names)]


def limb_misfit(signals_mm: Array, names: Sequence[str]) -> float:
    """How much of the limb leads among these breaks Einthoven's law, as a share of their size."""
    limbs = [place for place, name in enumerate(names) if name in WEIGHTS]
    if len(limbs) < LEAST_LIMB_LEADS:
        return 0.0
    leads = signals_mm[limbs]
    left = leads - einthoven_fit(leads, [names[place] for place in limbs])
    return float(np.sqrt(np.mean(left**2) / max(float(np.mean(leads**2)), LEAST_SIZE_MM**2)))


def einthoven_fit(leads: Array, names: Sequence[str], weights: Array | None = None) -> Array:
    """The nearest limb leads that obey Einthoven's law, by least squares."""
    matrix = np.array([WEIGHTS[name] for name in names], float)
    scale = np.ones((len(names), 1)) if weights is None else np.sqrt(weights)[:, None]
    return matrix @ np.linalg.pinv(scale * matrix) @ (scale * leads)
