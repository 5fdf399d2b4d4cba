from datetime import date, datetime, timedelta

import numpy as np
import pytest

from tests.vecg.readers.checks import assert_same, changed, codes, refusal
from tests.writers import csv_bytes, table_rows, text_bytes, workbook_bytes
from vecg import Patient, read
from vecg.model.leads import CHEST_LEADS, INDEPENDENT_LEADS, LEADS
from vecg.readers import limits
from vecg.readers.formats.tables import grid
from vecg.synthetic import synthesize

pytestmark = pytest.mark.usefixtures("as_child")

ECG = synthesize(duration_s=1)
HEAD, *ROWS = table_rows(ECG)
SAMPLES = [row[1:] for row in ROWS]
MICROVOLTS = table_rows(ECG, unit="uV", time=None, header=False)
NAMES = list(LEADS)
RATE = ["Sampling rate: 500 Hz"]


def columns(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def timed(label, time_of_row):
    return [[label, *HEAD[1:]], *([time_of_row(n), *row] for n, row in enumerate(SAMPLES))]


def spelled(rows, spell):
    return [[cell if isinstance(cell, str) else spell(cell) for cell in row] for row in rows]


def in_microvolts(spell):
    return spelled(table_rows(ECG, unit="uV", time="ms"), spell)


SAME = {
    "byte-order mark": ([HEAD, *ROWS], {"encoding": "utf-8-sig"}),
    "UTF-16": ([HEAD, *ROWS], {"encoding": "utf-16", "separator": "\t", "newline": "\r\n"}),
    "UTF-16 without a mark": ([HEAD, *ROWS], {"encoding": "utf-16-le"}),
    "old Mac lines": ([HEAD, *ROWS], {"newline": "\r"}),
    "doubled line ends": ([HEAD, *ROWS], {"newline": "\r\r\n"}),
    "decimal commas": ([HEAD, *ROWS], {"separator": ";", "decimal": ","}),
    "Russian": (
        [["Время, с", *(f"Отв. {name}, мВ" for name in LEADS)], *ROWS],
        {"separator": ";", "decimal": ",", "encoding": "cp1251"},
    ),
    "quoted decimal commas": (spelled([HEAD, *ROWS], lambda x: f'"{x}"'.replace(".", ",")), {}),
    "spaces": ([HEAD, *ROWS], {"separator": " "}),
    "spaces and decimal commas": ([HEAD, *ROWS], {"separator": "   ", "decimal": ","}),
    "comma and space": ([HEAD, *ROWS], {"separator": ", "}),
    "separator at line ends": ([HEAD, *ROWS], {"separator": ";", "newline": ";\n"}),
    "typographic minus": (spelled([HEAD, *ROWS], lambda x: str(x).replace("-", "−")), {}),
    "exponents": (spelled([HEAD, *ROWS], lambda x: f"{x:.6E}"), {}),
    "thousands commas": (in_microvolts(lambda x: f"{x:,.0f}"), {"separator": "\t"}),
    "thousands points": (in_microvolts(lambda x: f"{x:,.1f}".translate({44: 46, 46: 44})), {"separator": ";"}),
    "thousands spaces": (in_microvolts(lambda x: f"{x:,.0f}".replace(",", "\xa0")), {"separator": ";"}),
    "titles, empty rows, footer": (
        [["ECG export 2021"], [], ["", ""], HEAD, [], *ROWS[:99], [""] * 13, *ROWS[99:], [], ["End of data"]],
        {},
    ),
    "totals row": ([HEAD, *ROWS, ["Total", *[99] * 12]], {}),
    "comments": ([["# " + HEAD[0], *HEAD[1:]], *ROWS[:99], ["# event 1,2,3,4"], *ROWS[99:]], {}),
    "units row": ([["t", *NAMES], ["s", *["mV"] * 12], *ROWS], {}),
    "volts": (table_rows(ECG, unit="V"), {}),
    "milliseconds and microvolts": (table_rows(ECG, unit="uV", time="ms"), {}),
    "minutes": (timed("min", lambda n: n / 30_000), {}),
    "minutes and seconds": (timed("time (min:sec)", lambda n: f"0:{n / 500:06.3f}"), {}),
    "seconds without a unit": (timed("time", lambda n: 100 + n / 500), {}),
    "clock times": (timed("'Elapsed time'", lambda n: f"'0:{n / 500:06.3f}'"), {}),
    "dates and times": (timed("timestamp", lambda n: f"2021-03-02 10:20:{n / 500:06.3f}"), {}),
    "time last": ([[*row[1:], row[0]] for row in [HEAD, *ROWS]], {}),
    "row numbers without a name": ([HEAD, *([n, *row] for n, row in enumerate(ROWS, 1))], {}),
    "other columns": ([["id", *HEAD, "HR", "note"], *(["p 1", *row, 60, ""] for row in ROWS)], {}),
    "leads in rows": (columns([HEAD, *ROWS]), {}),
    "leads in rows with spaces": (columns([HEAD, *ROWS]), {"separator": " "}),
    "leads in rows with units": ([RATE, *columns([NAMES, ["uV"] * 12, *MICROVOLTS])], {"separator": ";"}),
    "rate and unit above": (
        [["Частота дискретизации, кГц", "0,5"], ["Единицы: мкВ"], NAMES, *MICROVOLTS],
        {"separator": ";"},
    ),
    "rate among other frequencies": (
        [["Heart rate: 60"], ["Low-pass filter: 250 Hz"], ["fs=500"], HEAD[1:], *SAMPLES],
        {},
    ),
    "sampling interval": ([["Sample interval (ms)", 2], HEAD[1:], *SAMPLES], {}),
    "paper gain is no gain": ([["Gain: 10 mm/mV"], HEAD, *ROWS], {}),
    "a range is no gain": ([RATE, ["Full scale: 5 mV"], ["Units: mV"], NAMES, *SAMPLES], {}),
    "counts per millivolt": (
        [RATE, ["Gain (digit/millivolt): 4000"], NAMES, *(np.multiply(MICROVOLTS, 4).tolist())],
        {},
    ),
    "microvolts per count": (
        [RATE, ["Resolution: 16 bit, 0,25 µV/LSB"], NAMES, *(np.multiply(MICROVOLTS, 4).tolist())],
        {"separator": "\t"},
    ),
    "a gain for each lead": (
        [RATE, ["Gain (adu/mV)", *range(1000, 13000, 1000)], NAMES, *np.multiply(MICROVOLTS, range(1, 13)).tolist()],
        {},
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_a_table_saved_another_way_gives_the_clean_result(form):
    rows, options = SAME[form]
    assert_same(read(text_bytes(rows, **options)), ECG)


@pytest.mark.parametrize("form", ["titles, empty rows, footer", "leads in rows", "units row", "counts per millivolt"])
def test_a_workbook_is_read_like_a_text(form):
    assert_same(read(workbook_bytes({"Notes": [["Nothing here"]], "ECG": SAME[form][0]})), ECG)


def test_a_workbook_may_hold_numbers_as_text_and_times_as_durations():
    rows = timed("time", lambda n: timedelta(milliseconds=2 * n))
    rows[1::2] = [[row[0], *(str(cell).replace(".", ",") for cell in row[1:])] for row in rows[1::2]]
    assert_same(read(workbook_bytes({"ECG": rows})), ECG)


def test_a_workbook_is_held_to_the_cell_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1000)
    assert refusal(workbook_bytes({"ECG": [HEAD, *ROWS]})).code == "too_many_items"


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD[1:], *SAMPLES],
        timed("time", lambda n: n),
        timed("sample", lambda n: 2 * n),
        [["Heart rate: 72"], ["Mains: 50 Hz"], ["500 samples per signal"], HEAD[1:], *SAMPLES],
        [["Sampling rate: 250"], HEAD, *ROWS],
        [["Диапазон частот: 0.05–250 Гц"], HEAD[1:], *SAMPLES],
        [["Rate: 220 bpm"], ["Частота сердечных сокращений: 220"], HEAD[1:], *SAMPLES],
    ],
    ids=["none", "rows or milliseconds", "sample numbers", "other rates", "contradiction", "band", "tachycardia"],
)
def test_a_rate_that_is_not_certain_is_asked_for(rows):
    assert refusal(text_bytes(rows)).code == "sampling_rate_needed"
    assert_same(read(text_bytes(rows), sampling_rate_hz=500), ECG, notices=["rate_given"])


