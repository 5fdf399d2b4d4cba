"""A plane's panel, and the legend of three. Line patterns tell the loops apart without colour."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from reports.drawing.loops import TICK_MS
from reports.drawing.style import BAND_OPACITY, EDGES, WAVE_COLOURS
from reports.locale import Translator
from reports.pdf.labels import Labeller
from reports.pdf.pen import Figure, Pen, Stroke, evenly, largest_fitting, text_width
from reports.pdf.scene import Scene
from reports.pdf.text import INK, MUTED, RULE, SMALL, darker, paler
from vecg.loops.planes import project
from vecg.model.leads import Array
from vecg.model.measures import Plane

# Darker than on the screen: in black and white the patient's loops must stand out from the normal ones.
STROKES = {
    "qrs": Stroke(darker(WAVE_COLOURS["qrs"]), 1.25),
    "t": Stroke(darker(WAVE_COLOURS["t"]), 1.0, (2.4, 0.9)),
    "p": Stroke(darker(WAVE_COLOURS["p"]), 0.7),
}
EARLIER = Stroke("#8C8C8C", 0.55)
GRID, AXES, FRAME = Stroke("#DDDDDD", 0.3), Stroke("#888888", 0.45), Stroke(RULE, 0.5)
VECTOR_EXTENSION = Stroke(INK, 0.5, (0.6, 1.2))
GRID_STEPS_MV = (0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10)
WIDEST_SQUARE_MM = 13
# A small panel's caption, and a line of the legend.
LINE_MM = 3.4
# A timed vector this near the origin has no room for its number.
NEAREST_NUMBERED_MM = 2.5
# A loop must be this large for so many arrowheads, or they would hide its shape.
ONE_ARROWHEAD_MM, TWO_ARROWHEADS_MM = 5, 14

Place = Callable[[Array], Array]


def panel(scene: Scene, plane: Plane, width: float, height: float, t: Translator) -> Figure:
    return Figure(width, height, partial(_paint_panel, scene, plane, np.array([width, height]), t))


def named_panel(scene: Scene, plane: Plane, panel_mm: Array, t: Translator) -> Figure:
    """With the plane's name on a line above it."""

    def paint(pen: Pen) -> None:
        _paint_panel(scene, plane, panel_mm, t, pen)
        pen.text(t(f"plane.{plane}"), 0, panel_mm[1] + LINE_MM / 2)

    return Figure(panel_mm[0], panel_mm[1] + LINE_MM, paint)


def small_panel(scene: Scene, plane: Plane, width: float, height: float, t: Translator) -> Figure:
    """One loop, enlarged, under its name and scale."""
    return Figure(width, height, partial(_paint_small_panel, scene, plane, np.array([width, height - LINE_MM]), t))


def legend(scene: Scene, panel_mm: Array, width: float, t: Translator) -> Figure:
    """For panels of the size `panel_mm`. It takes as many lines as it needs, whatever the scale."""
    entries, x, line = [], 0.0, 0
    for name, sample in _legend_entries(scene, t):
        if x + 7 + text_width(name) > width:
            x, line = 0, line + 1
        entries.append((name, sample, x, line))
        x += text_width(name) + 10
    lines = line + 1 + (x + text_width(t("pdf.loop_scale", scale=12.5, step=0.25), bold=True) > width)

    def paint(pen: Pen) -> None:
        for name, sample, left, at in entries:
            y = (lines - at - 0.5) * LINE_MM
            sample(pen, np.array([(left, y), (left + 6, y)]))
            pen.text(name, left + 7, y)
        pen.text(stated_scale(scene, panel_mm, t), width, LINE_MM / 2, bold=True, align="right")

    return Figure(width, lines * LINE_MM, paint)


def stated_scale(scene: Scene, panel_mm: Array, t: Translator) -> str:
    scale = scene.scale_mm_mv(panel_mm)
    return t("pdf.loop_scale", scale=scale, step=_grid_step_mv(scale))


def draw_loop(pen: Pen, wave: str, path: Array, *, alone: bool = False) -> None:
    """With arrowheads in the direction of travel, where the loop is large enough. One `alone` needs no dashes."""
    stroke = Stroke(STROKES[wave].colour, 0.9) if alone else STROKES[wave]
    pen.line(path, stroke)
    along = evenly(path, 0.25)
    extent = np.ptp(path, axis=0).max()
    for share in (0.3, 0.72) if extent > TWO_ARROWHEADS_MM else (0.3,) if extent > ONE_ARROWHEAD_MM else ():
        at = int(share * len(along))
        pen.arrowhead(along[at + 3], along[at + 3] - along[at - 3], 1.9 if wave == "qrs" else 1.4, stroke.colour)


def draw_vector(pen: Pen, wave: str, origin: Array, tip: Array) -> None:
    pen.line([origin, tip], Stroke(INK, 0.75))
    pen.arrowhead(tip, tip - origin, min(2.3, 0.7 * float(np.hypot(*(tip - origin)))), INK, hollow=wave == "t")


