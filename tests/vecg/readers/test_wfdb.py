import io
from datetime import datetime

import numpy as np
import pytest
import wfdb
from scipy.io import savemat

from tests.vecg.readers.checks import ECG, assert_same, changed, codes, peak_mb, refusal
from tests.writers import microvolts, wfdb_files, zip_bytes
from vecg import Patient, read
from vecg.model.leads import LEADS


def edited(old, new, **options):
    files = wfdb_files(ECG, **options)
    assert old.encode() in files["record.hea"]
    return files | {"record.hea": files["record.hea"].replace(old.encode(), new.encode())}


def save(files, folder):
    for name, content in files.items():
        (folder / name).write_bytes(content)


@pytest.mark.parametrize("fmt", ["16", "24", "32", "212", "516"])
def test_what_the_wfdb_package_writes_is_read_whole_and_in_part(fmt, tmp_path):
    layout = {"fmt": [fmt] * 12, "adc_gain": [1000] * 12, "baseline": [-200] * 12, "write_dir": str(tmp_path)}
    wfdb.wrsamp("r", 500, ["mV"] * 12, list(LEADS), d_signal=microvolts(ECG)[1].T - 200, **layout)
    assert_same(read(tmp_path / "r.hea"))
    assert_same(read(tmp_path / "r.hea", start_s=1.002, duration_s=1), samples=slice(501, 1001))


@pytest.mark.parametrize("name", ["record.hea", "record.mat", "record"])
def test_a_record_opens_by_any_of_its_names(name, tmp_path):
    save(wfdb_files(ECG, mat=True), tmp_path)
    assert_same(read(tmp_path / name))


def test_a_zip_may_keep_the_record_in_a_folder_and_in_another_case():
    files = {f"data/set/{name.upper()}": content for name, content in wfdb_files(ECG).items()}
    assert_same(read(zip_bytes(files | {"data/set/RECORD.atr": b"\1\2"})))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1000/mV", "1/µV"),
        ("1000/mV", "1.0e3(0)/mv"),
        ("1000/mV", "1000"),
        (" 500 2000", " 500/1000(0)"),
        ("record 12", "\ufeff# a note\n\nrecord 12"),
        ("\n", "\r\n"),
        (" ", "\t"),
    ],
)
def test_a_header_spelled_otherwise_changes_no_sample(old, new):
    assert_same(read(edited(old, new)))


def test_without_a_baseline_the_converters_zero_is_taken():
    assert_same(read(edited("/mV 16 0", "/mV 16 1000")), changed(lambda lead: lead - 1))


def test_a_missing_gain_or_rate_is_not_passed_over():
    assert codes(read(edited("1000/mV", "0"))) == {"wfdb_gain_assumed"}
    assert refusal(edited(" 500 2000", "")).code == "sampling_rate_needed"


@pytest.mark.parametrize("start", ["10:20:30 02/03/2021", "02-Mar-2021 10:20:30"])
def test_date_age_and_sex_come_from_the_header(start):
    recording = read(edited(" 500 2000", f" 500 2000 {start}", comments=["<age>: 61", "Sex: Female"]))
    assert recording.recorded_at == datetime(2021, 3, 2, 10, 20, 30)
    assert recording.patient == Patient(sex="female", age_years=61)


def test_each_half_of_a_record_asks_for_the_other():
    files = wfdb_files(ECG)
    assert refusal(files["record.hea"]).values == {"names": ("record.dat",)}
    assert refusal(files["record.dat"], name="record.dat").values == {"name": "record.hea"}


def test_an_absent_file_of_frank_leads_costs_only_those():
    files = edited("record 12", "record 15")
    files["record.hea"] += b"".join(b"record.xyz 16 1000 16 0 0 0 0 v%b\n" % axis for axis in (b"x", b"y", b"z"))
    assert_same(read(files), notices=["wfdb_file_skipped"])
    recording = read(files | {"record.xyz": wfdb_files(ECG, ("V1", "V2", "V3"))["record.dat"]})
    np.testing.assert_array_equal(recording.leads_mv["Y"], recording.leads_mv["V2"])


def test_another_records_signal_file_is_noticed():
    other = wfdb_files(changed(lambda lead: -lead))["record.dat"]
    assert codes(read(wfdb_files(ECG) | {"record.dat": other})) == {"checksum_wrong"}


def test_a_header_that_promises_more_than_there_is_costs_nothing():
    files = edited(" 500 2000", " 500 999999999999")
    assert_same(read(files), notices=["file_cut"])
    assert peak_mb(lambda: read(files)) < 2


@pytest.mark.parametrize("place", ["../", "..\\", "{outside}/"])
def test_no_name_in_a_header_or_a_zip_reaches_outside(place, tmp_path):
    inside = tmp_path / "inside"
    inside.mkdir()
    place = place.format(outside=tmp_path.as_posix().replace(" ", "_"))
    files = edited("record.dat", f"{place}record.dat")
    save({"record.dat": files["record.dat"]}, tmp_path)
    save({"record.hea": files["record.hea"]}, inside)
    for source in (inside / "record.hea", zip_bytes({f"{place}record.hea": files["record.hea"]})):
        assert refusal(source).code == "wfdb_signals_missing"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["inside", "record.dat"]


def test_a_mat_file_saved_again_in_a_newer_version_is_refused_rather_than_misread():
    file = io.BytesIO()
    savemat(file, {"val": microvolts(ECG)[1].astype("<i2")})
    assert refusal(wfdb_files(ECG, mat=True) | {"record.mat": file.getvalue()}).code == "unsupported_variant"


def test_a_list_of_segments_is_refused_with_its_cause():
    assert refusal(b"whole/2 12 500 4000\npart_1 2000\npart_2 2000\n").code == "wfdb_segments"


def test_a_time_of_day_alone_is_no_date():
    files = wfdb_files(ECG)
    files["record.hea"] = files["record.hea"].replace(b"\n", b" 10:05:12\n", 1)
    assert read(files).recorded_at is None
