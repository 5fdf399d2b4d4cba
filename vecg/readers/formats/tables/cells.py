"""How the cells of a text table are separated and how their numbers are spelled."""

import re
from collections.abc import Iterable

from vecg.readers import text

# In order of preference, where two split a row equally well. A space stands for any run of white space.
SEPARATORS = (b"\t", b";", b"|", b",", b" ")
NUMBER = re.compile(rb"[-+]?(?:\d[\d.,]*(?<!,)|[.,]\d+)(?:[eE][-+]?\d+)?")
CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):(\d\d?(?:\.\d+)?)")
SHEET_ERROR = rb"#(?:n/a|\S{3,12}[!?])"
MISSING = re.compile(rb"|-|nan?|n/a|null|none|[-+]?inf|" + SHEET_ERROR, re.IGNORECASE)
GROUPING_SPACE = re.compile(rb"(?<=\d) (?=\d{3}(?![\d:]))")


def plain_text(content: bytes) -> bytes:
    """UTF-8 with one kind of space and minus, and lines that end in LF or CR LF."""
    encoding = text.encoding_of(content)
    if encoding != "utf-8":
        content = content.decode(encoding, errors="replace").encode()
    # The usual Windows file stays as it is, which saves a copy of it.
    if b"\r" in content and content.count(b"\r") > content.count(b"\r\n"):
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for odd, plain in (
        ("−", "-"),
        ("\xa0", " "),
        ("\u202f", " "),
        ("\0", ""),
        ("\x1a", ""),
    ):
        if odd.encode()[:1] in content:
            content = content.replace(odd.encode(), plain.encode())
    return content


def tabbed(rows: bytes, separator: bytes) -> bytes:
    """With tabs between the cells, and without quotes."""
    if separator == b" ":
        rows = b"\n".join(b" ".join(line.split()) for line in rows.split(b"\n"))
    # A lone quote must not turn the rest of the table inside out.
    parts = re.split(rb'"([^"\n]*)"', rows.replace(b'="', b'"')) if b'"' in rows else [rows]
    tabs = bytes.maketrans(separator, b"\t")
    parts[::2] = [part.translate(tabs) for part in parts[::2]]
    return b"".join(parts).replace(b"'", b"")


def cells_of(line: bytes, separator: bytes) -> list[bytes]:
    """Without the empty cells at the end."""
    return [cell.strip() for cell in tabbed(line, separator).rstrip().split(b"\t")]


def with_points(rows: bytes, grouping: Iterable[bytes]) -> bytes:
    """Tabbed rows with numbers as Python spells them. `grouping` are the marks that group thousands."""
    if b" " in rows:
        rows = GROUPING_SPACE.sub(b"", rows)
    for mark in grouping:
        rows = rows.replace(mark, b"")
    return rows.replace(b",", b".")


def groups_thousands(mark: bytes, pieces: Iterable[bytes]) -> bool:
    """Whether 1,234 is a thousand and more in these pieces of tabbed rows.

    Such a mark is absent from the rows where all numbers are small, and is never written as only a decimal mark can
    be: in 0,123, in 1234,567, or with other than three digits after it.
    """
    as_decimal = rb"[%b](?:(?<=\D0.)|(?<=\d{4}.)|(?<=\D.)\d|\d{1,2}(?!\d)|\d{4}|\d{3}[eE])" % mark
    marked = count = 0
    for rows in pieces:
        count += rows.count(b"\n") + 1
        if mark in rows:
            rows = GROUPING_SPACE.sub(b"", rows) if b" " in rows else rows
            if re.search(as_decimal, b"\n" + rows):
                return False
            marked += sum(mark in line for line in rows.split(b"\n"))
    return 0 < marked < count * 0.99


def is_number(cell: bytes) -> bool:
    return bool(NUMBER.fullmatch(GROUPING_SPACE.sub(b"", cell)) or CLOCK.search(cell.decode("latin-1")))


def separator_of(rows: list[bytes]) -> bytes:
    """The one that yields the most numbers and leaves the fewest cells in pieces."""

    def score(separator: bytes) -> int:
        cells = [cell for row in rows for cell in cells_of(row[:2000], separator)]
        return sum(1 if is_number(cell) else -1 if len(cell) > 1 and separator in b", " else 0 for cell in cells)

    # Tabs, semicolons and bars occur in no number, so a row that has many is split by them.
    sure = [mark for mark in SEPARATORS[:3] if sum(row.count(mark) >= 3 for row in rows) > len(rows) / 2]
    return sure[0] if sure else max(SEPARATORS, key=score)
