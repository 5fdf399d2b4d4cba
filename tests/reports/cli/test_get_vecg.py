import re
import shlex
import sys
import webbrowser
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import plotly.graph_objects as go
import pytest
from click.testing import CliRunner

import vecg
from reports.cli import get_vecg_plots
from reports.cli.get_vecg import command
from tests.writers import edf_bytes
from vecg.methods.classic import marking
from vecg.synthetic import synthesize

EDF = edf_bytes(synthesize())


@pytest.fixture(autouse=True)
def browser(tmp_path, monkeypatch):
    """Each test runs in its own folder, with the file in both places where the examples expect it."""
    monkeypatch.chdir(tmp_path)
    Path("Data_VECG").mkdir()
    for path in ("ECG_1.edf", "Data_VECG/ECG_1.edf"):
        Path(path).write_bytes(EDF)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(webbrowser, "open", Mock())
    return webbrowser.open


def get_vecg(line):
    return CliRunner().invoke(command, shlex.split(line), catch_exceptions=False)


def made():
    return {path.as_posix() for path in Path().rglob("*") if path.is_file() and path.suffix != ".edf"}


def headings(path):
    return re.findall("<h2>(.*?)</h2>", Path(path).read_text(encoding="utf-8"))


def test_the_defaults_are_the_originals():
    on = ["mean_filter", "plot_3d", "qrs_loop_area", "count_qrst_angle"]
    off = ["filt", "show_ecg", "show_detected_pqrst", "t_loop_area", "save_images", "save_coord", "cancel_showing"]
    off += ["show_log_loop_area", "show_log_qrst_angle", "show_log_scaling"]
    expected = {"n_term_start": 3, "n_term_finish": None, "f_sreza": 0.7, "f_sampling": 1500}
    expected |= dict.fromkeys(on, True) | dict.fromkeys(off, False)
    parsed = command.make_context("get_VECG", ["--data_edf=a"]).params
    assert {name: parsed[name] for name in expected} == expected


def test_the_example_with_a_range_and_a_windows_path_draws_one_page_that_needs_no_network():
    result = get_vecg(
        r'--data_edf="Data_VECG\ECG_1.edf" --n_term_start=2 --n_term_finish=6 --filt=True --f_sreza=0.5 '
        "--f_sampling=2000 --show_detected_pqrst=True --show_ecg=True --plot_3d=True"
    )
    [page] = made()
    assert result.exit_code == 0
    assert str(Path(page).resolve()) in result.stdout
    assert "°" not in result.stdout
    assert len(headings(page)) == 4
    text = Path(page).read_text(encoding="utf-8")
    assert not re.search(r"<script[^>]* src=", text)
    assert set(re.findall(r'"Cycle (\d)"', text)) == set("23456")


def test_the_example_for_loops_over_files_saves_three_pictures_and_no_plot(browser):
    result = get_vecg(
        "--data_edf=ECG_1.edf --n_term_start=3 --filt=True --f_sampling=2500 --t_loop_area=True --save_images=True "
        "--show_log_scaling=True --cancel_showing=True"
    )
    assert result.exit_code == 0
    assert made() == {f"saved_vECG/{plane}_plane/ECG_1_period_3.png" for plane in ("XY", "YZ", "XZ")}
    browser.assert_not_called()
    analysis = vecg.analyze(vecg.read(EDF), vecg.Settings(method="classic", high_pass_hz=0.7, resample_hz=2500))
    assert f"ST-T loop area, sagittal plane: {analysis.loops.t.areas_mv2['sagittal'].value:.4f} mV²" in result.stdout
    assert f"Spatial QRS-T angle: {analysis.qrs_t_angle_deg.spatial.value:.2f}°" in result.stdout


def test_the_point_cloud_has_the_originals_signs_and_volts():
    get_vecg("--data_edf=ECG_1.edf --n_term_finish=3 --save_coord=True --mean_filter=False --cancel_showing=True")
    cloud = np.loadtxt("point_cloud_dataset/ECG_1_period_3.csv", delimiter=",", skiprows=1)
    waveform = vecg.analyze(vecg.read(EDF), vecg.Settings(method="classic")).waveform
    assert cloud[:-1] * (-1000, 1000, -1000) == pytest.approx(waveform.xyz_mv[waveform.time_ms >= 0][:-1], abs=1e-5)


def test_every_plot_is_valid_and_they_open_together_where_there_is_a_display(browser, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(get_vecg_plots, "page", page := Mock(wraps=get_vecg_plots.page))
    shows = "show_ecg show_detected_pqrst show_log_loop_area show_log_qrst_angle show_log_scaling t_loop_area"
    get_vecg("--data_edf=ECG_1.edf --language=ru " + " ".join(f"--{name}=True" for name in shows.split()))
    [path] = made()
    browser.assert_called_once_with(Path(path).resolve().as_uri())
    assert len(set(headings(path))) == 9
    for _, figure in page.call_args.args[2]:
        assert go.Figure(figure.to_dict()).data


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display, and forbid such a name")
def test_with_no_display_no_browser_starts_and_a_files_name_stays_text(browser):
    Path("<img src=x>.edf").write_bytes(EDF)
    get_vecg('"--data_edf=<img src=x>.edf"')
    browser.assert_not_called()
    assert "<h1>&lt;img src=x&gt;.edf" in Path(*made()).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--n_term_start=10", "There is no cycle 10"),
        ("--n_term_finish=40", "from 1 to 9"),
        ("--n_term_start=0", "counted from 1"),
        ("--n_term_start=5 --n_term_finish=4", "must not come before the first"),
        ("--filt=True --f_sreza=900", "900"),
        ("--data_edf=absent.edf", "absent.edf"),
    ],
)
def test_bad_input_gets_a_message_a_failing_status_and_no_file(flags, words):
    result = get_vecg(f"--data_edf=ECG_1.edf --save_images=True {flags}")
    assert (result.exit_code, made()) == (1, set())
    assert words in result.stderr


@pytest.mark.parametrize(("flags", "status"), [("", 1), ("--qrs_loop_area=False --count_qrst_angle=False", 0)])
def test_a_cycle_without_its_q_peak_is_still_saved(monkeypatch, flags, status):
    monkeypatch.delitem(marking.NEUROKIT_MARKS, "Q")
    result = get_vecg(f"--data_edf=ECG_1.edf --save_coord=True --cancel_showing=True {flags}")
    assert (result.exit_code, made()) == (status, {"point_cloud_dataset/ECG_1_period_3.csv"})
    assert "no QRS loop" in result.stderr
