import io
import subprocess
import sys
from datetime import date, datetime

import edfio
import numpy as np
import pytest

from tests.vecg.readers.checks import ECG, assert_same, codes, peak_mb, refusal
from tests.writers import bdf_bytes, edf_bytes
from vecg import Patient, analyze, read
from vecg.model.leads import LEADS
from vecg.synthetic import synthesize

HEADER_BYTES = 256 * 14


def test_a_file_from_another_writer_is_read_past_its_extra_channels_and_annotations():
    signals = [edfio.EdfSignal(np.arange(4.0), 1, label="SpO2", physical_dimension="%")]
    signals += [edfio.EdfSignal(ECG.leads_mv[name], 500, label=name, physical_dimension="mV") for name in LEADS[::-1]]
    signals += [edfio.EdfSignal(np.arange(8000.0), 2000, label="Status")]
    file = io.BytesIO()
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(file)
    assert_same(read(file.getvalue().replace(b"note", "боль".encode("cp1251"))))


@pytest.mark.parametrize(
    ("unit", "text", "encoding"),
    [
        *(("mV", text, "cp1251") for text in ("mv", "MV", "mV\0\0\0", "мВ", "mVolt")),
        *(("uV", text, "utf-8") for text in ("uv", "µV", "μV", "мкВ", "mkV", "microV")),
        *(("uV", text, code) for text, code in (("µV", "latin-1"), ("мкВ", "cp1251"), ("μV", "shift_jis"))),
        ("V", "В", "cp1251"),
    ],
)
def test_a_unit_is_understood_in_any_spelling_and_encoding(unit, text, encoding):
    assert_same(read(edf_bytes(ECG, unit=unit, unit_text=text, encoding=encoding)))


@pytest.mark.parametrize(
    "head",
    [
        {"physical_min": "-32,0", "physical_max": "32,0", "duration": "1,0"},
        {"records": -1},
        {"records": ""},
        {"header_bytes": 256},
        {"record_s": 0.002},
        {"record_s": 4},
        {"date": "??", "time": "", "recording_id": ""},
    ],
    ids=str,
)
def test_an_odd_header_changes_no_sample(head):
    assert_same(read(edf_bytes(ECG, **head)))


@pytest.mark.parametrize(
    ("text", "encoding", "patient"),
    [
        ("7 M 01-JAN-1970 Тестовый_Пациент", "cp1251", Patient("Тестовый Пациент", "7", "male", date(1970, 1, 1))),
        ("7 Ж 31.12.1950 Тестовый Пациент", "utf-8", Patient("Тестовый Пациент", "7", "female", date(1950, 12, 31))),
        ("X X X Tést_Pätient", "latin-1", Patient("Tést Pätient")),
        ("Тестовый Пациент", "cp866", Patient("Тестовый Пациент")),
        ("Test_P_Q_F_02.03.1960_", "ascii", Patient("Test P Q", None, "female", date(1960, 3, 2))),
        ("Patient M Test 12", "ascii", Patient("Patient M Test 12")),
        ("X X X X a=b=c", "ascii", Patient()),
    ],
)
def test_the_patient_is_read_as_carts_write_them(text, encoding, patient):
    assert read(edf_bytes(ECG, patient=text, encoding=encoding)).patient == patient


@pytest.mark.parametrize(
    ("head", "start"),
    [
        ({}, datetime(2021, 3, 2, 10, 20, 30)),
        ({"recording_id": "", "date": "09/08/11", "time": "10:15:61"}, datetime(2011, 8, 9, 10, 15)),
        ({"recording_id": "", "date": "09.08.99", "time": "25.00.00"}, datetime(1999, 8, 9)),
        ({"recording_id": "", "date": "31.02.11"}, None),
        ({"recording_id": "Startdate X X X X"}, None),
    ],
)
def test_the_date_is_right_or_absent(head, start):
    assert read(edf_bytes(ECG, **head)).recorded_at == start


def test_the_device_comes_from_the_recording_field():
    assert read(edf_bytes(ECG)).device == "Test Cart"


def test_slower_leads_are_brought_to_the_rate_of_the_others():
    recording = read(edf_bytes(ECG, steps={"V5": 2, "V6": 2}), start_s=0.502, duration_s=3)
    assert codes(recording) == {"leads_resampled"}
    np.testing.assert_allclose(recording.leads_mv["V5"], ECG.leads_mv["V5"][251:1751], atol=0.02)


@pytest.mark.parametrize(("record_s", "lost_bytes", "held"), [(1, 5000, 1500), (4, 1030, 1500), (1, 10, 2000)])
def test_a_cut_file_gives_what_all_its_leads_hold(record_s, lost_bytes, held):
    recording = read(edf_bytes(ECG, record_s=record_s)[:-lost_bytes])
    assert_same(recording, samples=slice(held), notices=["file_cut"] * (held < 2000))


def test_a_header_that_promises_years_costs_nothing():
    content = edf_bytes(ECG, records=99_999_999)
    assert_same(read(content), notices=["file_cut"])
    assert peak_mb(lambda: read(content)) < 2


def test_records_past_the_stated_count_are_not_read_in_silence():
    assert_same(read(edf_bytes(ECG, records=3)), samples=slice(1500), notices=["surplus_data"])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (edf_bytes(ECG)[:HEADER_BYTES], "no_samples"),
        (edf_bytes(ECG)[:1000], "damaged_file"),
        (edf_bytes(ECG, signals=9999), "too_many_channels"),
        (edf_bytes(ECG, physical_min=1, physical_max=1), "uncalibrated_channel"),
        (edf_bytes(ECG, duration=0), "sampling_rate_needed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_header_that_cannot_be_used_is_refused_with_its_cause(content, code):
    assert refusal(content).code == code


@pytest.mark.parametrize("writer", [edf_bytes, bdf_bytes])
def test_pauses_are_found_in_the_whole_and_in_a_stretch(writer):
    content = writer(ECG, onsets_s=[0.25, 1.25, 60, 61])
    assert_same(read(content), notices=["recording_paused"])
    assert read(content).gaps == (1000,)
    assert read(content, start_s=1.5).gaps == (250,)
    assert read(content, start_s=2).gaps == read(content, duration_s=2).gaps == ()


def test_no_rr_interval_spans_a_pause():
    # At 80 a minute, the beats on either side of a missing second would seem 500 ms apart.
    whole = edf_bytes(synthesize(rate_bpm=80, duration_s=12), onsets_s=list(range(12)), records=11)
    size = (len(whole) - HEADER_BYTES) // 12
    rate = analyze(read(whole[: HEADER_BYTES + 6 * size] + whole[HEADER_BYTES + 7 * size :])).heart_rate_bpm
    assert (rate.min, rate.max) == pytest.approx((80, 80), abs=1)


def test_a_stretch_of_an_hour_costs_only_its_own_memory():
    content = edf_bytes(ECG, records=-1)
    hour = content + content[HEADER_BYTES:] * 899
    stretch_mb = 12 * 60 * 500 * 8 / 2**20
    assert peak_mb(lambda: read(hour, start_s=3000, duration_s=60)) < 3 * stretch_mb


def test_reading_an_edf_imports_no_other_formats_reader(tmp_path):
    path = tmp_path / "a.edf"
    path.write_bytes(edf_bytes(ECG))
    program = "import sys, vecg; vecg.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program, path], check=True, capture_output=True, text=True).stdout
    formats = {name.split(".")[3] for name in loaded.split() if name.startswith("vecg.readers.formats.")}
    assert {name for name in formats if not name.startswith("report")} == {"edf"}
