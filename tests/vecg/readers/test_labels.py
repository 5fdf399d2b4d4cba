import pytest

from tests.vecg.readers.checks import ECG, assert_same, refusal
from tests.writers import edf_bytes
from vecg import read
from vecg.model.leads import CHEST_LEADS, INDEPENDENT_LEADS
from vecg.readers.labels import assign, lead_named

SPELLINGS = {
    "I": [
        "i",
        "Lead I",
        "DI",
        "D1",
        "ECG_I",
        "ЭКГ I",
        "I отв.",
        "І",
        "Lead I (Einthoven)",
        "LeadI",
        "I (mV)",
        "L1",
        "Lead 1",
    ],
    "II": [
        "EKG II-REF",
        "DII",
        "MDC_ECG_LEAD_II",
        "ECGLeadII",
        "Ⅱ",
        "II, мкВ",
        "ii_uV",
        "II [µV]",
        "II (V)",
        "Ch2 II",
        "Ii (M V)",
    ],
    "aVR": ["AVR", "ECG AVR-Ref", "аVR", "АВР", "ECG-aVR", "Lead - aVR"],
    "-aVR": ["-aVR", "−aVR", "Lead -aVR", "aVR(-)", "MDC_ECG_LEAD_AVRNEG"],
    "V1": ["v1", "C1", "С1", "В1", "V 1", "V1-WCT", "V1 (V)", "Отведение V1", "ECG.V1"],
    "X": ["vx", "Frank X", "ECG X", "V_x"],
    None: [
        "V3R",
        "V7",
        "V10",
        "MLII",
        "ECG1",
        "ECG 2",
        "EEG C3",
        "Resp",
        "",
        "I-cal",
        "Acc X",
        "dV1",
        "Channel 1",
        "Lead 4",
        "V",
    ],
}


@pytest.mark.parametrize(("label", "lead"), [(label, lead) for lead, labels in SPELLINGS.items() for label in labels])
def test_a_label_names_its_lead_and_no_other(label, lead):
    assert lead_named(label) == lead


def test_eeg_electrodes_do_not_displace_chest_leads():
    assignment = assign(["C3", "C4", *INDEPENDENT_LEADS], {})
    assert (assignment.indices["V3"], assignment.indices["V4"], assignment.notices) == (6, 7, ())


def test_of_two_channels_with_one_name_the_first_is_read_and_the_other_can_be_chosen():
    labels = [*INDEPENDENT_LEADS, "II"]
    assignment = assign(labels, {})
    assert (assignment.indices["II"], assignment.notices[0].code) == (1, "repeated_leads")
    assert assign(labels, {"II": assignment.notices[0].values["found"][-1]}).indices["II"] == 8


def test_missing_leads_are_named_and_can_be_assigned():
    labels = ["A", "II", "V1", "V2", "V3R", "V4", "V5", "V6"]
    content = edf_bytes(ECG, INDEPENDENT_LEADS, labels=labels)
    assert refusal(content).values == {"missing": ("I", "V3"), "found": tuple(labels)}
    assert_same(read(content, channels={"i": "a", "V3": "5"}), notices=["channels_assigned"])


def test_a_choice_wins_over_the_labels():
    content = edf_bytes(ECG, INDEPENDENT_LEADS, labels=["II", "I", *CHEST_LEADS])
    assert_same(read(content, channels={"I": "II", "II": "I"}), notices=["channels_assigned"])
    assert refusal(content, channels={"I": "II"}).values["missing"] == ("II",)


@pytest.mark.parametrize(
    ("channels", "code"),
    [
        ({"V9": "ECG I"}, "unknown_lead"),
        ({"I": "nothing"}, "unknown_channel"),
        ({"I": "ECG I", "II": "ECG I"}, "channel_assigned_twice"),
    ],
)
def test_an_impossible_choice_is_refused(channels, code):
    assert refusal(edf_bytes(ECG), channels=channels).code == code


@pytest.mark.parametrize("label", ["-II", "−II", "II (-)"])
def test_an_inverted_lead_is_not_read_as_the_upright_one(label):
    assert assign([label, *INDEPENDENT_LEADS], {}).indices["II"] == 2
