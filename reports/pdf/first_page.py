"""Page one, which can be filed alone: patient, conclusion, warnings, loops, main measurements and signature."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, Spacer

from reports import content
from reports.content import ReportOptions, SummaryText, normal
from reports.drawing.normal import TimeBand, normal_loops, time_bands
from reports.locale import Translator
from reports.pdf import projections
from reports.pdf.beat import xyz_leads
from reports.pdf.conclusion import conclusion, signature
from reports.pdf.font import BOLD
from reports.pdf.gauge import gauge
from reports.pdf.letterhead import letterhead
from reports.pdf.scene import all_loops
from reports.pdf.tables import (
    GAP,
    PADDING,
    Block,
    height,
    natural_widths,
    notes,
    number_table,
    side_by_side,
    warning_box,
)
from reports.pdf.text import SMALL
from vecg.model.quantities import value_at
from vecg.model.results import Analysis

# The height of the enlarged T and P panels, as a share of the main panels'.
ENLARGED_SHARE = 0.54
NARROWEST_XYZ, LOWEST_XYZ = 44 * mm, 36 * mm
GAUGE_WIDTHS_MM, GAUGE_PITCH = (20.0, 32.0), 1.55


@dataclass(frozen=True)
class Density:
    # Of the text, in points.
    size: float
    # A table's row, as a multiple of the text's size.
    pitch: float
    # The main panels give up height, down to this, before the next density is tried.
    lowest_panel_mm: float
    # Whether the enlarged T and P loops are on this page.
    enlarged: bool = True


COMFORTABLE = Density(8.5, 1.36, 52)
DENSITIES = (Density(8.5, 1.7, 58), COMFORTABLE, Density(7.5, 1.25, 38), Density(7.5, 1.25, 32, enlarged=False))


@dataclass(frozen=True)
class FirstPage:
    story: Block
    # The enlarged T and P loops, where a crowded page has left them to the page of further measures.
    left_over: Block


def first_page(
    analysis: Analysis,
    summary: SummaryText,
    warnings: Sequence[str],
    options: ReportOptions,
    width: float,
    room: float,
    t: Translator,
) -> FirstPage:
    """As large as fits on one page. What cannot fit even when dense flows on at a comfortable size."""
    normals = normal_loops(analysis) if options.normal_bands else {}
    scene, square_mm = all_loops(analysis, normals, options.magnification or 1), projections.column_width(width) / mm
    bands = time_bands(analysis) if options.normal_bands else {}
    names, areas = projections.plane_names(width, t), [Spacer(0, 2), *projections.areas(analysis, width, t)]
    legend = notes([normal.loops_legend(analysis, t)] if normals else [])
    angles, intervals = content.angles(analysis, t), content.intervals(analysis, t)
    fixed = height([*names, *projections.panels(scene, width, 0, t), *legend, *areas], width) + 3
    share = ENLARGED_SHARE if analysis.loops.p or analysis.loops.t else 0

    for density in (*DENSITIES, COMFORTABLE):
        size = density.size
        above = [
            *letterhead(analysis, options, width, size, t),
            *conclusion(summary, options, width, size, t),
            *warning_box(t("title.warnings"), warnings, width, size - 0.5),
        ]
        below = [
            *_angles(analysis, angles, width, density, t),
            *_intervals(analysis, intervals, bands, width, density, t),
        ]
        signed = signature(options, width, size, t)
        free_mm = (room - fixed - height([*above, *below, *signed], width)) / mm
        shares = 1 + share * density.enlarged
        if fits := free_mm / shares >= density.lowest_panel_mm:
            break
    panel_mm = min(free_mm / shares, square_mm) if fits else square_mm
    loops = [*names, *projections.panels(scene, width, panel_mm, t), *legend]
    enlarged = projections.enlarged(analysis, normals, width, (panel_mm if density.enlarged else square_mm) * share, t)
    left_over = [] if density.enlarged or not enlarged else [*names, *enlarged, Spacer(0, 5)]
    loops += enlarged if density.enlarged else []
    # The signature stands at the foot of the page, and never alone on one.
    *numbers, last = below
    ending = KeepTogether([last, Spacer(0, max(free_mm - panel_mm * shares, 0) * mm), *signed])
    return FirstPage([*above, KeepTogether(loops), KeepTogether(areas), *numbers, ending], left_over)


def _angles(analysis: Analysis, table: content.Table, width: float, density: Density, t: Translator) -> Block:
    if not table.rows:
        return []
    gauge_mm = np.clip((width - sum(natural_widths(table)) - 2 * PADDING) / mm - 0.1, *GAUGE_WIDTHS_MM)
    gauges = {row.key: gauge(analysis, row.key, gauge_mm, t) for row in table.rows if value_at(analysis, row.key)}
    rows = number_table(table, width, density.size - 0.5, pitch=GAUGE_PITCH, figures=gauges)
    # The report's main number.
    rows.setStyle([("FONT", (1, 1), (1, 1), BOLD, density.size + 1, (density.size + 1) * 1.2)])
    return [Spacer(0, 5), rows, *notes(table.notes)]


def _intervals(
    analysis: Analysis,
    table: content.Table,
    bands: Mapping[str, TimeBand],
    width: float,
    density: Density,
    t: Translator,
) -> Block:
    """Beside X, Y and Z, which show the boundaries that the intervals lie between."""
    left = max(min(projections.column_width(width), width - GAP - sum(natural_widths(table))), NARROWEST_XYZ)
    right = width - left - GAP
    numbers = [number_table(table, right, max(density.size - 1, SMALL), pitch=density.pitch), *notes(table.notes)]
    leads = xyz_leads(analysis, bands, left / mm, max(height(numbers, right), LOWEST_XYZ) / mm, t)
    return [Spacer(0, 5), side_by_side([[leads], numbers], [left, right], GAP)]