def test_milliseconds_without_a_unit_are_stated_as_assumed():
    assert_same(read(text_bytes(timed("time", lambda n: 2 * n))), ECG, notices=["time_unit_assumed"])


@pytest.mark.parametrize(("rate_hz", "digits"), [(360, 3), (257, 3), (1024, 3), (500, 2), (300, 6)])
def test_rounded_times_give_the_true_rate_and_no_gaps(rate_hz, digits):
    rows = table_rows(synthesize(duration_s=4, sampling_rate_hz=rate_hz))
    recording = read(text_bytes([rows[0], *([round(row[0], digits), *row[1:]] for row in rows[1:])]))
    assert (recording.sampling_rate_hz, recording.gaps) == (rate_hz, ())


def test_a_jump_in_time_is_a_gap():
    recording = read(text_bytes([HEAD, *ROWS[:100], *ROWS[150:]]))
    assert_same(recording, ECG, np.r_[:100, 150:500], notices=["recording_paused"])
    assert recording.gaps == (100,)


def test_two_tables_joined_end_to_end_have_a_gap_between_them():
    assert read(text_bytes([RATE, HEAD[1:], *SAMPLES, HEAD[1:], *SAMPLES])).gaps == (500,)


def test_a_table_sorted_by_something_else_is_refused():
    assert refusal(text_bytes([HEAD, *ROWS[::-1]])).code == "time_not_increasing"
    assert refusal(text_bytes([HEAD, *sorted(ROWS, key=lambda row: row[2])])).code == "time_not_increasing"


