"""The loops seen obliquely, standing over their shadow on the horizontal plane."""

from functools import partial

import numpy as np

from reports.locale import Translator
from reports.pdf.labels import Labeller
from reports.pdf.loops import draw_loop, draw_vector
from reports.pdf.pen import Figure, Pen, Stroke
from reports.pdf.scene import Scene
from reports.pdf.text import INK, MUTED, RULE, SMALL, TINT
from vecg.model.leads import Array

# From the front, a little to the patient's left and above: the usual QRS and T vectors are then seen from the side.
TURN, TILT = np.radians(25), np.radians(24)
# Rows give the picture's rightward and upward direction in Frank's axes.
VIEW = np.array([
    [np.cos(TURN), 0, np.sin(TURN)],
    [-np.sin(TURN) * np.sin(TILT), -np.cos(TILT), np.cos(TURN) * np.sin(TILT)],
])  # fmt: skip
AXES = {"left": (1, 0, 0), "head": (0, -1, 0), "front": (0, 0, -1)}


def oblique(scene: Scene, angle: str, width: float, height: float, t: Translator) -> Figure:
    """`angle` is written at the arc between the two vectors; empty where it is withheld."""
    return Figure(width, height, partial(_paint, scene, angle, np.array([width, height]), t))


def _paint(scene: Scene, angle: str, size: Array, t: Translator, pen: Pen) -> None:
    points = np.vstack([np.zeros(3), *scene.loops.values()])
    reach = max(np.linalg.norm(points, axis=1).max(), 1e-6)
    # Of one length, since only their directions make the angle.
    arrows = {wave: 0.7 * reach * xyz / np.linalg.norm(xyz) for wave, xyz in scene.vectors.items() if xyz.any()}
    points = np.vstack([points, *arrows.values()])
    low, high = np.minimum(points.min(axis=0), -0.3 * reach), np.maximum(points.max(axis=0), 0.3 * reach)
    low, high = low - 0.05 * reach, high + 0.05 * reach
    floor = np.array(
        [(x, high[1], z) for x, z in ((low[0], low[2]), (high[0], low[2]), (high[0], high[2]), (low[0], high[2]))]
    )
    axes = {side: np.where(np.array(way) > 0, high, low) * np.abs(way) for side, way in AXES.items()}
    flat = np.vstack([points, floor, *axes.values()]) @ VIEW.T
    scale = ((size - (7, 7)) / np.ptp(flat, axis=0)).min()
    origin = size / 2 - scale * (flat.min(axis=0) + flat.max(axis=0)) / 2

    def place(xyz: Array) -> Array:
        return origin + xyz @ VIEW.T * scale

    def shadow(xyz: Array) -> Array:
        return place(xyz * (1, 0, 1) + (0, high[1], 0))

    pen.box(0, 0, size[0], size[1], Stroke(RULE, 0.5))
    pen.line(place(floor), Stroke(RULE, 0.3), fill=TINT)
    pen.lines([shadow(points) for points in scene.loops.values()], Stroke("#B4B4B4", 0.7))
    pen.lines([[place(tip), shadow(tip)] for tip in (np.zeros(3), *arrows.values())], Stroke("#999999", 0.3, (1, 1)))
    pen.lines([[shadow(np.zeros(3)), shadow(tip)] for tip in arrows.values()], Stroke("#B4B4B4", 0.4))
    labeller = Labeller(pen, size[0], size[1])
    for end in map(place, axes.values()):
        pen.line([origin, end], Stroke("#888888", 0.45))
        labeller.avoid([origin, end])
    for wave, loop in scene.loops.items():
        draw_loop(pen, wave, place(loop))
        labeller.avoid(place(loop))
    for wave, tip in arrows.items():
        draw_vector(pen, wave, origin, place(tip))
        labeller.avoid([origin, place(tip)])
    pen.dots(origin, 0.4, INK)
    if angle and len(arrows) == 2:
        arc = place(0.6 * _arc(arrows["qrs"], arrows["t"]))
        pen.line(arc, Stroke(INK, 0.6))
        labeller.avoid(arc)
        labeller.beside(angle, arc[len(arc) // 2], arc[len(arc) // 2] - origin, 8, bold=True)
    for wave, tip in arrows.items():
        labeller.beside(t(f"wave.{wave}"), place(tip), place(tip) - origin, SMALL, bold=True)
    for side, end in axes.items():
        labeller.beside(t(f"side.{side}"), place(end), place(end) - origin, SMALL, colour=MUTED)


def _arc(start: Array, end: Array) -> Array:
    """The shorter way between two vectors of one length."""
    along = start / np.linalg.norm(start)
    across = end - (end @ along) * along
    turns = np.linspace(0, np.arctan2(np.linalg.norm(across), end @ along), 31)
    across *= np.linalg.norm(start) / max(float(np.linalg.norm(across)), 1e-12)
    return np.outer(np.cos(turns), start) + np.outer(np.sin(turns), across)
