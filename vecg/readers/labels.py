"""Which channel holds which lead."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vecg.model.leads import CHEST_LEADS, FRANK_LEADS, LEADS, LIMB_LEADS
from vecg.model.notices import Notice, VecgError, notice

# The Cabrera layout stores aVR upside down.
INVERTED_AVR = "-aVR"
MAX_LABEL_CHARACTERS = 60
# Any other inverted lead, such as the "-III" of a 24-lead display, must not pass for the upright one.
INVERTED = re.compile(r"^\s*[-−]\S|\([-−]\)")

# Words around a lead's name that say nothing about which lead it is.
FILLER = re.compile(
    r"\b(?:mdc|ecg|ekg|экг|lead|отведение|отв|ableitung|abl|derivation|einthoven|goldberger|wilson|frank)"
    r"|\b(?:ch|chan|channel|канал) ?\d*\b|\b(?:ref|wct|ct|gnd|com|pol|raw|rhythm|signal|[muμ]v|мк?в)\b"
    r"|\b(?:(?:milli|micro)?volts?\b|(?:[muμ] )?[vв] *$)"
)
# Cyrillic letters that look or sound like the Latin ones in a lead's name; "à" is a Cyrillic "а" read as Latin-1.
LATIN = str.maketrans("аàвсірлфхуд", "aavcirlfxyd")
NAMES = {
    **{lead.casefold(): lead for lead in LEADS + FRANK_LEADS},
    **{f"v{lead.casefold()}": lead for lead in FRANK_LEADS},
    **{f"{prefix}{lead.casefold()}": lead for prefix in "dl" for lead in LIMB_LEADS[:3]},
    **{"avrneg": INVERTED_AVR, "-avr": INVERTED_AVR},
}
# Names that count only when no channel has a surer one: C3 and C4 are also EEG electrodes.
WEAK_NAMES = {
    **{f"{prefix}{lead[1]}": lead for prefix in "cг" for lead in CHEST_LEADS},
    **{f"{prefix}{n}": lead for prefix in "dl" for n, lead in enumerate(LIMB_LEADS[:3], 1)},
}
# The lead numbers of SCP-ECG, which DICOM and ISO/IEEE 11073 took over.
LEAD_CODES = {
    **dict(enumerate(("I", "II", *CHEST_LEADS), 1)),
    **dict(enumerate(("V7", "V2R", "V3R", "V4R", "V5R", "V6R", "V7R", *FRANK_LEADS), 9)),
    **dict(enumerate(("III", "aVR", "aVL", "aVF", INVERTED_AVR, "V8", "V9", "V8R", "V9R"), 61)),
}


@dataclass(frozen=True)
class Assignment:
    """The channel index of each lead; aVR may be there as `INVERTED_AVR`."""

    indices: Mapping[str, int]
    notices: tuple[Notice, ...]


def bare_name(label: str) -> str:
    text = unicodedata.normalize("NFKC", label).casefold().replace("−", "-")
    inverted = re.search(r"^\s*-\s*avr|[\s_(]-avr|avr\s?\(-\)", text.translate(LATIN))
    text = re.sub(r"[\W_]+", " ", text)
    text = re.sub(r"^(?:lead|отв\w*) ?([123]) *$", r"l\1", text)
    # Twice, for words written together such as "ECGLeadII".
    text = FILLER.sub(" ", FILLER.sub(" ", text))
    return ("-" if inverted else "") + text.replace(" ", "").translate(LATIN)


def lead_named(label: str) -> str | None:
    name = bare_name(label)
    return NAMES.get(name) or WEAK_NAMES.get(name)


def distinct(labels: Sequence[str]) -> list[str]:
    """Labels by which a user can tell the channels apart: a blank or repeated one gets the channel's number."""
    counts = Counter(labels)
    return [label if label and counts[label] == 1 else f"{label} #{n}".strip() for n, label in enumerate(labels, 1)]


def assign(labels: Sequence[str], chosen: Mapping[str, str]) -> Assignment:
    """The user's choices first, then what the labels say."""
    shown = distinct(labels)
    indices = chosen_indices(shown, chosen)
    notices = []
    if indices:
        pairs = tuple(f"{lead} = {shown[index]}" for lead, index in indices.items())
        notices.append(notice("channels_assigned", pairs=pairs))
    free = {
        index: bare_name(label)
        for index, label in enumerate(labels)
        if index not in indices.values() and (lead_named(label) == INVERTED_AVR or not INVERTED.search(label))
    }
    repeated = []
    for names in (NAMES, WEAK_NAMES):
        settled = set(indices)
        for index, name in free.items():
            lead = names.get(name)
            if lead and lead not in settled and indices.setdefault(lead, index) != index:
                repeated.append(lead)
    if repeated:
        notices.append(notice("repeated_leads", leads=tuple(dict.fromkeys(repeated)), found=tuple(shown)))
    if "aVR" in indices:
        indices.pop(INVERTED_AVR, None)
    if missing := missing_leads(list(indices)):
        raise VecgError("missing_leads", missing=missing, found=tuple(shown))
    return Assignment(indices, tuple(notices))


def chosen_indices(shown: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    indices: dict[str, int] = {}
    for name, label in chosen.items():
        lead = lead_named(name)
        if lead is None:
            raise VecgError("unknown_lead", lead=name, leads=LEADS + FRANK_LEADS)
        matches = [index for index, other in enumerate(shown) if other == label]
        matches += [index for index, other in enumerate(shown) if other.casefold() == label.strip().casefold()]
        # Any channel can be named by its number.
        matches += [index for index in range(len(shown)) if label.strip().removeprefix("#") == str(index + 1)]
        if not matches:
            raise VecgError("unknown_channel", label=label, found=tuple(shown))
        if matches[0] in indices.values():
            raise VecgError("channel_assigned_twice", label=label)
        indices[lead] = matches[0]
    return indices


def missing_leads(present: Sequence[str]) -> tuple[str, ...]:
    """What is needed to complete two limb leads and the six chest leads."""
    limbs = sum(lead in LIMB_LEADS or lead == INVERTED_AVR for lead in present)
    absent_limbs = [lead for lead in LIMB_LEADS if lead not in present]
    return (*absent_limbs[: max(2 - limbs, 0)], *(lead for lead in CHEST_LEADS if lead not in present))