def _legend_entries(scene: Scene, t: Translator) -> Iterator[tuple[str, Callable[[Pen, Array], None]]]:
    """Each name, with what draws its sample between two points."""

    def loop(wave: str, pen: Pen, ends: Array) -> None:
        pen.line(ends, STROKES.get(wave, EARLIER))
        if wave == "qrs":
            pen.dots(ends.mean(axis=0), 0.5, STROKES[wave].colour)

    def vector(wave: str, pen: Pen, ends: Array) -> None:
        draw_vector(pen, wave, *ends)

    for wave in scene.loops:
        name = t("pdf.ticks", ms=TICK_MS) if wave == "qrs" else t(f"wave.{wave}") + _times(scene.magnification)
        yield name, partial(loop, wave)
    if scene.earlier:
        yield t("pdf.earlier_loops"), partial(loop, "earlier")
    for wave in scene.vectors:
        yield t("pdf.mean_vector", wave=t(f"wave.{wave}")) + _times(scene.vector_gain), partial(vector, wave)


def _times(gain: int) -> str:
    return f" ×{gain}" if gain > 1 else ""


def _grid_step_mv(scale_mm_mv: float) -> float:
    return largest_fitting(GRID_STEPS_MV, WIDEST_SQUARE_MM / scale_mm_mv)


def _extension(origin: Array, tip: Array, outline: Array) -> Array:
    """From a vector's tip on to the band's edge, where its normal sector is marked."""
    rays = outline - origin
    edge = outline[np.argmax(rays @ (tip - origin) / (np.hypot(*rays.T) + 1e-9))]
    length = np.hypot(*(tip - origin)) + 1e-9
    return np.array([tip, origin + (tip - origin) * max(np.hypot(*(edge - origin)) / length, 1)])


def _paint_loops(
    pen: Pen, scene: Scene, plane: Plane, size: Array, scale: float, *, ruled: bool
) -> tuple[Labeller, Place]:
    width, height = size
    origin = size / 2 - scale * scene.corners[plane].mean(axis=0)

    def place(xyz: Array) -> Array:
        return origin + project(xyz, plane) * scale

    if ruled:
        step = _grid_step_mv(scale) * scale
        upright = [[(x, 0), (x, height)] for x in np.arange(origin[0] % step, width, step)]
        pen.segments(upright + [[(0, y), (width, y)] for y in np.arange(origin[1] % step, height, step)], GRID)
    pen.segments([[(origin[0], 0), (origin[0], height)], [(0, origin[1]), (width, origin[1])]], AXES)
    pen.box(0, 0, width, height, FRAME)
    labeller = Labeller(pen, width, height)
    for wave, normals in scene.normals.items():
        normal, colour = normals[plane], WAVE_COLOURS[wave]
        with pen.within(width, height):
            pen.shade([origin + scale * normal.band_mv], colour, BAND_OPACITY)
            pen.line(origin + scale * normal.typical_mv, Stroke(paler(colour), 0.5))
        if wave in scene.vectors:
            pen.line(sector := origin + scale * normal.sector_mv, Stroke(paler(colour), STROKES[wave].width))
            pen.line(_extension(origin, place(scene.vectors[wave]), origin + scale * normal.band_mv), VECTOR_EXTENSION)
            labeller.avoid(sector)
    for points in scene.earlier:
        pen.line(place(points), EARLIER)
        labeller.avoid(place(points))
    for wave, points in scene.loops.items():
        draw_loop(pen, wave, place(points), alone="qrs" not in scene.loops)
        labeller.avoid(place(points))
    return labeller, place


def _paint_panel(scene: Scene, plane: Plane, size: Array, t: Translator, pen: Pen) -> None:
    labeller, place = _paint_loops(pen, scene, plane, size, scene.scale_mm_mv(size), ruled=True)
    origin, (width, height), colour = place(np.zeros(3)), size, STROKES["qrs"].colour
    pen.dots(place(scene.ticks), 0.5, colour)
    for wave, vector in scene.vectors.items():
        draw_vector(pen, wave, origin, place(vector))
        labeller.avoid([origin, place(vector)])
    pen.dots(origin, 0.4, INK)

    ends = np.array([(0, origin[1]), (width, origin[1]), (origin[0], height), (origin[0], 0)])
    for side, end, across in zip(EDGES[plane], ends, np.array([(0, 1.7), (0, 1.7), (5, 0), (5, 0)]), strict=True):
        places = [end + across * shift for shift in (1, -1, 2, -2, 3, -3, 5, -5, 7, -7)]
        labeller.write(t(f"side.{side}"), places, SMALL, colour=MUTED)
    for wave, vector in scene.vectors.items():
        labeller.beside(t(f"wave.{wave}"), place(vector), place(vector) - origin, SMALL, bold=True)
    middle = place(scene.loops["qrs"]).mean(axis=0)
    for ms in sorted(scene.timed, reverse=True):
        if np.hypot(*((tip := place(scene.timed[ms])) - origin)) > NEAREST_NUMBERED_MM:
            labeller.next_to(str(ms), tip, tip - middle, colour=colour)


def _paint_small_panel(scene: Scene, plane: Plane, size: Array, t: Translator, pen: Pen) -> None:
    (wave,), scale = scene.loops, scene.scale_mm_mv(size)
    _, place = _paint_loops(pen, scene, plane, size, scale, ruled=False)
    pen.dots(place(np.zeros(3)), 0.4, INK)
    y = size[1] + LINE_MM / 2 - 0.2
    pen.text(name := t("quantity.loop", wave=t(f"wave.{wave}")), 0, y, bold=True)
    pen.text(t("pdf.gain", gain=scale), text_width(name, bold=True) + 1.5, y)
