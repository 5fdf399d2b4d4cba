"""Every text exists in every language, with the same blanks to fill."""

import ast
import re
import string
import tomllib
from collections import Counter
from datetime import date, datetime
from pathlib import Path

import pytest

from reports.locale import LANGUAGES, Translator, catalogue
from vecg.model.messages import english, flatten
from vecg.model.notices import VecgError, notice

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [*(ROOT / "vecg").rglob("*.py"), *(ROOT / "reports").rglob("*.py"), ROOT / "streamlit_app.py"]
NOTICE_MAKERS = {"notice", "Notice", "VecgError", "Finding", "finding"}


def blanks(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def uses():
    """(file, key, the call) for each text that the source asks for by a literal."""
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args:
                prefix = "" if node.func.id == "t" else "notice." if node.func.id in NOTICE_MAKERS else None
                first = node.args[0]
                for option in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
                    if prefix is not None and isinstance(option, ast.Constant):
                        yield path.name, prefix + option.value, node


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_every_text_with_the_same_blanks(language):
    first, other = catalogue("en"), catalogue(language)
    assert first.keys() == other.keys()
    assert [key for key in first if blanks(first[key]) != blanks(other[key])] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_text_is_defined_twice(language):
    files = (ROOT / "reports" / "locale" / language).glob("*.toml")
    files = [*files, *(ROOT / "vecg/model/messages").glob("*.toml")] if language == "en" else files
    keys = Counter(key for file in files for key, _ in flatten(tomllib.loads(file.read_text(encoding="utf-8"))))
    assert [key for key, count in keys.items() if count > 1] == []


def test_no_russian_sentence_is_left_in_english():
    russian = catalogue("ru")
    words = {key: re.findall(r"\b[a-z]{3,}\b", re.sub(r"{.*?}", "", text)) for key, text in russian.items()}
    assert [key for key, text in russian.items() if len(words[key]) > 1 and not re.search("[а-я]", text)] == []


def test_every_text_that_the_source_asks_for_exists_and_gets_its_values():
    texts, faults = catalogue("en"), []
    for file, key, call in uses():
        given = {keyword.arg for keyword in call.keywords}
        if key not in texts:
            faults.append((file, key))
        elif None not in given and len(call.args) == 1 and not blanks(texts[key]) <= given:
            faults.append((file, key, blanks(texts[key]) - given))
    assert faults == []


def test_numbers_and_dates_are_written_as_each_language_writes_them():
    en, russian = Translator("en"), Translator("ru")
    assert (en.number(-1.25, 2), russian.number(-1.25, 2), russian.number(-0.001, 1)) == ("−1.25", "−1,25", "0,0")
    assert (en.date(date(2024, 3, 9)), russian.date(datetime(2024, 3, 9, 8, 5))) == (
        "2024-03-09",
        "09.03.2024 08:05",
    )
    assert "0,7 Гц" in russian.notice(notice("cutoff_too_high", cutoff_hz=0.7, nyquist_hz=0.5))


def test_a_noun_agrees_with_its_number():
    russian = [Translator("ru")("content.years", years=years) for years in (1, 3, 5, 11, 14, 21, 62, 100)]
    assert russian == ["1 год", "3 года", "5 лет", "11 лет", "14 лет", "21 год", "62 года", "100 лет"]
    assert [Translator()("content.years", years=years) for years in (1, 21)] == ["1 year", "21 years"]


def test_braces_in_a_users_text_stay_text():
    assert "{beat.__class__}" in Translator().notice(notice("bad_beat", beat="{beat.__class__}"))


def test_an_error_of_the_library_tells_a_python_user_its_cause_in_english():
    error = VecgError("no_such_beat", beat=99, count=10)
    assert str(error) == "There is no beat 99: the recording has 10. Choose a beat from 1 to 10."
    raised = {
        call.args[0].value
        for path in (ROOT / "vecg").rglob("*.py")
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "VecgError"
        if isinstance(call.args[0], ast.Constant)
    }
    assert [code for code in raised if f"notice.{code}" not in english()] == []
