"""One age gives one judgement, in whatever unit, language and format it is stated."""

import struct
from dataclasses import replace
from datetime import date, datetime

import pytest

from tests import writers
from tests.vecg.readers.checks import SHORT, codes
from vecg import Patient, analyze, read
from vecg.readers.ages import in_years
from vecg.synthetic import synthesize

DAY = 1 / 365.25
PER = {"years": 1, "months": 1 / 12, "weeks": 7 * DAY, "days": DAY, "hours": DAY / 24}
UCUM = dict(zip(PER, ("a", "mo", "wk", "d", "h"), strict=True))
LAST_YEAR = date.today().year - 1


def table(*lines, separator=","):
    return writers.text_bytes([*([line] for line in lines), *writers.table_rows(SHORT)], separator=separator)


def aecg_age(count, unit):
    value = f'<code code="21612-7"/><value value="{count}" unit="{UCUM[unit]}"/>'
    return f"<controlVariable><relatedObservation>{value}</relatedObservation></controlVariable>"


def dicom_age(count, unit):
    return f"{count // 24:03}D" if unit == "hours" else f"{count:03}{unit[0].upper()}"


def mfer_age(count, unit):
    return struct.pack(">BH", *((count, 0) if unit == "years" else (0, round(count * PER[unit] / DAY))))


STATED = {
    "CSV": lambda n, unit: table(f"Age: {n} {unit}"),
    "WFDB": lambda n, unit: writers.wfdb_files(SHORT, comments=[f"<age>: {n} {unit} <sex>: F"]),
    "EDF": lambda n, unit: writers.edf_bytes(SHORT, patient=f"X F X X age={n}_{unit}"),
    "EDF free text": lambda n, unit: writers.edf_bytes(SHORT, patient=f"Test Patient, {n} {unit}"),
    "DICOM": lambda n, unit: writers.dicom_bytes(SHORT, PatientAge=dicom_age(n, unit)),
    "MUSE": lambda n, unit: writers.muse_xml(
        SHORT, patient=f"<PatientAge>{n}</PatientAge><AgeUnits>{unit.upper()}</AgeUnits>"
    ),
    "Philips": lambda n, unit: writers.philips_xml(SHORT, patient=f'<age defaultage="50"><{unit}>{n}</{unit}></age>'),
    "aECG": lambda n, unit: writers.aecg_xml(SHORT, more=aecg_age(n, unit)),
    "CardioSoft": lambda n, unit: writers.cardiosoft_xml(SHORT, patient=f'<Age units="{unit.upper()}">{n}</Age>'),
    "Schiller": lambda n, unit: writers.schiller_xml(
        SHORT, patient=f"<age><value>{n}</value><unit>{unit}</unit></age>"
    ),
    "SCP-ECG": lambda n, unit: writers.scp_bytes(SHORT, tags={4: struct.pack("<HB", n, list(PER).index(unit) + 1)}),
    "MFER": lambda n, unit: writers.mfer_bytes(SHORT, tags=[(0x83, mfer_age(n, unit))]),
    "NumPy": lambda n, unit: writers.numpy_bytes(writers.described_arrays(SHORT) | {f"age_{unit}": n}),
}


def opened(content):
    return read(content.encode() if isinstance(content, str) else content)


@pytest.mark.parametrize("name", STATED)
def test_an_age_keeps_its_unit_in_every_format(name):
    for count, unit in ((40, "years"), (18, "months"), (30, "weeks"), (20, "days"), (48, "hours")):
        assert opened(STATED[name](count, unit)).age_years == pytest.approx(count * PER[unit], abs=DAY / 2), unit


@pytest.mark.parametrize(
    ("written", "years"),
    [
        *[(text, 1.5) for text in ("18 mo", "018M", "18-month-old", "1y6m", "1 year and 6 months", "P1Y6M", "18/12")],
        *[
            (text, 1.5)
            for text in ("1,5 года", "1 г. 6 мес.", "18 Monate", "18 mois", "18 meses", "18 mesi", "1歳6ヶ月")
        ],
        *[(text, 20 * DAY) for text in ("20 сут.", "20 Tage", "20 jours", "20 días", "20 (days)", "2 weeks 6 days")],
        *[
            (text, 45)
            for text in ("45", "45.0", "45 y.o.", "45 лет", "45 Jahre", "45 años", "45 M", "45 female", ">45")
        ],
        *[(text, 0) for text in ("0 days", "newborn", "новорождённый")],
        ("<18", 17.5),
        *[(text, None) for text in ("", "0", "000Y", "NaN", "-1", "300", "18 fortnights")],
    ],
)
def test_an_age_is_understood_as_people_write_it(written, years):
    assert in_years(written) == (None if years is None else pytest.approx(years, abs=1e-4))


@pytest.mark.parametrize(
    "lines",
    [
        ["Age (months): 18", "Sex: F"],
        ["age_months=18", "sex=f"],
        ["Age,18,months", "Gender,Female"],
        ["Age,1.5,Height,80", "Sex,F"],
        ["Age: 1½ years, Caucasian", "Sex: F"],
        ["Age (months),18,,,", "Sex,Female,,,"],
        ["Возраст, мес.;18", "Пол;Ж"],
        ["Age: 18", "AgeUnits: MONTHS", "Sex: F"],
        ["Gestational age: 38 weeks", "Patient age: 18 months, sex: F"],
        ["Sex: F Age: 18 months Weight: 11 kg"],
        ["# age 18 months", "# sex FEMALE"],
        ["Name,Age,Sex", "Test,18 months,F"],
        ["Age group: infant", "Age:", "Sex:", "Age: 18 months", "Sex: F"],
        ["Alter: 18 Monate", "Geschlecht: weiblich"],
    ],
)
def test_an_age_is_found_however_the_lines_above_a_table_are_laid_out(lines):
    patient = read(table(*lines)).patient
    assert (patient.age_years, patient.sex) == (1.5, "female")


