"""What free text beside the samples says about the patient and the recording: a table's preamble, a WFDB header's
comments, a MATLAB file's other variables.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

from vecg.model.recording import Acquisition, CartMeasurements, Patient
from vecg.readers import acquisition, ages, dates, fields
from vecg.readers.ages import Span
from vecg.readers.contents import FileContents

MAX_LINES = 400
MAX_LINE_CHARACTERS = 500
KEYS = {
    "age_unit": r"age ?units?",
    "age": r"age|alter|âge|edad|idade|età|leeftijd|wiek|věk|ålder|yaş|возраст|вік|年龄|年齢",
    "sex": r"sex|gender|geschlecht|sexe|sexo|sesso|пол|стать",
    "born": r"(?:date|year) ?of ?birth|birth ?(?:date|day|year)|dob|d\.o\.b\.?|born|geburtsdatum|date de naissance"
    r"|fecha de nacimiento|data di nascita|(?:дата|год) рождения|д\. ?р\.",
    "pacemaker": r"pace ?maker|paced|(?:herz)?schrittmacher|экс|(?:электро)?кардиостимулятор",
    "placement": r"(?:electrode|lead)s? ?(?:placement|positions?|system|configuration)|placement|electrodes"
    r"|(?:наложение|расположение) электродов|система отведений",
    "date": r"(?:record(?:ing|ed) ?|acquisition ?|ecg |exam\w* |study |test )?date|recorded|(?:aufnahme)?datum"
    r"|дата(?: записи| исследования| обследования)?",
    "id": r"id|номер карты",
    "name": r"name|patient|пациент|ф\.? ?и\.? ?о\.?",
    "device": r"device|прибор|аппарат|электрокардиограф",
    "statement": r"(?:machine |automatic )?interpretation|(?:автоматическое )?заключение",
    "heart_rate_bpm": r"heart ?rate|vent(?:ricular|\.)? ?rate|hr|чсс",
    "pr_ms": r"p[rq](?: ?interval)?",
    "qrs_ms": r"qrs(?: ?duration)?",
    "qtc_ms": r"qtc(?: ?interval)?",
    "qt_ms": r"qt(?: ?interval)?",
}
# These may follow another fact on the same line. The rest must open it: "Device name" is not the patient's.
ANYWHERE = ("age_unit", "age", "sex", "born", "pacemaker")
# Without a colon after it, a key is one only where the value leaves no doubt.
WITHOUT_COLON = ("age", "sex", "born")
OTHER_AGES = r"(?:gestation\w*|maternal|mother'?s?|f(?:o?e)tal|heart|bone|menstrual|гестационн\w+|биологическ\w+) $"
_KEY = "|".join(f"(?P<{name}>{pattern})" for name, pattern in KEYS.items())
FACT = re.compile(
    rf"(?<![^\W\d])(?:patient(?:'s)? ?)?(?:{_KEY})(?: пациента| of patient| at \w+)?"
    # A unit may stand with the key: "Age (months)", "age_days", "Возраст, мес.".
    r"(?(age)(?:,? ?[(\[]?(?:in |en |в |полных |completed )?(?P<unit>[^\W\d_]+)\.?[)\]]?(?=\"? *[:=\t;,]))?"
    r"|(?: ?[(\[][^)\]]{0,20}[)\]])?)"
    r"(?:(?P<colon>[>\"]? *[:：=\t;,])| |$)[\s;,\"]*",
    re.IGNORECASE,
)
CELLS = re.compile(r"[\t;,]")


@dataclass(frozen=True)
class Notes:
    patient: Patient
    born: Span | None
    recorded_at: datetime | None
    recorded: Span | None
    device: str | None
    acquisition: Acquisition
    cart: CartMeasurements | None
    cart_statements: tuple[str, ...]

    def added_to(self, stored: FileContents) -> FileContents:
        """For a format that has no fields of its own for any of this, but perhaps a date."""
        return replace(replace(stored, **vars(self)), recorded_at=stored.recorded_at or self.recorded_at)


def read_notes(lines: Sequence[str]) -> Notes:
    lines = [re.sub(r"[^\S\t]", " ", line[:MAX_LINE_CHARACTERS]) for line in lines[:MAX_LINES]]
    found = [fact for line in _one_above_the_other(lines) for fact in _facts(line) if fact[1]]
    # Where a key is repeated, its first value counts.
    facts = {name: value for name, value, _ in reversed(found)}
    stated_ages = (ages.in_years(text, unit or facts.get("age_unit", "")) for key, text, unit in found if key == "age")
    born, birth_span = dates.written(facts.get("born", ""))
    recorded_at, recording_span = dates.written(facts.get("date", ""))
    # A space keeps the two apart where a comma parts cells: "Filter,0.5,40" has no decimal comma.
    settings = [re.sub(r"(\.\d+),", r"\1 ", line) for line in lines]
    return Notes(
        patient=fields.patient(
            name=facts.get("name"),
            id=facts.get("id"),
            sex=re.sub(r"\W.*", "", facts.get("sex", "")),
            born=born,
            age_years=next((age for age in stated_ages if age is not None), None),
        ),
        born=birth_span,
        recorded_at=recorded_at,
        recorded=recording_span,
        device=fields.words(facts.get("device")),
        acquisition=acquisition.described(
            settings, acquisition.flag_of(facts.get("pacemaker")), acquisition.placement_of(facts.get("placement"))
        ),
        cart=fields.cart_measurements(
            {name: facts[name].partition(" ")[0] for name in fields.MEASURABLE & facts.keys()}
        ),
        cart_statements=fields.statements(value for name, value, _ in found if name == "statement"),
    )


def names_patient(line: str) -> bool:
    """Whether the line opens with the key for a patient's name or ID."""
    match = FACT.match(re.sub(r"^\W+", "", line[:MAX_LINE_CHARACTERS].replace("_", " ")))
    return bool(match and match["colon"] and (match["name"] or match["id"]))


