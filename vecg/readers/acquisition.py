"""The cart's filters, its pacemaker flag and the electrode placement, from numbers or from free text."""

import math
import re
from collections.abc import Iterable, Iterator

from vecg.model.recording import Acquisition, ElectrodePlacement
from vecg.readers.text import number

# What an ECG's filters can be. Outside these lie zero for "off", placeholders and other units.
HIGH_PASS_HZ = (0.001, 5)
LOW_PASS_HZ = (10, 20_000)
NOTCH_HZ = (45, 65)

_HERTZ = r"(?:[kкm]?(?:hz|гц)|hertz)"
# Names that mean a filter by themselves.
_NAMES = {
    "high": r"hpf?|high ?pass|hi ?pass|low ?cut|lff|hochpass|passe haut|pas[oa] altos?|passa alto|фвч|верхних частот",
    "low": r"lpf?|low ?pass|lo ?pass|high ?cut|hff|tiefpass|passe bas|pas[oa] bajos?|passa basso|фнч|нижних частот",
    "notch": r"notch|bef|band ?stop|n(?=[:=])|режект\w*|(?:mains|line|ac|hum|netz|сетевой) (?:filter|фильтр)",
    "constant": r"tc|time constant|zeitkonstante|постоянная времени",
    "any": r"fil(?:ter|tr[eo])\w*|фильтр\w*|band ?(?:pass|width)?|bpf?|bandbreite|полоса|cut ?off"
    r"|baseline|drift|dft|adf|emg|антидрейф\w*",
}
_NUMBER = r"(?<![\d.])(?:\d+(?:\.\d+)?|\.\d+)"
_FILLER = (
    rf"(?:[ :=(),;\"\[\]]|{_HERTZ}|filter(?:ed|s)?|cut ?off|freq\w*|setting|at|on|фильтр|частота|среза|вкл"
    r"|пропускания|дрейфа|изолинии|fir|iir|butterworth|bessel|\d(?:st|nd|rd|th) order)*+"
)
_ANY_NAME = rf"(?<![^\W\d])(?:{'|'.join(_NAMES.values())})(?![^\W\d])"
# Read from left to right, so that a name goes with the number on its own side. Compiled only when a text needs it.
SETTING = (
    rf"(?:(?P<before>{_ANY_NAME}){_FILLER})?"
    rf"(?:(?P<low>{_NUMBER}|dc) ?{_HERTZ}? ?(?:-|\.\.+|…|~|/|to|до|bis) ?(?=\d))?"
    rf"(?P<value>{_NUMBER}) ?(?P<unit>{_HERTZ}|s(?:ec)?\b|с(?:ек)?\b)?"
    rf"(?(before)|(?: ?(?P<after>{_ANY_NAME})(?! ?[:=]))?)"
    r"(?P<void>[ (:=]*(?:off|aus|выкл\w*|db|th|st|nd|rd|order|poles?|bits?|mm\w*)\b)?"
)
ZERO_PHASE = re.compile(
    r"zero ?phase|linear ?phase|\bzpd\b|\bfir\b|filtfilt|bi ?directional|forward\W+(?:and )?backward|нулев\w+ фаз"
)
MASON_LIKAR = re.compile(r"mason\W?likar|м[еэ]йсон\w*\W+л[аи]й?кар|масон\w*\W+ликар")
PLACEMENTS: dict[ElectrodePlacement, str] = {
    "mason_likar": rf"{MASON_LIKAR.pattern}|^ml$|torso|trunk|туловищ",
    "other": r"non.?standard|modified|derived|\bfrom\b|easi|mida|frank|nehb|lund|\bpad\b|intercostal|bicycle|^other$"
    r"|нестандарт|модифицир",
    "standard": r"standard|\bstd\b|стандарт",
}
YES = r"yes|y|true|on|1|ja|oui|s[ií]|да|есть|present|paced\b.*|pacemaker|[avd][avd][idt]r?"
NO = r"no|n|false|off|0|nein|non|нет|none|absent|no[nt]? ?-?pace\w+"