@pytest.mark.parametrize(
    "born",
    [f"03.04.{LAST_YEAR}", f"03/04/{LAST_YEAR}", f"{LAST_YEAR}", f"April 3, {LAST_YEAR}", f"03.04.{LAST_YEAR % 100}"],
)
def test_a_birth_date_alone_keeps_a_child_a_child(born):
    assert read(table(f"Date of birth: {born}")).age_years < 2


@pytest.mark.parametrize("born", ["03.04.1960", "03/04/1960", "1960"])
def test_a_birth_date_alone_gives_an_adult_no_age(born):
    assert read(table(f"Date of birth: {born}")).age_years is None


@pytest.mark.parametrize(
    "content",
    [
        table("DOB: 2000-08-20", "Date: 01/02/2011"),
        writers.cardiosoft_xml(SHORT, patient="<BirthDateTime><Day/><Year>2010</Year></BirthDateTime>"),
        writers.dicom_bytes(SHORT, PatientBirthDate="20100000", StudyDate="20210302"),
        writers.aecg_xml(SHORT, more='<subjectDemographicPerson><birthTime value="2010"/></subjectDemographicPerson>'),
        writers.edf_bytes(SHORT, patient="X F 20-AUG-10 X"),
    ],
    ids=["ambiguous", "CardioSoft", "DICOM", "aECG", "EDF"],
)
def test_rough_dates_give_an_age_with_a_warning(content):
    recording = opened(content)
    assert (recording.age_years, codes(recording)) == (10, {"age_estimated"})


def test_a_placeholder_birth_date_does_not_make_an_infant_old():
    recording = read(writers.dicom_bytes(SHORT, PatientAge="006M", PatientBirthDate="19000101", StudyDate="20210302"))
    assert (recording.age_years, codes(recording)) == (0.5, {"birth_date_conflict"})


def test_dates_give_an_infants_age_as_a_fraction():
    infant = replace(SHORT, patient=Patient(birth_date=date(2021, 1, 1)), recorded_at=datetime(2021, 1, 21))
    assert infant.age_years == pytest.approx(20 * DAY, abs=1e-4)


def test_a_child_is_judged_alike_however_the_age_is_known():
    ecg = replace(synthesize(duration_s=5), read_on=date(2022, 6, 1))
    stated, born = (
        analyze(replace(ecg, patient=patient))
        for patient in (Patient(age_years=0.0), Patient(birth_date=date(2021, 1, 1)))
    )
    for analysis in (stated, born):
        assert "adult_assumed" not in {finding.code for finding in analysis.interpretation.findings}
        assert not any(limit.verdict for limit in analysis.interpretation.limits.values())
    assert {item.code for item in born.warnings} - {item.code for item in stated.warnings} == {"age_upper_bound"}


def test_a_number_before_a_surname_is_no_age():
    assert read(writers.edf_bytes(SHORT, patient="No 12 Taggart")).age_years is None


@pytest.mark.parametrize(
    "field", ["Startdate 02-MAR-2021 X X Holter_24_hours", "Rest, 5 min", "Startdate X E-2024 X X"]
)
def test_what_an_edf_says_about_the_recording_is_no_age(field):
    recording = read(writers.edf_bytes(SHORT, patient="Test", recording_id=field))
    assert (recording.age_years, codes(recording)) == (None, set())


def test_an_edf_may_name_the_age_in_its_recording_field():
    assert read(writers.edf_bytes(SHORT, recording_id="Startdate X X X X age=7")).age_years == 7


@pytest.mark.parametrize(
    ("field", "warnings"), [("P12_6_months", {"age_unlabelled"}), ("P12 age=6_months", set()), ("P12, 60 years", set())]
)
def test_a_childs_age_that_may_be_another_length_of_time_gets_a_warning(field, warnings):
    assert codes(read(writers.edf_bytes(SHORT, patient=field))) == warnings


@pytest.mark.parametrize(
    ("born", "stated", "years", "warnings"),
    [
        ("19000101", "045Y", 45, {"birth_date_conflict"}),
        ("19000101", "121Y", None, set()),
        ("18991230", "", None, set()),
        ("20210302", "010Y", 10, {"birth_date_conflict"}),
        ("19900505", "070Y", 30, {"age_conflict"}),
        ("19900505", "031Y", 30, set()),
    ],
)
def test_a_birth_date_that_cannot_be_true_gives_no_age_in_silence(born, stated, years, warnings):
    recording = read(writers.dicom_bytes(SHORT, PatientAge=stated, PatientBirthDate=born, StudyDate="20210302"))
    assert (recording.age_years, codes(recording)) == (years, warnings)


@pytest.mark.parametrize(("time", "hour"), [("10:20 PM", 22), ("12:20 pm", 12), ("12:20 AM", 0), ("1:20:00 a.m.", 1)])
def test_a_twelve_hour_clock_is_understood(time, hour):
    assert read(table(f"Date: 2021-04-03 {time}")).recorded_at == datetime(2021, 4, 3, hour, 20)
