"""The validation command, on small folders laid out as the public downloads are."""

from dataclasses import replace

import numpy as np
import pytest
import wfdb

from benchmarks import validation
from benchmarks.ludb import read_ludb
from tests.hearts import LEFT_BUNDLE_BLOCK, PACED
from vecg.model.leads import FRANK_LEADS, LEADS, stack
from vecg.synthetic import NORMAL, beat_times_ms, synthesize

# How much earlier each lead's cardiologist puts an onset, and how much later an end. The fourth outermost is 0.
SPREAD_MS = (20, 12, 4, 0, 0, -2, -2, -4, -4, -6, -8, -10)


def write_ludb(folder, name, heart, comments=()):
    counts = np.round(stack(synthesize(heart, duration_s=6).leads_mv, LEADS).T * 1000).astype(int)
    leads, gains = [lead.lower() for lead in LEADS], np.ptp(counts, axis=0).tolist()
    options = {"fmt": ["16"] * 12, "adc_gain": gains, "baseline": [3] * 12, "comments": list(comments)}
    wfdb.wrsamp(name, 500, ["mV"] * 12, leads, d_signal=counts, write_dir=str(folder), **options)
    for lead, spread_ms in zip(leads, SPREAD_MS, strict=True):
        marks = []
        for at_ms in beat_times_ms(duration_s=6)[1:-1]:
            for wave, symbol in (("p", "p"), ("qrs", "N"), ("t", "t")):
                if getattr(heart, wave):
                    onset_ms, end_ms = heart.span_ms(wave)
                    onset_ms = max(onset_ms, 140) if wave == "t" else onset_ms
                    times_ms = (onset_ms - spread_ms, (onset_ms + end_ms) / 2, end_ms + spread_ms)
                    marks += zip((round((at_ms + ms) / 2) for ms in times_ms), ("(", symbol, ")"), strict=True)
        at, symbols = zip(*marks, strict=True)
        # The library writes only extensions of letters.
        wfdb.wrann(name, "marks", np.array(at), list(symbols), write_dir=str(folder))
        (folder / f"{name}.marks").rename(folder / f"{name}.{lead}")


@pytest.fixture(scope="module")
def ludb(tmp_path_factory):
    data = tmp_path_factory.mktemp("ludb") / "data"
    data.mkdir()
    write_ludb(data, "2", NORMAL)
    write_ludb(data, "10", PACED, ["<diagnoses>:", "UNIpolar ventricular pacing."])
    return data.parent


def test_the_references_are_the_true_intervals_and_angles(ludb):
    normal, paced = read_ludb(ludb)
    assert [normal.interval_ms(name) for name in ("p", "pr", "qrs", "qt")] == [104, 160, 96, 390]
    assert normal.spatial_angle_deg == pytest.approx(NORMAL.spatial_angle_deg, abs=1)
    assert paced.paced and np.isnan(paced.interval_ms("pr"))
    assert paced.spatial_angle_deg == pytest.approx(PACED.spatial_angle_deg, abs=1)


def test_the_headers_scaling_of_every_lead_to_1_mv_is_undone(ludb):
    assert read_ludb(ludb)[0].recording.range_mv == pytest.approx(synthesize(duration_s=6).range_mv, abs=0.002)


def test_the_command_prints_the_ludb_tables(ludb, capsys):
    validation.main(["--ludb", str(ludb)])
    printed = capsys.readouterr().out
    assert "8 marked, sensitivity 100.00%" in printed and "qrs: measured in 2 of 2" in printed
    assert "flat_lead: detected in 2 of 2; false alarms: 0" in printed


def test_a_record_that_cannot_be_measured_counts_as_an_error_and_does_not_stop_the_run(ludb, capsys):
    records = read_ludb(ludb)
    flat = replace(records[1].recording, leads_mv=dict.fromkeys(LEADS, np.zeros(3000)))
    analyses = [validation.analysis_or_none(one) for one in (records[0].recording, flat)]
    validation.beat_figures(analyses, records)
    validation.agreement(analyses, records)
    printed = capsys.readouterr().out
    assert "sensitivity 50.00%" in printed and "qrs: measured in 1 of 2" in printed


def test_the_command_compares_the_transforms_with_measured_frank_leads(tmp_path, capsys):
    (patient := tmp_path / "patient001").mkdir()
    signals = stack(synthesize(frank_leads=True, duration_s=12).leads_mv, LEADS + FRANK_LEADS).T
    names = [*(lead.lower() for lead in LEADS), "vx", "vy", "vz"]
    # As published: the Frank leads in a file of their own, and a gain with no unit.
    counts, suffixes = np.round(signals * 2000).astype("<i2"), ["dat"] * 12 + ["xyz"] * 3
    counts[:, :12].tofile(patient / "s0010_re.dat")
    counts[:, 12:].tofile(patient / "s0010_re.xyz")
    lines = [f"s0010_re.{suffix} 16 2000 16 0 0 0 0 {name}" for suffix, name in zip(suffixes, names, strict=True)]
    (patient / "s0010_re.hea").write_text("\n".join([f"s0010_re 15 500 {len(counts)}", *lines, "", "# age: 81", ""]))
    validation.main(["--frank", str(tmp_path)])
    assert "kors against Frank, 1 records: median 0." in capsys.readouterr().out


def test_the_command_prints_the_ptbxl_tables(tmp_path, capsys):
    rows = ["ecg_id,patient_id,age,sex,report,scp_codes,infarction_stadium1,strat_fold,filename_lr,filename_hr"]
    for number, (heart, label) in enumerate([(NORMAL, "NORM"), (LEFT_BUNDLE_BLOCK, "CLBBB")], 1):
        paths = {100: f"records100/00000/0000{number}_lr", 500: f"records500/00000/0000{number}_hr"}
        for rate_hz, path in paths.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            signals = stack(synthesize(heart, sampling_rate_hz=rate_hz).leads_mv, LEADS).T
            options = {"p_signal": signals, "fmt": ["16"] * 12, "write_dir": str((tmp_path / path).parent)}
            wfdb.wrsamp((tmp_path / path).name, rate_hz, ["mV"] * 12, [lead.upper() for lead in LEADS], **options)
        rows.append(
            f"{number},{number}.0,60.0,0,sinus,\"{{'{label}': 100.0, 'SR': 0.0}}\",,10,{paths[100]},{paths[500]}"
        )
    (tmp_path / "ptbxl_database.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    validation.main(["--ptbxl", str(tmp_path)])
    printed = capsys.readouterr().out
    assert "PTB-XL, fold 10: 2 adults" in printed and "| `lbbb` | 1 |" in printed


@pytest.mark.parametrize("flag", ["--ludb", "--frank", "--ptbxl"])
def test_a_folder_without_the_records_is_refused(tmp_path, flag):
    with pytest.raises(SystemExit, match="holds no"):
        validation.main([flag, str(tmp_path)])
