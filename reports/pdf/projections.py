"""The three planes side by side: all loops, T and P enlarged, and the areas."""

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import Spacer

from reports import content
from reports.content.tables import table
from reports.content.values import MISSING, notation
from reports.locale import Translator
from reports.pdf import loops
from reports.pdf.scene import Normals, Scene, one_loop
from reports.pdf.tables import GAP, Block, number_table, side_by_side
from reports.pdf.text import heading
from vecg.model.measures import PLANES, Plane
from vecg.model.quantities import WAVES, value_at
from vecg.model.results import Analysis

SMALL_GAP = 1.5 * mm


def column_width(width: float) -> float:
    return (width - 2 * GAP) / 3


def plane_names(width: float, t: Translator) -> Block:
    names = (t("content.part_of", whole=t(f"plane.{plane}"), part=t(f"view.{plane}")) for plane in PLANES)
    return _columns([[heading(name, 8), Spacer(0, 0)] for name in names], width)


def panels(scene: Scene, width: float, height_mm: float, t: Translator) -> Block:
    column_mm = column_width(width) / mm
    drawn = _columns([[loops.panel(scene, plane, column_mm, height_mm, t)] for plane in PLANES], width)
    return [*drawn, Spacer(0, 1.5), loops.legend(scene, np.array([column_mm, height_mm]), width / mm, t)]


def enlarged(analysis: Analysis, normals: Normals, width: float, height_mm: float, t: Translator) -> Block:
    """T and P in each plane's column, each at the largest scale that fits."""
    scenes = [one_loop(analysis, wave, normals) for wave in ("t", "p") if getattr(analysis.loops, wave)]
    if not scenes:
        return []
    each = (column_width(width) + SMALL_GAP) / len(scenes) - SMALL_GAP

    def pair(plane: Plane) -> Block:
        drawn = [[loops.small_panel(scene, plane, each / mm, height_mm, t)] for scene in scenes]
        return [side_by_side(drawn, [each] * len(scenes), SMALL_GAP)]

    return [Spacer(0, 2), *_columns([pair(plane) for plane in PLANES], width)]


def areas(analysis: Analysis, width: float, t: Translator) -> Block:
    return _columns([[number_table(_areas(analysis, plane, t), column_width(width))] for plane in PLANES], width)


def _columns(blocks: list[Block], width: float) -> Block:
    return [side_by_side(blocks, [column_width(width)] * 3, GAP)]


def _areas(analysis: Analysis, plane: Plane, t: Translator) -> content.Table:
    """Each loop's area, its normal range and its rotation. The 95 % ranges are among the further measures."""
    reported, rows = {row.key for row in content.areas(analysis, t).rows}, []
    for wave in (wave for wave in WAVES if f"loops.{wave}" in reported):
        path = f"loops.{wave}.areas_mv2.{plane}"
        written, area = notation(path, t), value_at(analysis, path)
        normal = analysis.interpretation.normal_ranges.get(path)
        rotation = value_at(analysis, f"loops.{wave}.rotation.{plane}")
        cells = (
            t(f"wave.{wave}"),
            f"{written.bare(area)} {written.outside(area, normal)}".rstrip(),
            written.normal_range(normal),
            t(f"pdf.turn.{rotation}") if rotation else MISSING,
        )
        rows.append(content.Row(path, cells))
    return table(t("pdf.area"), ("", "", t("pdf.normal"), t("pdf.rotation")), rows)
