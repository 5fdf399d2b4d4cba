import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import vecg
from reports.cli.values import beat_labels
from reports.export.document import document, error_document
from reports.export.table import COLUMNS, csv_bytes, flat_row, loop_csv, measurements_csv
from reports.locale import Translator
from tests.reports.analyses import normal, recorded, with_recording, without_t_wave

t = Translator()


def rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_results_and_errors_share_one_set_of_columns():
    failed = error_document("b.edf", vecg.Notice("no_beats"), t)
    documents = [document(normal(), t), document(without_t_wave(normal()), t), failed]
    assert all(tuple(flat_row(content)) == COLUMNS for content in documents)
    good, flat, bad = rows(measurements_csv(documents))
    angle = normal().qrs_t_angle_deg.spatial
    found = [float(good[f"qrs_t_angle_deg.spatial{end}"]) for end in ("", "_low", "_high")]
    assert found == pytest.approx([angle.value, angle.low, angle.high], rel=1e-5)
    assert flat["qrs_t_angle_deg.spatial"] == ""
    assert (bad["format"], bad["file"], bad["error.code"]) == ("1", "b.edf", "no_beats")


def test_every_cell_is_one_plain_value():
    settings = vecg.Settings(beat=(2, 6), excluded_beats=(3, 4), boundaries=vecg.ManualBoundaries(t_end_ms=340))
    row = flat_row(document(vecg.analyze(recorded(), settings), t))
    assert not [column for column, value in row.items() if isinstance(value, list | dict)]
    assert [row[f"settings.{name}"] for name in ("beat", "excluded_beats", "boundaries")] == ["2..6", "3 4", "t_end_ms"]


@pytest.mark.parametrize("name", ["=1+1", "+7", "-2+3", "@SUM(A1)", "\t1", " =1", "\r1", '"=1"'])
def test_text_that_begins_like_a_formula_stays_text_and_negative_numbers_stay_numbers(name):
    (row,) = rows(measurements_csv([document(with_recording(normal(), patient=vecg.Patient(name)), t, file=name)]))
    assert row["patient.name"] == row["file"] == f"'{name}"
    assert float(row["boundaries.qrs_onset_ms"]) < 0


@pytest.mark.parametrize("name", ["Smith;=1+1;", 'Smith;"=1+1"', "Smith; +1", "Smith\t@SUM(A1)", "Smith\n-1+1", ";=1"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_formula_inside_text_gets_no_cell_of_its_own_whatever_the_spreadsheet_splits_at(name, separator):
    written = csv_bytes(["number", "name", "more"], [[1, name, "x"]]).decode("utf-8-sig")
    _, row = csv.reader(io.StringIO(written, newline=""), delimiter=separator)
    assert len(row) == (3 if separator == "," else 1)
    assert not [cell for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


def test_text_without_a_formula_is_read_back_as_it_was():
    names = ["Smith; John", 'a "b", c', "two\nlines", "Иванов", ""]
    assert [row["name"] for row in rows(csv_bytes(["n", "name"], enumerate(names)))] == names


def test_the_summary_leads_the_row_and_what_was_set_by_hand_reads_as_its_flags():
    settings = vecg.Settings(rhythm="sinus", beat_labels=((3, "noisy"), (5, "ventricular")))
    content = document(replace(normal(), settings=settings), t)
    (row,) = rows(measurements_csv([content]))
    assert list(row.values())[3:5] == [content["summary"]["grade"], content["summary"]["text"]]
    assert (row["settings.rhythm"], beat_labels(row["settings.beat_labels"])) == ("sinus", settings.beat_labels)


def test_the_loop_file_holds_the_drawn_points():
    points = rows(loop_csv(normal()))
    assert list(dict.fromkeys(row["wave"] for row in points)) == ["p", "qrs", "t"]
    qrs = [[float(row[f"{axis}_mv"]) for axis in "xyz"] for row in points if row["wave"] == "qrs"]
    np.testing.assert_allclose(qrs, normal().loops.qrs.points_mv, atol=1e-5)
