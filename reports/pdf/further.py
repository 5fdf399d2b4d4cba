"""Page three: the evidence for the automatic statements, the detailed findings, and the further measures."""

from dataclasses import replace
from itertools import chain

import numpy as np
from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, Spacer

from reports import content
from reports.content import ReportOptions, SummaryText
from reports.locale import Translator
from reports.pdf import loops
from reports.pdf.beat import twelve_leads
from reports.pdf.scene import Scene, all_loops, initial_forces
from reports.pdf.space import oblique
from reports.pdf.tables import GAP, Block, height, notes, number_table, side_by_side
from reports.pdf.text import SMALL, heading, led_by, paragraph
from vecg.findings.normal_values.tables import INITIAL_MS
from vecg.model.measures import Plane
from vecg.model.results import Analysis

# The figures take the height that the text and the tables leave, within these limits.
LOWEST_FIGURES_MM, HIGHEST_FIGURES_MM = 38.0, 56.0
# Of the page's width.
INITIAL_SHARE, SPACE_SHARE = 0.46, 0.22
# An inferior infarct shows in the first and an anterior one in the second. Together they hold X, Y and Z.
INITIAL_PLANES: tuple[Plane, ...] = ("frontal", "horizontal")
HEADING_MM = 4.0
ROOMY_PITCH, TIGHT_PITCH = 1.36, 1.2


def further_measures(analysis: Analysis, summary: SummaryText, left_over: Block, options: ReportOptions,
                     width: float, room: float, t: Translator) -> Block:  # fmt: skip
    """`left_over` is what page one had no room for.

    A full page sets its rows closer, and then leaves out the areas, whose values are on page one.
    """
    above, areas = [*_evidence(analysis, summary, t), *left_over], content.areas(analysis, t)
    areas = replace(areas, rows=tuple(row for row in areas.rows if not row.key.endswith(".normal")))
    needed = [_across(content.leads(analysis, t)), content.vectors(analysis, t), content.shapes(analysis, t)]
    roomy, for_text = ([*needed, areas], ROOMY_PITCH), height(above, width)
    for tables, pitch in (roomy, ([*needed, areas], TIGHT_PITCH), (needed, TIGHT_PITCH), roomy):
        numbers = [[Spacer(0, 4), number_table(table, width, pitch=pitch)] for table in tables if table.rows]
        footnotes = notes(note for table in tables for note in table.notes)
        free_mm = (room - for_text - height([*chain(*numbers), *footnotes], width) - 2) / mm
        if fits := free_mm >= LOWEST_FIGURES_MM:
            break
    initial = initial_forces(analysis, normal_bands=options.normal_bands)
    figures = _figures(analysis, initial, width, min(free_mm if fits else np.inf, HIGHEST_FIGURES_MM), t)
    *tables_before, last = numbers
    return [*above, KeepTogether(figures), *map(KeepTogether, tables_before), KeepTogether([*last, *footnotes])]


def _evidence(analysis: Analysis, summary: SummaryText, t: Translator) -> Block:
    statements = [led_by(each.text, " ".join(each.evidence), SMALL + 0.5) for each in summary.statements]
    findings = " ".join(content.detailed_findings(analysis, t))
    story = [heading(t("pdf.evidence"), 9), *statements, Spacer(0, 3)] if statements else []
    return story + ([heading(t("pdf.findings"), 8), paragraph(findings, SMALL), Spacer(0, 5)] if findings else [])


def _figures(analysis: Analysis, initial: Scene | None, width: float, height_mm: float, t: Translator) -> Block:
    """The initial forces, the loops in space, and the twelve leads."""
    angle = content.measure(analysis, "qrs_t_angle_deg.spatial", t).value if analysis.qrs_t_angle_deg.spatial else ""
    widths = [INITIAL_SHARE * width, SPACE_SHARE * width] if initial else [INITIAL_SHARE * width]
    space = oblique(all_loops(analysis, {}), angle, widths[-1] / mm, height_mm - HEADING_MM, t)
    blocks = [_initial(initial, widths[0], height_mm, t)] if initial else []
    blocks.append([heading(t("pdf.space"), SMALL + 0.5), space])
    widths.append(width - sum(widths) - GAP * len(widths))
    blocks.append([twelve_leads(analysis, widths[-1] / mm, height_mm, t)])
    return [side_by_side(blocks, widths, GAP)]


def _initial(scene: Scene, width: float, height_mm: float, t: Translator) -> Block:
    each = (width + GAP / 2) / len(INITIAL_PLANES) - GAP / 2
    panel_mm = np.array([each / mm, height_mm - HEADING_MM - loops.LINE_MM])
    panels = [[loops.named_panel(scene, plane, panel_mm, t)] for plane in INITIAL_PLANES]
    title = t("content.part_of", whole=t("figure.initial", ms=INITIAL_MS), part=loops.stated_scale(scene, panel_mm, t))
    return [heading(title, SMALL + 0.5), side_by_side(panels, [each] * len(panels), GAP / 2)]


def _across(table: content.Table) -> content.Table:
    """With the leads as columns, as a cart prints its amplitudes."""
    if not table.rows:
        return table
    headings, *lines = zip(table.columns, *(row.cells for row in table.rows), strict=True)
    return replace(table, columns=headings, rows=tuple(content.Row(cells[0], cells) for cells in lines))
