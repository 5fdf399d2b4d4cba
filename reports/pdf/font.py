"""The report's font, in its two weights."""

from functools import cache
from importlib.resources import files
from io import BytesIO
from itertools import repeat

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"


class _Font(TTFont):
    def stringWidth(self, text: str, size: float, encoding: str = "utf8") -> float:
        # The same sum as ReportLab's, without its loop in Python. A report measures thousands of words.
        return 0.001 * size * sum(map(self.face.charWidths.get, map(ord, text), repeat(self.face.defaultWidth)))


def register_fonts() -> None:
    for name in (REGULAR, BOLD):
        _registered(name)


def width(text: str, size: float, *, bold: bool = False) -> float:
    """In points."""
    return _registered(BOLD if bold else REGULAR).stringWidth(text, size)


@cache
def _registered(name: str) -> _Font:
    font = _Font(name, BytesIO((files("reports.pdf") / "fonts" / f"{name}.ttf").read_bytes()))
    pdfmetrics.registerFont(font)
    return font