def stated(
    *,
    high_pass_hz: Iterable[object] = (),
    low_pass_hz: Iterable[object] = (),
    notch_hz: Iterable[object] = (),
    zero_phase: bool | None = None,
    pacemaker: bool | None = None,
    electrode_placement: ElectrodePlacement | None = None,
) -> Acquisition:
    """Of several leads' or stages' filters, the narrowest count. Values that no filter can have are left out."""

    def possible(values: Iterable[object], limits: tuple[float, float]) -> list[float]:
        return [round(hz, 3) for hz in map(number, values) if hz and limits[0] <= hz <= limits[1]]

    high = max(possible(high_pass_hz, HIGH_PASS_HZ), default=None)
    return Acquisition(
        high_pass_hz=high,
        zero_phase=zero_phase if high else None,
        low_pass_hz=min(possible(low_pass_hz, LOW_PASS_HZ), default=None),
        notch_hz=min(possible(notch_hz, NOTCH_HZ), default=None),
        pacemaker=pacemaker,
        electrode_placement=electrode_placement,
    )


def described(
    texts: Iterable[str], pacemaker: bool | None = None, electrode_placement: ElectrodePlacement | None = None
) -> Acquisition:
    """From texts such as "HP:0.5Hz LP:40Hz N:50Hz", "0.5 Hz high-pass" or "Фильтр: 0,05–150 Гц"."""
    plain = [_plain(text) for text in dict.fromkeys(texts)]
    settings = [setting for text in plain for setting in _settings(text)]
    high, low, notch = ([hz for name, hz in settings if name == kind] for kind in ("high", "low", "notch"))
    # A text about the other filters says nothing of the high-pass filter's phase.
    about_high = [
        text for text in plain if {name for name, _ in _settings(text)} & {"high"} or not any(_settings(text))
    ]
    named = any(map(MASON_LIKAR.search, plain))
    return stated(
        high_pass_hz=high,
        low_pass_hz=low,
        notch_hz=notch,
        zero_phase=any(map(is_zero_phase, about_high)) or None,
        pacemaker=pacemaker,
        electrode_placement=electrode_placement or ("mason_likar" if named else None),
    )


def is_zero_phase(text: str) -> bool:
    text = _plain(text)
    return bool(ZERO_PHASE.search(text)) and not re.search(r"\b(?:no|not|non|false|off|causal|minimum)\b", text)


def placement_of(text: object) -> ElectrodePlacement | None:
    """From the value of a field that is known to describe the electrodes."""
    plain = _plain(str(text or "")).strip()
    return next((placement for placement, pattern in PLACEMENTS.items() if re.search(pattern, plain)), None)


def flag_of(text: object) -> bool | None:
    word = str(text or "").strip(' ."\t\r\n').casefold()
    return False if re.fullmatch(NO, word) else True if re.fullmatch(YES, word) else None


def _plain(text: str) -> str:
    """In lower case, with decimal points, and with a hyphen only between numbers."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"[_\s]+", " ", text[:500].casefold()))
    return re.sub(r"(?<=[^\W\d])(?:-(?=[^\W\d])|(?=filter))", " ", re.sub("[‐-―−]", "-", text))


def _settings(text: str) -> Iterator[tuple[str, float]]:
    """Each filter as "high", "low" or "notch", with its frequency."""
    if not re.search(r"\d", text):
        return
    first_name = re.search(_ANY_NAME, text)
    if not (first_name or re.search(_HERTZ, text)):
        return
    # In a line that opens with a filter's name, further frequencies are filters too.
    opens_with_name = first_name and not re.search(r"\w", text[: first_name.start()])
    listing = opens_with_name and not re.search("sampl|rate|дискрет", text)
    for match in re.finditer(SETTING, text):
        name = match["before"] or match["after"]
        kind = name and next(kind for kind, names in _NAMES.items() if re.match(f"(?:{names}):", f"{name}:"))
        hz, unit = float(match["value"]), match["unit"] or ""
        in_hertz = bool(re.fullmatch(_HERTZ, unit))
        hz *= {"k": 1e3, "к": 1e3, "m": 1e-3}.get(unit[0], 1) if in_hertz else 1
        if match["void"] or not hz:
            continue
        if kind == "constant" or (kind == "high" and unit and not in_hertz):
            yield "high", 1 / (2 * math.pi * hz)
        elif kind == "notch":
            yield kind, hz
        elif match["low"] and (kind or in_hertz) and (lower := number(match["low"]) or 0) <= HIGH_PASS_HZ[1]:
            yield from (("high", lower), ("low", hz))
        elif kind in ("high", "low") and not in_hertz:
            yield kind, hz
        elif in_hertz and (kind or listing or (first_name and hz <= HIGH_PASS_HZ[1])):
            # By its size, since people confuse the two names.
            yield "high" if hz <= HIGH_PASS_HZ[1] else "notch" if kind != "low" and hz in (50, 60) else "low", hz
