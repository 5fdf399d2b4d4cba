"""A patient's age in whatever unit and language a file gives it, and from dates that are known only roughly."""

import re
from dataclasses import replace
from datetime import date

from vecg.model.notices import Notice, notice
from vecg.model.recording import ADULT_YEARS, DAYS_PER_YEAR, INFANT_YEARS, Patient, age_on

# The first and the last day that an incomplete or ambiguous date can mean.
Span = tuple[date, date]

MAX_AGE_YEARS = 125
# Each unit's length in years, and its spellings: English and UCUM, other European languages, Cyrillic, East Asian.
UNITS = {
    1.0: r"y|yo|yrs?|years?|a|ans?|ann[oi]|ann[ée]es?|a[ñn]os?|j|jahren?|jahr|jaa?r|år|lata?|rok[uy]?|let|yaş"
    r"|г|год|года|л|лет|рік|рок\w+|岁|歳|才|年|세",
    1 / 12: r"m|mos?|mons?|mths?|months?|monat\w*|mois|mes[ei]?|meses|mês|maand\w*|mnd|m[åa]n\w*|mies\w*|měs\w*|ay"
    r"|м|мес\w*|міс\w*|[个個ヶかカ]?月|개월",
    7 / DAYS_PER_YEAR: r"w|wks?|weeks?|weken|wo|wochen?|sem|sem[ai]+n\w+|sett\w*|tyg\w*|tydzień|veck\w+|hafta"
    r"|н|нед\w*|тиж\w*|周|週間?",
    1 / DAYS_PER_YEAR: r"d|dys?|days?|t|tag\w*|jours?|d[íi]as?|giorn[oi]|gg|dag\w*|dn[iyí]|dzień|gün"
    r"|д|дн\w*|день|сут\w*|доб\w|діб|天|日",
    1 / (24 * DAYS_PER_YEAR): r"h|hrs?|hours?|std|stunden?|heures?|horas?|or[ae]|uur|godz\w*|ч|час\w*|годин\w*"
    r"|小时|時間",
    1 / (60 * 24 * DAYS_PER_YEAR): r"mins?|minut\w*|мин\w*",
}
# British notes write 3/12 for three months, 6/52 for six weeks and 10/7 for ten days.
FRACTIONS = {"12": "months", "52": "weeks", "7": "days", "365": "days"}
NEWBORN = r"new-?born|neonat|neugeboren|nouveau-n|reci[ée]n nacid|новорожд"
# Words that may follow a number of years and are no unit.
SEX_WORDS = r"f|male|female|man|woman|муж\w*|жен\w*|ж"
# Past this a lone "M" or "W" after a space may as well be the sex.
MAX_BARE_MONTHS = 36
# Dates and a stated age that are further apart than this cannot both be true.
AGREEMENT_YEARS = 1.5
# Day zero of common date types, which programs write when no birth date was entered.
PLACEHOLDER_BIRTH_DATES = {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1901, 1, 1)}


def years_per(unit: str) -> float | None:
    word = unit.strip(" .").casefold()
    return next((years for years, spellings in UNITS.items() if re.fullmatch(spellings, word)), None)


def in_years(written: object, unit: str = "") -> float | None:
    """From "74", "18 months", "1 г. 6 мес.", "018M" or "3/12". `unit` serves a bare number; without one it is years.

    An unknown unit gives None and never years. So does zero years, which carts write when no age was entered.
    """
    text = (
        str("" if written is None else written)[:100].casefold().replace(",", ".").replace("_", " ").replace("½", ".5")
    )
    if not re.search(r"\d", text):
        return 0.0 if re.search(NEWBORN, text) else None
    text = re.sub(rf"(?<=\d)/({'|'.join(FRACTIONS)})\b", lambda match: FRACTIONS[match[1]], text)
    opening = re.match(r"[^\w-]*(?:p|about|approx\w*|ca|около)?[ .]*", text)
    at, total, finest = opening.end() if opening else 0, 0.0, None
    part = re.compile(r"(\d+(?:\.\d+)?)([ (\[-]*)([^\W\d_]*)[ .)\]]*(?:(?:and|und|et|и) )?")
    while match := part.match(text, at):
        count, word = float(match[1]), match[3]
        if re.fullmatch(SEX_WORDS, word) or (match[2] and word in ("m", "м", "w") and count > MAX_BARE_MONTHS):
            word = ""
        per = years_per(word or unit or "years")
        if per is None or (finest and not (word and per < finest)):
            break
        at, total, finest = match.end(), total + count * per, per
    if finest is None or (finest == 1 and not total) or total > MAX_AGE_YEARS:
        return None
    # "<1 year" and "<18" lie just under their bound.
    return round(max(total - finest / 2, 0) if text.lstrip().startswith("<") else total, 4)


def reconciled(patient: Patient, born: Span | None, recorded: Span | None, notices: list[Notice]) -> Patient:
    """The patient with an age wherever incomplete dates give one, and without a birth date that cannot be true.

    Args:
        patient: As the file describes them.
        born: The birth date, exact or not.
        recorded: The recording's date, exact or not.
        notices: Gets a notice where the age is estimated or the file contradicts itself.
    """
    if not born:
        return patient
    if patient.age_years is not None:
        return _checked_against_dates(patient, patient.age_years, recorded[0] if recorded else None, notices)
    if patient.birth_date in PLACEHOLDER_BIRTH_DATES:
        return replace(patient, birth_date=None)
    if patient.birth_date and (not recorded or recorded[0] == recorded[1]):
        return patient
    first, last = recorded or (date.today(), date.today())
    youngest, oldest = (first - born[1]).days / DAYS_PER_YEAR, (last - born[0]).days / DAYS_PER_YEAR
    age = (max(youngest, 0) + oldest) / 2
    # Without a recording date an adult may have been of any age, but a child was a child.
    if not 0 <= oldest <= MAX_AGE_YEARS or (not recorded and youngest >= ADULT_YEARS):
        return patient
    notices.append(notice("age_estimated"))
    return replace(patient, age_years=round(age, 2) if age < INFANT_YEARS else float(int(age)))


def _checked_against_dates(patient: Patient, stated: float, recorded: date | None, notices: list[Notice]) -> Patient:
    placeholder = patient.birth_date in PLACEHOLDER_BIRTH_DATES
    from_dates = age_on(recorded, patient.birth_date)
    if from_dates is None:
        return replace(patient, birth_date=None) if placeholder else patient
    if abs(from_dates - stated) <= AGREEMENT_YEARS:
        # A cart counts the age from a placeholder as from any other date.
        return replace(patient, birth_date=None, age_years=None) if placeholder else patient
    if placeholder or patient.birth_date == recorded or (stated < ADULT_YEARS) != (from_dates < ADULT_YEARS):
        notices.append(notice("birth_date_conflict"))
        return replace(patient, birth_date=None)
    notices.append(notice("age_conflict"))
    return patient
