import hashlib
import json
import tempfile
from pathlib import Path

import pytest

from tests.vecg.readers.checks import ECG, SHORT, assert_same, peak_mb, refusal
from tests.writers import FORMATS, csv_bytes, edf_bytes, wfdb_files, xlsx_bytes, zip_bytes
from vecg import Patient, VecgError, analyze, read
from vecg.readers import limits, recording_files, sample

every_format = pytest.mark.parametrize("name", FORMATS)


@every_format
def test_the_format_is_found_from_the_content_and_the_samples_come_back(name):
    recording = read(FORMATS[name](ECG), name="misnamed.pdf")
    assert recording.source.format == name
    assert_same(recording)


@every_format
def test_a_stretch_is_the_same_samples_as_in_the_whole(name, as_child):
    recording = read(FORMATS[name](ECG), start_s=1.25, duration_s=2)
    assert_same(recording, samples=slice(625, 1625))
    assert recording.source.start_s == 1.25
    assert recording.source.total_duration_s == (4.4 if "Philips" in name else 4)


@pytest.mark.parametrize("name", ["EDF+", "BDF+", "WFDB", "DICOM", "CSV", "XLSX"])
def test_one_real_recording_gives_one_angle_in_every_format(name, as_child):
    original, copy = (analyze(item).qrs_t_angle_deg for item in (sample(), read(FORMATS[name](sample()))))
    assert copy.spatial.value == pytest.approx(original.spatial.value, abs=0.5)


@every_format
def test_no_upload_is_left_on_disk_whether_it_is_read_or_refused(name, tmp_path, monkeypatch):
    content = FORMATS[name](SHORT)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    read(content)
    refusal(content[:200] if isinstance(content, bytes) else {"record.hea": content["record.hea"]})
    assert not list(tmp_path.iterdir())


def test_the_sample_is_a_real_ecg_of_nobody():
    recording = sample()
    assert (recording.patient, recording.recorded_at, recording.duration_s) == (Patient(), None, 10)
    assert recording.cart.qt_ms == 368


def test_a_path_and_its_bytes_are_one_source_whose_options_repeat_the_reading(tmp_path):
    content = csv_bytes(ECG, time=None)
    path = tmp_path / "Пациент 1.rec"
    path.write_bytes(content)
    source = read(str(path), sampling_rate_hz=500, start_s=1).source
    assert (source.name, source.sha256) == (path.name, hashlib.sha256(content).hexdigest())
    assert read(content, name=path.name, **json.loads(json.dumps(source.options))).source == source


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        ({}, "empty_file"),
        (b"Dear colleague,\n" * 300, "unknown_format"),
        (b"<html><body>1</body></html>", "unknown_format"),
        (b"<Exam>\n" + b"<Trace>1,2,3,4,5,6,7,8</Trace>\n" * 99 + b"</Exam>", "unknown_xml"),
        ('<?xml version="1.0"?><Exam><Trace>1,2,3'.encode("utf-16"), "unknown_xml"),
        (b"[[1, 2, 3, 4, 5, 6, 7, 8],\n" * 99, "unknown_format"),
        (b"\x1f\x8b\x08" + bytes(50), "other_archive"),
        (bytes(range(256)) * 9, "unknown_format"),
        (zip_bytes({"[Content_Types].xml": b"", "word/document.xml": b""}), "unknown_format"),
        (b"\x89PNG\r\n\x1a\n" + bytes(50), "is_picture"),
        (b"\xff\xd8\xff\xe0", "is_picture"),
        (b"%PDF-1.7\n", "is_picture"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old_workbook"),
        (zip_bytes({"a.zip": zip_bytes({"a.edf": b"0"})}), "nested_zip"),
        (zip_bytes({"a.edf": b"0", "b.edf": b"0"}), "several_recordings"),
        ({"a/ecg.edf": b"0", "b/ecg.edf": b"1"}, "several_recordings"),
        (wfdb_files(SHORT, name="a") | wfdb_files(SHORT, name="b"), "several_recordings"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_recording_is_refused_with_its_cause(content, code):
    assert refusal(content).code == code


def test_a_path_that_is_no_file_is_refused_with_its_cause(tmp_path):
    assert refusal(tmp_path / "absent.edf").code == "file_not_found"
    assert refusal(tmp_path).code == "is_folder"


@pytest.mark.parametrize("writer", [edf_bytes, xlsx_bytes])
def test_a_zip_may_hold_any_format_among_clutter(writer):
    archive = zip_bytes({"visit/ecg": writer(SHORT), "__MACOSX/._ecg": b"\0", "README.txt": b"Hello", "a.png": b"1"})
    assert_same(read(archive), SHORT)


def test_a_file_past_the_limit_is_refused_without_being_loaded(tmp_path):
    path = tmp_path / "huge.edf"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert refusal(path).code == "file_too_large"
    assert peak_mb(lambda: refusal(path)) < 1


@pytest.mark.parametrize(("claimed", "code"), [(2**30, "file_too_large"), (10, "damaged_file")])
def test_a_zip_is_never_unpacked_past_the_limit_or_past_its_own_claim(claimed, code):
    archive = bytearray(zip_bytes({"a.edf": bytes(20 * 2**20)}))
    at = archive.index(b"PK\x01\x02") + 24
    archive[at : at + 4] = claimed.to_bytes(4, "little")
    assert refusal(archive).code == code
    assert peak_mb(lambda: refusal(archive)) < 1


def test_the_signal_files_of_a_header_are_no_recordings_of_their_own():
    names = [
        "1.hea",
        "1.dat",
        "1.atr",
        "1.edf",
        "2.HEA",
        "2.mat",
        "3.dat",
        "IM0001",
        ".DS_Store",
        "RECORDS",
        "expected.json",
        "scan.png",
    ]
    assert [path.name for path in recording_files(map(Path, names))] == ["1.hea", "1.edf", "2.HEA", "3.dat", "IM0001"]


def test_carts_files_give_what_they_themselves_store(shared_data):
    for name, stored in json.loads((shared_data / "carts" / "expected.json").read_text()).items():
        try:
            recording = read(shared_data / "carts" / name, sampling_rate_hz=500)
        except VecgError as error:
            assert stored["refuse"] in error.values["missing"]
            continue
        found = {"fs": recording.sampling_rate_hz, "ptp_II_mv": recording.range_mv["II"]}
        if cart := recording.cart:
            found |= {"hr": cart.heart_rate_bpm, "qrs_axis": cart.qrs_axis_deg, **vars(cart)}
        for key in stored.keys() - {"args", "flag", "refuse"}:
            assert found[key] == pytest.approx(stored[key], abs=0.001), (name, key)
