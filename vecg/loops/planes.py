"""The three planes and the side from which each is seen."""

import numpy as np

from vecg.model.leads import Array
from vecg.model.measures import Plane

# Rows give the picture's rightward and upward direction in Frank's axes.
VIEWS: dict[Plane, Array] = {
    # From the front: the patient's left on the right, the head up.
    "frontal": np.array([[1.0, 0, 0], [0, -1, 0]]),
    # From the patient's left: the back on the right, the head up.
    "sagittal": np.array([[0.0, 0, 1], [0, -1, 0]]),
    # From above: the patient's left on the right, the back up.
    "horizontal": np.array([[1.0, 0, 0], [0, 0, 1]]),
}


def project(xyz: Array, plane: Plane) -> Array:
    """Points (..., xyz) as (..., right and up) in the plane's view."""
    return xyz @ VIEWS[plane].T.astype(xyz.dtype)