@pytest.mark.parametrize(
    "order",
    [
        LEADS,
        INDEPENDENT_LEADS,
        ("I", "II", "III", "aVR", "aVF", "aVL", *CHEST_LEADS),
        (*INDEPENDENT_LEADS, *LEADS[2:6]),
    ],
)
@pytest.mark.parametrize("layout", [list, columns, lambda rows: [list(range(len(rows[0]))), *rows]])
def test_without_a_header_a_known_order_is_assumed_and_stated(order, layout):
    recording = read(text_bytes(layout(table_rows(ECG, order, header=False))))
    assert_same(recording, ECG, notices=["lead_order_assumed", "unit_inferred"])


def test_without_a_header_an_order_that_breaks_einthovens_law_is_asked_for():
    content = csv_bytes(ECG, LEADS[::-1], header=False)
    found = refusal(content).values["found"]
    recording = read(content, channels=dict(zip(LEADS[::-1], found, strict=True)))
    assert_same(recording, ECG, notices=["channels_assigned", "unit_inferred"])


@pytest.mark.parametrize("prefix", ["ch", "V", "ECG "])
def test_unknown_names_are_asked_about_and_not_guessed(prefix):
    names = tuple(f"{prefix}{n}" for n in range(1, 13))
    assert refusal(text_bytes([RATE, names, *SAMPLES])).values["found"] == names


def test_commas_as_both_separator_and_decimal_mark_are_refused():
    rows = spelled([HEAD, *ROWS], lambda x: f"{x:.3f}".replace(".", ","))
    assert refusal(text_bytes(rows)).code == "table_header_mismatch"


