"""What the XML formats share."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from vecg.model.leads import Array
from vecg.model.notices import VecgError
from vecg.readers import limits
from vecg.readers.contents import Channel, FileContents
from vecg.readers.labels import MAX_LABEL_CHARACTERS
from vecg.readers.text import tidy


def text_at(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def attribute_at(element: Element, path: str, name: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get(name, "")


def listed_leads(
    format_name: str, leads: Iterable[tuple[str, str]], scale: float | None, unit: str, rate_hz: float | None
) -> FileContents:
    """From each lead's label and its counts as a list in text. Without a scale, the unit is unknown too."""
    written = list(leads)
    limits.check_channel_count(len(written))
    rows = [np.array(counts.replace(",", " ").split(), dtype=float) for _, counts in written]
    if not any(map(len, rows)):
        raise VecgError("no_samples")
    # A lead without samples was not recorded.
    held = [
        (tidy(label[:MAX_LABEL_CHARACTERS]), row) for (label, _), row in zip(written, rows, strict=True) if len(row)
    ]

    def decode(indices: Sequence[int], first: int, stop: int) -> list[Array]:
        return [held[index][1][first:stop] * (scale or 1) for index in indices]

    channels = [Channel(label, unit if scale else "", rate_hz or None, len(row)) for label, row in held]
    return FileContents(format_name, channels, decode)
