from dataclasses import replace
from datetime import date

import pytest

from reports.content import circumstances
from reports.locale import Translator
from vecg import Patient, analyze
from vecg.model.recording import Acquisition
from vecg.synthetic import synthesize

ECG = synthesize(duration_s=4)
EN, RU = Translator("en"), Translator("ru")


def facts(table):
    return {row.key: row.cells[1] for row in table.rows}


@pytest.mark.parametrize(
    ("years", "text"),
    [
        (0.0, "under 1 day"),
        (0.0027, "1 day"),
        (0.0548, "20 days"),
        (0.5833, "7 months"),
        (1, "1 year"),
        (1.5, "18 months"),
        (2.9, "2 years"),
    ],
)
def test_an_infants_age_is_given_in_days_or_months(years, text):
    assert facts(circumstances.patient(replace(ECG, patient=Patient(age_years=years)), EN))["age"] == text


def test_an_age_counted_up_to_today_is_marked():
    child = replace(ECG, patient=Patient(birth_date=date(2021, 4, 3)), recorded_at=None, read_on=date(2026, 6, 1))
    assert facts(circumstances.patient(child, EN))["age"] == "at most 5 years"


def test_what_the_cart_states_is_printed_and_nothing_else():
    stated = Acquisition(
        high_pass_hz=0.5, low_pass_hz=40, notch_hz=50, pacemaker=True, electrode_placement="mason_likar"
    )
    recording = replace(ECG, acquisition=stated)
    rows = facts(circumstances.recording(recording, RU))
    assert rows["cart_filters"] == "0,5–40 Гц, сетевой 50 Гц"
    assert "Mason-Likar" in rows["electrodes"]
    assert "pacemaker" in facts(circumstances.patient(recording, EN))
    assert not {"cart_filters", "electrodes"} & facts(circumstances.recording(ECG, EN)).keys()


def test_a_rhythm_and_beats_set_by_hand_are_printed():
    analysis = analyze(ECG)
    chosen = replace(analysis.settings, rhythm="flutter", beat_labels=((4, "noisy"), (3, "ventricular"), (1, "noisy")))
    rows = facts(circumstances.settings(replace(analysis, settings=chosen), EN))
    assert (rows["rhythm"], rows["beat_labels"]) == ("atrial flutter", "noisy: no. 1, 4; ventricular: no. 3")