def _one_above_the_other(lines: Sequence[str]) -> Iterator[str]:
    """The lines, with a row of keys above a row of values turned into a line for each."""
    for line, below in pairwise([*lines, ""]):
        keys, values = CELLS.split(line.rstrip("\t;, ")), CELLS.split(below)
        known = sum(bool(FACT.fullmatch(key.strip(' #"') + ":")) for key in keys)
        if known > max(len(keys) / 2, 1) and len(values) >= len(keys):
            yield from map(":".join, zip(keys, values, strict=False))
        else:
            yield line


def _facts(line: str) -> Iterator[tuple[str, str, str]]:
    """Each key's name, its value, and the unit that stands with the key."""
    searched = line.replace("_", " ")
    keys: list[tuple[str, re.Match[str]]] = []
    for match in FACT.finditer(searched):
        name, before = next(name for name in KEYS if match[name]), searched[: match.start()]
        opens = not re.search(r"\w", before)
        placed = opens or (name in ANYWHERE and not re.search(OTHER_AGES, before, re.IGNORECASE))
        if placed and (match["colon"] or (name in WITHOUT_COLON and (opens or name == "age" or keys))):
            keys.append((name, match))
    for (name, match), end in zip(keys, [*(match.start() for _, match in keys[1:]), None], strict=False):
        value = line[match.end() : end]
        if name == "age":
            # Its unit may stand in the next cell, and another fact may follow.
            own, following, *_ = [*re.split(r'[\t;"]+|,(?!\d)', re.sub(r" [^\W\d]+ ?[:=].*", "", value)), ""]
            value = f"{own} {following}" if ages.in_years(f"{own} {following}") is not None else own
            if match["age"].casefold() == "âge":
                # German years are French days.
                value = re.sub(r"(?i)(?<=[\d ])j\b", "jours", value)
        yield name, re.split(r'[\t;"]', value)[0].strip(" ,<" if name != "age" else " ,"), match["unit"] or ""
