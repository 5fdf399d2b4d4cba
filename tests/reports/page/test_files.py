"""Uploads: bad files, files that leave a question open, long ones, and one after another."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

import vecg
from tests.browser.recordings import WIDE_ANGLE, first_patient
from tests.reports.page.app import App
from tests.writers import csv_bytes, edf_bytes, wfdb_files
from vecg.model.leads import INDEPENDENT_LEADS
from vecg.synthetic import NORMAL, beat_times_ms, synthesize

NORMAL_ANGLE = pytest.approx(NORMAL.spatial_angle_deg, abs=3)


def flat():
    recording = synthesize()
    noise = np.random.default_rng(0).normal(0, 0.002, 5000) + np.linspace(-0.5, 0.5, 5000)
    return edf_bytes(replace(recording, leads_mv=dict.fromkeys(recording.leads_mv, noise)))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"\x00\x01 not a recording", "not an ECG file"),
        (lambda: edf_bytes(synthesize(), ["I", "II", "V1"]), "V2, V3, V4, V5, V6"),
        (flat, "No heartbeats"),
    ],
)
def test_a_bad_file_gets_its_cause_and_no_results(make, cause):
    app = App({"bad.edf": make()})
    assert cause in app.errors[0]
    assert app.angle is None


@pytest.mark.parametrize("make", [lambda: b"", flat])
def test_a_wrong_file_does_not_cost_the_work_on_the_one_before(make):
    app = App({"first.edf": first_patient()})
    app["Conclusion (unconfirmed)"] = "My words"
    app.upload({"wrong.edf": make()})
    assert app.angle is None and "My words" not in app.text
    app.follow("First Patient")
    assert app["Conclusion (unconfirmed)"] == "My words"


def test_the_session_lets_go_of_a_patient_who_is_closed():
    app = App({"first.edf": first_patient()})
    recording = weakref.ref(app.session.case.recording)
    app.test.session_state["case.anything"] = "of another section"
    app.click("Close")
    app.run()
    gc.collect()
    assert recording() is None
    assert "case.anything" not in app.test.session_state


def test_streamlits_own_copy_of_an_upload_is_freed(monkeypatch):
    held = []
    remove = MemoryUploadedFileManager.remove_file

    def watched(manager, session, file):
        remove(manager, session, file)
        held.append(manager.get_files(session, [file]))

    monkeypatch.setattr(MemoryUploadedFileManager, "remove_file", watched)
    assert App({"first.edf": first_patient()}).angle == NORMAL_ANGLE
    assert held == [[]]


def test_the_files_of_a_wfdb_record_may_come_together_or_one_at_a_time():
    files = wfdb_files(synthesize())
    assert App(files).angle == NORMAL_ANGLE
    app = App({"record.hea": files["record.hea"]})
    assert "record.dat" in app.errors[0]
    app.upload({"record.dat": files["record.dat"]})
    assert (app.angle, app.rows) == (NORMAL_ANGLE, [])


def test_a_table_without_a_rate_asks_for_it_and_asks_again_for_the_next_one():
    table = csv_bytes(synthesize(), time=None)
    app = App({"one.csv": table})
    assert "sampling rate" in app.errors[0]
    for rate_hz in (5.0, 500.0):
        app["Sampling rate, Hz"] = rate_hz
        app.click("Read the file")
        assert bool(app.errors) == (rate_hz == 5)
    assert app.analysis.heart_rate_bpm.mean == pytest.approx(60, abs=0.5)

    app.upload({"two.csv": table})
    assert app.angle is None and app["Sampling rate, Hz"] is None


def test_channels_with_unknown_names_are_assigned_in_the_form():
    labels = ["I", "II", *(f"wire {letter}" for letter in "abcdef")]
    app = App({"wires.edf": edf_bytes(synthesize(), INDEPENDENT_LEADS, labels=labels)})
    assert (app["I"], app["V1"]) == ("I", None)
    for lead, label in zip(INDEPENDENT_LEADS[2:], labels[2:], strict=True):
        app[lead] = label
    app.click("Read the file")
    assert app.angle == NORMAL_ANGLE


def test_a_unit_that_was_assumed_can_be_overruled():
    app = App({"blank.edf": edf_bytes(synthesize(), unit_text="")})
    assert "assumed" in app.warnings
    app["Unit of the values"] = "mV"
    app.click("Read the file")
    assert "entered by hand" in app.warnings


def test_another_stretch_of_a_long_recording_is_measured_and_forgets_what_was_set_on_the_last():
    beats = [(ms, NORMAL if ms < 40_000 else WIDE_ANGLE) for ms in beat_times_ms(duration_s=60)]
    app = App({"long.edf": edf_bytes(synthesize(beats=beats, duration_s=60))})
    assert app.angle == NORMAL_ANGLE
    app["Rhythm"] = "fibrillation"
    app["Beat"] = "one"
    app["Beat number"] = 35
    assert app["Part of the recording shown"] == 3

    app["Start, s"] = 900
    app.click("Analyse this stretch")
    assert "earlier start" in app.errors[0]
    app["Start, s"] = 45
    app["Length, s (up to 300)"] = 10
    app.click("Analyse this stretch")
    assert (app["Beat"], app["Rhythm"]) == ("median", "")
    assert app.angle == pytest.approx(WIDE_ANGLE.spatial_angle_deg, abs=3)


def test_filters_stay_for_the_next_patient_but_not_frank_leads_that_the_file_lacks():
    app = App(wfdb_files(synthesize(frank_leads=True)))
    app["Adjust"] = True
    app["Transform"] = "frank"
    app["Mains hum"] = "60"
    app.upload({"first.edf": first_patient()})
    assert (app.analysis.settings.transform, app.analysis.settings.mains) == ("kors", "60")


def test_markup_in_a_file_stays_text():
    app = App({"<i>.edf": first_patient()})
    app["Patient"] = "<img src=x>"
    assert "<img src=x" not in app.markup and "<i>.edf" not in app.markup
    assert "<img src=x>" in app.text
    app.upload({"a.edf": edf_bytes(synthesize(), ["I"], labels=["![a](b)"])})
    assert r"\!\[a\]\(b\)" in app.test.error[0].value


def test_a_bug_of_ours_is_a_message_and_the_next_file_works(monkeypatch):
    app = App()
    with monkeypatch.context() as patch:
        patch.delenv("VECG_DEBUG", raising=False)
        patch.setattr(vecg, "analyze", lambda *_: 1 / 0)
        app.test.file_uploader[0].upload("first.edf", first_patient()).run()
    assert app.errors and not app.test.exception
    app.upload({"first.edf": first_patient()})
    assert app.angle == NORMAL_ANGLE
