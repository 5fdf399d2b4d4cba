"""What the lines above a table say: sampling rate, gain and unit, and the notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from vecg.readers import limits, units
from vecg.readers.notes import Notes, read_notes

NUMBER = r"(?<![\w.])(\d+(?:\.\d+)?(?:e-?\d+)?)"
HERTZ = r"(?:hz|гц|hertz)\b"
RATE = (
    r"sampl\w* ?(?:rate|freq)|samples? ?(?:per|/) ?s(?:ec\w*)?\b|\b(?:fs|sfreq|srate|sps)\b|дискретизац|оцифров|abtast"
)
INTERVAL = r"sampl\w* ?(?:interval|period)|(?:период|интервал|шаг) дискретизац|\bdt\b"
FILTER = r"filt|pass|notch|mains|band|cut|\b[hl]pf?\b|фильтр|полос|ф[вн]ч|сет[еи]"
# A heart rate, or a range of frequencies such as an amplifier's.
OTHER_FREQUENCY = (
    r"bpm|beats|/ ?(?:min|мин)|\bуд\b|серд|пульс|\d ?(?:hz|гц)? ?(?:[-–—…~]|\.\.+|to|до) ?[\d.]+ ?(?:hz|гц)"
)
GAIN = r"gain|resolution|scal(?:e|ing)|sensitivity|factor|\blsb\b|per bit|усилен|разрешен|чувствит|масштаб|цена"
PER = r" ?(?:/|\bper\b|\bна\b) ?"
# Below this a bare frequency is more likely a filter's, or the heart's.
MIN_BARE_RATE_HZ = 200
# No ECG is digitised more coarsely, so a larger "scale" describes a display or the amplifier's range.
MAX_MV_PER_COUNT = 0.05


@dataclass(frozen=True)
class Gain:
    # One value, or one for each lead.
    mv_per_count: tuple[float, ...]
    # False for a bare number, which is taken as counts per millivolt.
    has_unit: bool


@dataclass(frozen=True)
class Preamble:
    rate_hz: float | None
    gain: Gain | None
    unit: str
    notes: Notes


def read_preamble(lines: Sequence[str], separator: str, note_lines: Sequence[str]) -> Preamble:
    """Rate, gain and unit from `lines`, and the patient and the recording from `note_lines`."""
    statements = [normalised(line, separator) for line in lines]
    gains = filter(None, map(gain_of, statements))
    return Preamble(
        rate_hz=rate_of(statements),
        gain=next((gain for gain in gains if max(gain.mv_per_count) <= MAX_MV_PER_COUNT), None),
        unit=next(filter(None, map(unit_of, statements)), ""),
        notes=read_notes(note_lines),
    )


def normalised(line: str, separator: str) -> str:
    """In lower case, with decimal points and with numbers apart from their units."""
    line = line.casefold().replace("_", " ")
    if separator != "," or line.count(",") == 1 or '"' in line:
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return re.sub(r"(?<=\d) (?=000\b)", "", line)


def rate_of(statements: Sequence[str]) -> float | None:
    named, bare = [], []
    for line in statements:
        if match := re.search(rf"(?:{INTERVAL})\D*?{NUMBER}\W*\w*", line):
            per_second = 1e3 if re.search(r"(?<![^\W\d])(?:ms|msec|мс)\b", match[0]) else 1
            named.append(per_second / (float(match[1]) or 1))
        elif match := re.search(rf"{NUMBER} ?(?:samples ?(?:per|/) ?s(?:ec\w*)?\b|sps\b)", line) or re.search(
            rf"(?:{RATE})\D*?{NUMBER}\W*\w*", line
        ):
            named.append(float(match[1]) * (1000 if re.search(f"[kк]{HERTZ}", match[0]) else 1))
        elif not re.search(f"{FILTER}|{OTHER_FREQUENCY}", line):
            match = re.search(rf"{NUMBER}\W*{HERTZ}", line) or re.match(rf"\W*(?:rate|freq|частота)\D*?{NUMBER}", line)
            if match and float(match[1]) >= MIN_BARE_RATE_HZ:
                bare.append(float(match[1]))
    rates = set(named or bare)
    return rate if len(rates) == 1 and limits.MIN_RATE_HZ <= (rate := rates.pop()) <= limits.MAX_RATE_HZ else None


def voltage_in(line: str) -> re.Match[str] | None:
    return next(
        (word for word in re.finditer(r"[^\W\d]+(?!\w)", line) if word[0] != "в" and units.millivolts_per(word[0])),
        None,
    )


def unit_of(line: str) -> str:
    """From "Units: µV" or "ECG in mV", but not from a gain or a scale on paper."""
    voltage = voltage_in(line)
    if not voltage or re.search(f"{GAIN}|{PER}", line) or re.search(r"\d\W*$", line[: voltage.start()]):
        return ""
    introduced = re.search(r"(?:units?|единиц\w*|измерения|amplitude|\bin|\bв)\W*$", line[: voltage.start()])
    return voltage[0].replace("v", "V").replace("в", "В") if introduced else ""


def gain_of(line: str) -> Gain | None:
    key = re.search(GAIN, line)
    if not key or re.search(r"mm|мм|cm|см", line[key.end() :]):
        return None
    # Other facts may follow on the same line.
    statement = re.split(f"{RATE}|baseline|offset", line[key.start() :])[0]
    numbers = [float(found) for found in re.findall(NUMBER + r"(?![\d.]|\W*(?:bits?|бит)\b)", statement)]
    if not numbers or not all(1 / limits.MAX_NUMBER < found < limits.MAX_NUMBER for found in numbers):
        return None
    voltage = voltage_in(statement)
    if not voltage:
        return Gain(tuple(1 / found for found in numbers), False) if key[0] in ("gain", "усилен") else None
    mv = units.millivolts_per(voltage[0]) or 1
    if re.search(PER + "$", statement[: voltage.start()]):
        return Gain(tuple(mv / found for found in numbers), True)
    # "Gain: 4.88 µV" and "Resolution: 4.88 µV per count" alike.
    return Gain(tuple(mv * found for found in numbers), True)
