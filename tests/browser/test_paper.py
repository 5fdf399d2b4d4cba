"""A picture of ECG paper in the same upload box."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from benchmarks.paper_pages import Form, page_pdf
from tests.vecg.paper.pages import HEART, PX_PER_MM, STRIP, encoded, page, strip_pixels, twelve_leads, x_px
from vecg.model.leads import LEADS
from vecg.synthetic import NORMAL, synthesize


def drag(doctor, tool, left, top, right, bottom):
    """From corner to corner, in pixels of the picture."""
    doctor.choose(tool)
    expect(doctor.page.locator(".js-plotly-plot .draglayer.cursor-crosshair")).to_be_visible()
    doctor.page.wait_for_function("document.querySelector('.js-plotly-plot')?.layout?.dragmode === 'select'")
    doctor.settle()
    chart = doctor.page.locator(".js-plotly-plot").first
    chart.scroll_into_view_if_needed()
    start, end = chart.evaluate(
        """(chart, corners) => {
            const {xaxis, yaxis} = chart._fullLayout, frame = chart.getBoundingClientRect();
            const left = frame.x + xaxis._offset, top = frame.y + yaxis._offset;
            return corners.map(([x, y]) => [left + xaxis.l2p(x), top + yaxis.l2p(y)]);
        }""",
        [[left, top], [right, bottom]],
    )
    doctor.page.mouse.move(*start)
    doctor.page.mouse.down()
    doctor.page.mouse.move(*end, steps=6)
    doctor.page.mouse.up()


def mean_rate(doctor):
    return doctor.row("Mean").last


def test_a_page_gives_loops_and_a_report_that_says_it_is_from_paper(visit):
    doctor = visit()
    doctor.open("page.png", page())
    assert float(doctor.angle.inner_text().rstrip("°")) == pytest.approx(HEART.spatial_angle_deg, abs=4)
    expect(doctor.alerts.filter(has_text="read from a picture of the paper")).to_be_visible()
    expect(doctor.row("Layout")).to_contain_text("3 × 4")

    doctor.choose("strip")
    expect(doctor.button("Heart rate, JSON")).to_be_visible()
    expect(doctor.angle).to_have_count(0)

    doctor.choose("3 × 4")
    expect(doctor.angle).to_be_visible()
    doctor.settle()
    assert "picture of ECG paper" in doctor.pdf_text()


def test_the_doctor_marks_a_square_draws_a_box_and_sets_the_speed(visit):
    beats = [(time_ms, NORMAL) for time_ms in (500, 1000, 1500, 2500, 3500, 4500)]
    doctor = visit()
    doctor.upload(
        {"strip.png": encoded(strip_pixels(synthesize(beats=beats, duration_s=5), replace(STRIP, grid=None)))}
    )
    expect(doctor.alerts).to_contain_text("mark one 5 × 5 mm square")

    drag(doctor, "Mark a 5 × 5 mm square", 200, 40, 200 + 5 * PX_PER_MM, 40 + 5 * PX_PER_MM)
    expect(mean_rate(doctor)).to_be_visible()
    whole = mean_rate(doctor).inner_text()
    assert float(whole.split()[0]) == pytest.approx(75, abs=3)

    drag(doctor, "Choose a stretch", x_px(2), 30, x_px(5), 250)
    expect(mean_rate(doctor)).not_to_have_text(whole)
    boxed = mean_rate(doctor).inner_text()
    assert float(boxed.split()[0]) == pytest.approx(60, abs=3)

    doctor.choose("50")
    expect(mean_rate(doctor)).not_to_have_text(boxed)
    assert float(mean_rate(doctor).inner_text().split()[0]) == pytest.approx(120, abs=6)


def test_the_doctor_adds_the_chest_leads_and_corrects_the_order(visit):
    limbs, chest = (page_pdf(twelve_leads(), Form(layout="strip", strips=leads)) for leads in (LEADS[:6], LEADS[6:]))
    doctor = visit()
    doctor.upload({"limbs.pdf": limbs})
    expect(doctor.page.get_by_text("Add the pictures that hold the other leads").first).to_be_visible()
    adding = doctor.page.locator('[class*="paper-more"] input[type=file]')
    adding.set_input_files({"name": "chest.pdf", "mimeType": "application/pdf", "buffer": chest})
    expect(doctor.angle).to_be_visible()
    assert float(doctor.angle.inner_text().rstrip("°")) == pytest.approx(HEART.spatial_angle_deg, abs=2)

    doctor.choose("Cabrera")
    expect(doctor.alerts.filter(has_text="Einthoven")).to_be_visible()
    doctor.choose("Enter")
    expect(doctor.page.get_by_role("combobox", name="Row 12")).to_be_visible()
