"""Reading the value of a flag. Each function raises ValueError with the message that the user sees."""

import math
import re
from dataclasses import fields
from typing import Any, Literal, get_args

import click

from vecg.model.leads import FRANK_LEADS, LEADS
from vecg.model.settings import BeatChoice, BeatLabel, ManualBoundaries
from vecg.series import Terms

# The value that removes what a reopened report had set by hand.
AUTOMATIC = "auto"
BOUNDARY_NAMES = {field.name.removesuffix("_ms").replace("_", "-"): field.name for field in fields(ManualBoundaries)}
MOST_AGE_YEARS = 130


def number(text: str) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a number.")
    return value


def age(text: str) -> float:
    if not 0 <= (years := number(text)) <= MOST_AGE_YEARS:
        raise ValueError(f"{text!r} is not an age from 0 to {MOST_AGE_YEARS} years.")
    return years


def beat_choice(text: str) -> BeatChoice:
    if text == "median":
        return "median"
    if not (match := re.fullmatch(r"(\d+)(?:-(\d+))?", text)):
        raise ValueError(f"{text!r} is not median, a beat number such as 3, or a range such as 2-5.")
    return (int(match[1]), int(match[2])) if match[2] else int(match[1])


def beat_numbers(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"[1-9]\d*(, ?[1-9]\d*)*", text):
        raise ValueError(f"{text!r} is not a list of beat numbers such as 2,7.")
    return tuple(sorted({int(part) for part in text.split(",")}))


def boundary(text: str) -> tuple[str, float]:
    name, _, ms = text.partition("=")
    if name not in BOUNDARY_NAMES:
        raise ValueError(f"{text!r} is not NAME=MS with one of these names: {', '.join(BOUNDARY_NAMES)}.")
    return BOUNDARY_NAMES[name], number(ms)


def beat_labels(text: str) -> tuple[tuple[int, str], ...]:
    """One N=LABEL pair, or several as the CSV table writes them."""
    pairs = [] if text == AUTOMATIC else [part.partition("=")[::2] for part in re.split("[, ]+", text.strip().lower())]
    if not all(re.fullmatch(r"[1-9]\d*", beat) and label in get_args(BeatLabel) for beat, label in pairs):
        raise ValueError(f"{text!r} is not N=LABEL with one of these labels: {', '.join(get_args(BeatLabel))}.")
    return tuple((int(beat), label) for beat, label in pairs)


def channel(text: str) -> tuple[str, str]:
    leads = {lead.lower(): lead for lead in LEADS + FRANK_LEADS}
    name, _, label = text.partition("=")
    if name.strip().lower() not in leads or not label:
        raise ValueError(f"{text!r} is not LEAD=LABEL with one of these leads: {', '.join(leads.values())}.")
    return leads[name.strip().lower()], label


def choice(kind: Any) -> click.Choice[Any]:
    return click.Choice(get_args(kind), case_sensitive=False)


def cycle_choice(text: str) -> tuple[int, int] | Literal["all"]:
    if text == "all":
        return "all"
    match = re.fullmatch(r"(\d+)(?:-(\d+))?", text)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise ValueError(f"{text!r} is not all, a cycle number such as 3, or a range such as 2-5.")
    return int(match[1]), int(match[2] or match[1])


def series_terms(text: str) -> Terms:
    if not re.fullmatch(r"\d+,\d+,\d+", text):
        raise ValueError(f"{text!r} is not three numbers of terms, for PR, QRS and ST-T, such as 4,6,4.")
    return Terms(*map(int, text.split(",")))
