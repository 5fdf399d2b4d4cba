"""The eight signals that the measures need, as mixtures of the leads."""

import numpy as np

from vecg.loops.transforms import to_xyz
from vecg.model.leads import LIMB_LEADS, LIMB_WEIGHTS, Array
from vecg.model.settings import Transform
from vecg.signal.cleaning import EIGHT, by_name

XYZ = slice(0, 3)
# The first three singular components of the eight leads, for TCRT.
SINGULAR = slice(3, 6)
# Towards lead I and towards aVF, in Einthoven's triangle.
HEXAXIAL = slice(6, 8)
# Leads I and II lie at 0° and 60°; the six limb leads are then fitted by least squares.
LIMBS_TO_HEXAXIAL = np.linalg.pinv(np.array(list(LIMB_WEIGHTS.values())) @ [[1, 0], [0.5, np.sqrt(0.75)]])


def channel_mix(qrst: Array, transform: Transform | None) -> Array:
    """(channel, lead), for a beat whose leads from QRS onset to T end are `qrst` (lead, sample)."""
    leads = np.eye(len(qrst))
    _, components = np.linalg.eigh(qrst[EIGHT] @ qrst[EIGHT].T)
    hexaxial = LIMBS_TO_HEXAXIAL @ leads[: len(LIMB_LEADS)]
    return np.vstack([to_xyz(by_name(leads), transform).T, components[:, -3:].T @ leads[EIGHT], hexaxial])
