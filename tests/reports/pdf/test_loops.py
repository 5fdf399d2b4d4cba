"""Each panel's scale is measured on the paper, from the drawing operators in the PDF itself."""

import re
from functools import cache

import numpy as np
import pytest

from reports.content.normal import loops_legend
from reports.drawing.normal import normal_loops
from reports.drawing.style import WAVE_COLOURS
from reports.locale import Translator
from reports.pdf import ReportOptions, render
from reports.pdf.beat import LEAD_TRACE, XYZ_TRACE
from reports.pdf.loops import STROKES
from reports.pdf.text import paler
from tests.pdfs import page_texts, stroked_lines
from tests.reports.analyses import normal
from vecg.loops.planes import project
from vecg.model.leads import LEADS
from vecg.model.measures import PLANES


@cache
def report(**options):
    return render(normal(), ReportOptions(**options))


def curves(pdf, colour, page=0):
    return [points for stroke, points in stroked_lines(pdf, page) if stroke == colour and len(points) > 10]


def main_scale(pdf):
    return float(re.search(r"([\d.]+) mm/mV; a square", page_texts(pdf)[0])[1])


def assert_drawn(lines, wave, scales):
    for plane, line, scale in zip(PLANES, lines, scales, strict=True):
        expected = scale * project(getattr(normal().loops, wave).points_mv, plane)
        np.testing.assert_allclose(line - line[0], expected - expected[0], atol=0.02)


@pytest.mark.parametrize("options", [{}, {"paper": "Letter", "normal_bands": False}, {"magnification": 4}], ids=str)
def test_every_panel_is_drawn_at_the_scale_that_it_states(options):
    pdf, times = report(**options), options.get("magnification", 1)
    assert_drawn(curves(pdf, STROKES["qrs"].colour), "qrs", [main_scale(pdf)] * 3)
    for wave in ("t", "p"):
        lines = curves(pdf, STROKES[wave].colour)
        assert_drawn(lines[:3], wave, [times * main_scale(pdf)] * 3)
        stated = [float(scale) for scale in re.findall(rf"\b{wave.upper()} loop ([\d.]+) mm/mV", page_texts(pdf)[0])]
        assert_drawn(lines[3:], wave, stated)
        assert min(stated) > main_scale(pdf)
        assert max(np.ptp(line, axis=0).max() for line in lines[3:]) > 10
    assert ("T ×4 P ×4" in page_texts(pdf)[0]) == (times == 4)


def test_normal_loops_lie_behind_the_patients_at_the_same_scale_and_origin():
    pdf, typical = report(), normal_loops(normal())["qrs"]
    behind = curves(pdf, paler(WAVE_COLOURS["qrs"]))
    for at, (plane, own) in enumerate(zip(PLANES, curves(pdf, STROKES["qrs"].colour), strict=True)):
        origin = own[0] - main_scale(pdf) * project(normal().loops.qrs.points_mv[0], plane)
        np.testing.assert_allclose(behind[2 * at], origin + main_scale(pdf) * typical[plane].typical_mv, atol=0.02)
        np.testing.assert_allclose(behind[2 * at + 1], origin + main_scale(pdf) * typical[plane].sector_mv, atol=0.02)
    assert loops_legend(normal(), Translator()) in page_texts(pdf)[0]


def test_normal_bands_can_be_switched_off():
    pdf = report(paper="Letter", normal_bands=False)
    assert not any(curves(pdf, paler(colour)) for colour in WAVE_COLOURS.values())
    assert loops_legend(normal(), Translator()) not in page_texts(pdf)[0]


@pytest.mark.parametrize(("page", "colour"), [(0, XYZ_TRACE.colour), (2, LEAD_TRACE.colour)], ids=["xyz", "12 leads"])
def test_the_measured_beat_is_drawn_at_the_speed_and_gain_that_it_states(page, colour):
    waveform = normal().waveform
    leads = waveform.xyz_mv.T if page == 0 else [waveform.leads_mv[lead] for lead in LEADS]
    speed, gain = map(float, re.search(r"([\d.]+) mm/s, ([\d.]+) mm/mV", page_texts(report())[page]).groups())
    lines = curves(report(), colour, page)
    assert [np.ptp(line[:, 1]) for line in lines] == pytest.approx([gain * np.ptp(mv) for mv in leads], abs=0.1)
    # From the lowest to the highest point of the tallest lead.
    tallest = np.ptp(leads, axis=1).argmax()
    (x, y), mv = lines[tallest].T, leads[tallest]
    apart_s = (waveform.time_ms[mv.argmax()] - waveform.time_ms[mv.argmin()]) / 1000
    assert x[y.argmax()] - x[y.argmin()] == pytest.approx(speed * apart_s, abs=0.02)


def test_the_initial_forces_are_enlarged_on_page_three_at_the_scale_that_is_stated():
    scale = float(re.search(r"([\d.]+) mm/mV; a square", page_texts(report())[2])[1])
    at_30_ms = np.array(normal().vectors.qrs_30_vector_mv.xyz) - normal().loops.qrs.points_mv[0]
    for plane, line in zip(("frontal", "horizontal"), curves(report(), STROKES["qrs"].colour, 2)[:2], strict=True):
        np.testing.assert_allclose(line[-1] - line[0], scale * project(at_30_ms, plane), atol=0.05)
    assert scale > main_scale(report())