def test_a_bare_gain_is_counts_per_millivolt_and_is_not_applied_twice():
    assert_same(read(text_bytes([RATE, ["Gain: 1000"], NAMES, *MICROVOLTS])), ECG, notices=["gain_assumed"])
    assert_same(read(text_bytes([["Gain: 200 adu/mV"], HEAD, *ROWS])), ECG, notices=["gain_not_applied"])


@pytest.mark.parametrize(
    "row", [[*ROWS[20][:5], "", *ROWS[20][6:]], [*ROWS[20][:5], "#N/A", *ROWS[20][6:]], ["NaN"] * 13, [0.04, *[9] * 13]]
)
def test_a_broken_row_is_bridged_with_a_warning(row):
    recording = read(text_bytes([HEAD, *ROWS[:20], row, *ROWS[21:]]))
    assert codes(recording) == {"samples_bridged"}
    assert all(np.allclose(recording.leads_mv[name], ECG.leads_mv[name], atol=0.03) for name in LEADS)


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 0"])
def test_a_broken_cell_in_the_first_row_does_not_shift_the_rest(cell):
    assert_same(read(text_bytes([HEAD, [cell, *ROWS[0][1:]], *ROWS[1:]])), ECG)


def test_empty_columns_are_missing_leads():
    rows = [HEAD, *([*row[:7], *[""] * 6] for row in ROWS)]
    assert refusal(text_bytes(rows)).values["missing"] == CHEST_LEADS


def test_a_block_of_median_beats_is_not_joined_to_the_rhythm():
    median = table_rows(changed(lambda lead: lead[200:300], ECG), time=None, header=False)
    rows = [RATE, ["Median signal"], *median, [], ["Rhythm signal"], HEAD[1:], *SAMPLES]
    assert_same(read(text_bytes(rows)), ECG, notices=["other_parts"])


@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ",")])
def test_three_decimals_are_not_taken_for_thousands(separator, decimal):
    head, *rows = table_rows(ECG, unit="uV")
    late = [[f"{row[0] + 100:.3f}".replace(".", decimal), *row[1:]] for row in rows]
    assert_same(read(text_bytes([head, *late], separator=separator), start_s=0.2), ECG, slice(100, None))


def test_a_stretch_late_in_a_table_is_read():
    long = changed(lambda lead: np.tile(lead, 12), ECG)
    assert_same(read(csv_bytes(long), start_s=11), ECG)


def test_patient_and_date_above_the_table_are_read_unless_the_date_is_ambiguous():
    above = [["ФИО:", "Тестовый Пациент"], ["Пол", "Ж"], ["Дата рождения: 02.03.1960"], ["Date: 2021-03-02 10:20"]]
    recording = read(text_bytes([*above, HEAD, *ROWS], separator=";", encoding="cp1251"))
    assert recording.patient == Patient("Тестовый Пациент", None, "female", date(1960, 3, 2))
    assert recording.recorded_at == datetime(2021, 3, 2, 10, 20)
    assert read(text_bytes([["Date: 01/02/2021"], HEAD, *ROWS])).recorded_at is None


def test_a_rate_repeated_in_the_first_row_is_no_sample():
    order = ("I", "II", "III", "aVR", "aVF", "aVL", *CHEST_LEADS)
    rows = [[500.0] * 12, *table_rows(changed(lambda lead: np.tile(lead, 11), ECG), order, time=None, header=False)]
    recording = read(text_bytes(rows, separator=" "), start_s=10)
    assert_same(recording, ECG, notices=["rate_from_first_row", "lead_order_assumed", "unit_inferred"])


def test_counts_that_start_at_the_converters_middle_state_no_rate():
    rows = [[2048] * 12, *np.add(MICROVOLTS, 2048).tolist()]
    assert refusal(text_bytes(rows)).code == "sampling_rate_needed"


