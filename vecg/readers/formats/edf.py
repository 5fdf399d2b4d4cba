"""EDF, EDF+ and BDF.

MNE decodes the samples, but it guesses at units, joins pauses, stumbles over many real headers and loads a whole file.
So the header is read here, and MNE is handed a small clean file with just the chosen leads and stretch.
"""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import Array
from vecg.model.notices import VecgError, notice
from vecg.model.recording import ADULT_YEARS, Patient
from vecg.readers import acquisition, ages, dates, fields, labels, limits
from vecg.readers.contents import Channel, FileContents, damaged, decoding
from vecg.readers.notes import read_notes
from vecg.readers.text import field_text, number

# Field widths in bytes. The second table's fields are each repeated for every signal.
FILE_FIELDS = {
    **{"version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8},
    **{"reserved": 44, "records": 8, "record_s": 8, "signals": 4},
}
SIGNAL_FIELDS = {
    **{"label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8, "digital_min": 8},
    **{"digital_max": 8, "prefilter": 80, "samples": 8, "reserved": 32},
}
RANGE_FIELDS = ("physical_min", "physical_max", "digital_min", "digital_max")
BLOCK_BYTES = 256
BDF_MARK = b"\xffBIOSEMI"
DATE = r"(?<!\d)\d\d[./-](?:\d\d|[^\W\d_]{3})[./-]\d{4}(?!\d)"


def recognises(content: bytes) -> bool:
    """By the version, and by the numbers that end the first block: a table may begin with a zero too."""
    counts = re.fullmatch(rb"[-+ \d\0]{8}[-+ \d.,eE\0]{8} *\+?\d+[ \0]*", content[236:BLOCK_BYTES])
    one_line = b"\n" not in content[168:BLOCK_BYTES]
    return content.startswith(BDF_MARK) or (content[:8].strip(b" \0") == b"0" and one_line and counts is not None)


def read(content: bytes) -> FileContents:
    is_bdf = content.startswith(BDF_MARK)
    name = "BDF" if is_bdf else "EDF"
    (head,) = split(content, 0, FILE_FIELDS, 1)
    count = int(number(head["signals"]) or 0)
    limits.check_channel_count(count)
    if count < 1 or len(content) < BLOCK_BYTES * (count + 1):
        raise damaged(name)
    signals = split(content, BLOCK_BYTES, SIGNAL_FIELDS, count)
    samples = [int(min(number(signal["samples"]) or 0, limits.MAX_FILE_BYTES)) for signal in signals]
    # The count of signals fixes the header's length; a larger stated one is believed if the rest is padding.
    offset, stated_offset = BLOCK_BYTES * (count + 1), int(number(head["header_bytes"]) or 0)
    if offset < stated_offset < len(content) and not content[offset:stated_offset].strip(b" \0"):
        offset = stated_offset
    if min(samples) < 0 or not any(samples):
        raise damaged(name)

    records = Records(np.frombuffer(content, np.uint8, offset=offset), samples, 3 if is_bdf else 2)
    promised = max(int(number(head["records"]) or 0), 0)
    notices = []
    if promised and len(records.data) // records.size > promised:
        notices.append(notice("surplus_data"))
    if promised:
        records = Records(records.data[: promised * records.size], samples, records.width)
    record_s = max(number(head["record_s"]) or 0, 0)
    annotation_signals = [
        i for i, signal in enumerate(signals) if re.fullmatch("[EB]DF Annotations", signal["label"], re.I)
    ]
    data_signals = [i for i in range(count) if i not in annotation_signals]

    def decode(indices: Sequence[int], first: int, stop: int) -> Array:
        chosen = [data_signals[index] for index in indices]
        return decode_with_mne(name, [signals[i] for i in chosen], [records.take(i, first, stop) for i in chosen])

    def pauses(index: int, first: int, stop: int) -> list[int]:
        if head["reserved"][3:5] != "+D":
            return []
        if not annotation_signals or not record_s:
            raise damaged(name)
        per_record = samples[data_signals[index]]
        numbers = range(first // per_record, math.ceil(stop / per_record))
        return [record * per_record for record in after_pauses(records, annotation_signals[0], record_s, numbers, name)]

    # Writers put what EDF has no field for into its free text, with or without a key.
    notes = read_notes([*note_lines(head["patient"]), *birth_line(head["patient"]), *note_lines(head["recording"])])
    patient = patient_of(head["patient"])
    age_years = notes.patient.age_years
    if age_years is None:
        age_years = unlabelled_age(head["patient"])
        # "6 months" may as well be the name of a follow-up visit.
        if age_years is not None and age_years < ADULT_YEARS:
            notices.append(notice("age_unlabelled"))
    # Other signals, such as breathing, have filters of their own.
    leads = [signal for signal in signals if labels.lead_named(signal["label"])] or signals
    described = [f"Filter: {signal['prefilter']}" for signal in leads] + [signal["transducer"] for signal in leads]
    return FileContents(
        format=name + ("+" if head["reserved"][3:4] == "+" else ""),
        channels=[
            Channel(
                signals[i]["label"],
                signals[i]["unit"],
                rate_of(samples[i], record_s),
                records.held(i),
                promised * samples[i],
            )
            for i in data_signals
        ],
        decode=decode,
        patient=replace(patient, sex=patient.sex or notes.patient.sex, age_years=age_years),
        born=notes.born,
        acquisition=acquisition.described(
            described, notes.acquisition.pacemaker, notes.acquisition.electrode_placement
        ),
        recorded_at=start_of(head),
        device=device_of(head["recording"]),
        pauses=pauses,
        notices=notices,
    )


def split(content: bytes, offset: int, widths: dict[str, int], count: int) -> list[dict[str, str]]:
    items: list[dict[str, str]] = [{} for _ in range(count)]
    for key, width in widths.items():
        for item in items:
            item[key] = field_text(content[offset : offset + width])
            offset += width
    return items


def rate_of(samples: int, record_s: float) -> float | None:
    """Eight characters cannot spell a record of 1/300 s, so a rate within their rounding of a whole number is that."""
    if not record_s:
        return None
    rate = min(samples / record_s, limits.MAX_NUMBER)
    return float(round(rate)) if rate >= 1 and abs(samples / round(rate) - record_s) < 1e-6 else rate


@dataclass(frozen=True)
class Records:
    """The bytes after the header: record after record, each with a run of samples for every signal."""

    data: NDArray[np.uint8]
    samples: Sequence[int]
    width: int

    @property
    def size(self) -> int:
        return sum(self.samples) * self.width

    def held(self, signal: int) -> int:
        """Counts what is left of a record that was cut, since some carts write a whole ECG as one record."""
        whole, rest = divmod(len(self.data), self.size)
        in_rest = rest // self.width - sum(self.samples[:signal])
        return whole * self.samples[signal] + min(max(in_rest, 0), self.samples[signal])

    def take(self, signal: int, first: int, stop: int) -> bytes:
        record, within = np.divmod(np.arange(first, stop), self.samples[signal])
        every_sample = self.data[: len(self.data) // self.width * self.width].view(f"V{self.width}")
        return every_sample[record * sum(self.samples) + sum(self.samples[:signal]) + within].tobytes()


def decode_with_mne(name: str, signals: Sequence[dict[str, str]], samples: Sequence[bytes]) -> Array:
    """In the file's own units: MNE leaves the values alone when it is told that they are volts."""
    from mne.io import read_raw_bdf, read_raw_edf

    count = len(samples[0]) // (3 if name == "BDF" else 2)
    head = {"version": "0", "date": "01.01.00", "time": "00.00.00", "header_bytes": BLOCK_BYTES * (len(signals) + 1)}
    head |= {"records": 1, "record_s": 1, "signals": len(signals)}
    clean = [{**ranges_of(signal), "label": i, "unit": "V", "samples": count} for i, signal in enumerate(signals)]
    header = "".join(
        str(item.get(key, "")).ljust(width)
        for widths, items in ((FILE_FIELDS, [head]), (SIGNAL_FIELDS, clean))
        for key, width in widths.items()
        for item in items
    )
    with decoding(name):
        file = io.BytesIO(b"".join([header.encode("ascii"), *samples]))
        read_raw = read_raw_bdf if name == "BDF" else read_raw_edf
        return read_raw(file, preload=True, stim_channel=None, verbose="error").get_data()


def ranges_of(signal: dict[str, str]) -> dict[str, object]:
    """MNE would put 1 in place of an empty range, and so return uncalibrated numbers."""
    low, high, digital_low, digital_high = values = [number(signal[key]) for key in RANGE_FIELDS]
    if None in values or low == high or digital_low == digital_high:
        raise VecgError("uncalibrated_channel", label=signal["label"])
    return {key: signal[key].replace(",", ".").replace("−", "-") for key in RANGE_FIELDS}


def after_pauses(records: Records, annotations: int, record_s: float, numbers: range, name: str) -> list[int]:
    """Each record of an EDF+D file opens its annotations with the time at which it began."""
    offset, length = sum(records.samples[:annotations]) * records.width, records.samples[annotations] * records.width
    onsets = []
    for record in numbers:
        at = record * records.size + offset
        match = re.match(rb"[+-]\d{1,12}(?:[.,]\d*)?(?=[\x14\x15])", records.data[at : at + length].tobytes())
        if not match and at + length <= len(records.data):
            raise damaged(name)
        # A last record that was cut before its time may follow a pause.
        onsets.append(float(match[0].replace(b",", b".")) if match else math.inf)
    one_sample_s = record_s / max(records.samples)
    jumps = np.flatnonzero(np.abs(np.diff(onsets) - record_s) > max(one_sample_s, 0.001))
    return [numbers[jump + 1] for jump in jumps]


def note_lines(field: str) -> list[str]:
    """The whole field, then each item after the four that EDF+ defines."""
    return [field, *field.split()[4:]]


def birth_line(patient_field: str) -> list[str]:
    """EDF+'s birth date as a note, which also understands an incomplete date."""
    parts = patient_field.split()
    return [f"Born: {parts[2]}"] if is_edf_plus_patient(parts) else []


def is_edf_plus_patient(parts: Sequence[str]) -> bool:
    return len(parts) >= 4 and (parts[1] == "X" or fields.sex_of(parts[1]) is not None)


def unlabelled_age(patient_field: str) -> float | None:
    """From a number with a unit of time, as in "Smith, 45 years"."""
    # In lower case and not at the start, or the number and surname in "12 Taggart" would be twelve days.
    counted = re.findall(r"(?<=[ _,(])(\d{1,3})[ _]?([^\W\d_]{2,})", patient_field)
    parts = [f"{count} {unit}" for count, unit in counted if unit.islower() and ages.years_per(unit)]
    return ages.in_years(" ".join(parts))


def patient_of(text: str) -> Patient:
    """EDF+ has "code sex birthdate name"; plain EDF has free text, which is kept whole."""
    parts = text.split()
    # In free text, an initial may stand where EDF+ has the sex.
    if is_edf_plus_patient(parts) and re.match(r"X$|\d", parts[2]):
        born = dates.day_first(parts[2]) if re.search(r"\d{4}", parts[2]) else None
        # A name with spaces breaks the standard, but is common; "key=value" items are not part of it.
        name = fields.words(*(part.replace("_", " ") for part in parts[3:] if "=" not in part))
        return fields.patient(id=parts[0], sex=parts[1], born=born, name=name)
    text = text.replace("_", " ")
    # Miokard-12 writes "surname_name_patronymic_sex_birthdate_".
    if match := re.fullmatch(rf"(.*?)(?: ([MFМЖ]))? ({DATE}) *", text):
        return fields.patient(name=match[1], sex=match[2], born=dates.day_first(match[3]))
    return fields.patient(name=re.sub("dd-MMM-yyyy", "", text))


def start_of(head: dict[str, str]) -> datetime | None:
    """EDF+ repeats the date with all four digits of the year, or says with an X that it was removed."""
    parts = head["recording"].split()
    if len(parts) > 1 and parts[0].casefold() == "startdate":
        if parts[1] == "X":
            return None
        if start := dates.day_first(parts[1], head["time"]):
            return start
    # The earliest date that EDF can hold is what writers put when they have none.
    return None if head["date"] == "01.01.85" else dates.day_first(head["date"], head["time"])


def device_of(recording: str) -> str | None:
    parts = recording.split()
    return fields.words(parts[4].replace("_", " ")) if len(parts) > 4 and parts[0] == "Startdate" else None