@pytest.mark.parametrize("order", [LEADS, ("I", "II", "III", "aVR", "aVF", "aVL", *CHEST_LEADS)])
def test_limb_leads_that_were_processed_one_by_one_still_give_their_order(order):
    rows = np.array(table_rows(ECG, order, time=None, header=False))
    rows[:, 2:6] = rows[:, 2:6] * [1.25, 0.8, 1.2, 0.75] + np.linspace(0, 0.3, len(rows))[:, None]
    assert read(text_bytes(rows.tolist()), sampling_rate_hz=500).notices[0].values["leads"] == order


def test_a_header_alone_has_no_samples():
    assert refusal(text_bytes([HEAD])).code == "no_samples"


def test_an_empty_last_column_is_named_as_the_cause():
    rows = [HEAD, *(row[:-1] for row in ROWS)]
    assert refusal(workbook_bytes({"ECG": rows})).values["missing"] == ("V6",)
    assert refusal(text_bytes(rows)).values["leads"] == ("V6",)


@pytest.mark.parametrize("form", ["thousands commas", "titles, empty rows, footer", "UTF-16", "clock times"])
def test_a_table_parsed_in_pieces_gives_the_same_samples(form, monkeypatch):
    monkeypatch.setattr(grid, "PIECE_BYTES", 4000)
    assert_same(read(text_bytes(SAME[form][0], **SAME[form][1])), ECG)


@pytest.mark.parametrize(("step_uv", "shift_uv"), [(4.88, 0), (5, 0), (1, 0.3)])
def test_a_resolution_above_samples_in_microvolts_is_not_applied_again(step_uv, shift_uv):
    samples = (np.round(np.divide(MICROVOLTS, step_uv)) * step_uv + shift_uv).round(2).tolist()
    recording = read(text_bytes([RATE, [f"Resolution: {max(step_uv, 4.88)} uV"], NAMES, *samples]))
    assert recording.range_mv["II"] == pytest.approx(ECG.range_mv["II"], abs=0.01)
    assert codes(recording) == {"gain_not_applied", "unit_inferred"}


@pytest.mark.parametrize("decimals", [0, 2])
def test_a_resolution_is_applied_to_counts_even_if_a_filter_left_fractions(decimals):
    counts = np.divide(MICROVOLTS, 4.88).round(decimals).tolist()
    recording = read(text_bytes([RATE, ["Resolution: 4.88 uV"], NAMES, *counts]))
    assert (recording.range_mv["II"], codes(recording)) == (pytest.approx(ECG.range_mv["II"], abs=0.01), set())


def test_a_full_scale_is_not_multiplied_into_millivolts():
    assert_same(read(text_bytes([RATE, ["Full scale: 5 mV"], NAMES, *SAMPLES])), ECG, notices=["unit_inferred"])


@pytest.mark.parametrize("first", ["id", "name", "patient"])
def test_the_names_of_columns_are_not_a_patient(first):
    assert read(text_bytes([[first, *HEAD], *(["p1", *row] for row in ROWS)])).patient == Patient()


@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize("layout", [list, columns])
def test_of_two_patients_in_one_table_the_samples_keep_their_own(mark, layout):
    first = [[f"{mark}Name: First"], [f"{mark}Age: 70"], RATE, *layout([HEAD[1:], *SAMPLES[:300]])]
    recording = read(text_bytes([*first, [f"{mark}Name: Second"], RATE, *layout([HEAD[1:], *SAMPLES])]))
    assert_same(recording, ECG, notices=["other_parts"])
    assert recording.patient == Patient("Second")


@pytest.mark.parametrize(("label", "values"), [("ecg_id", (1, 2)), ("Patient", ("p1", "p2"))])
def test_recordings_stacked_in_one_table_are_not_joined(label, values):
    rows = [RATE, [label, *HEAD[1:]], *([value, *row] for value in values for row in SAMPLES)]
    assert refusal(text_bytes(rows)).code == "table_several_recordings"


def test_an_id_that_numbers_the_rows_is_not_several_recordings():
    assert_same(read(text_bytes([["id", *HEAD], *([n, *row] for n, row in enumerate(ROWS))])), ECG)
