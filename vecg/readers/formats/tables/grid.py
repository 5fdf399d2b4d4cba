"""Where the samples stand in a text, and any rows of them as an array."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecg.model.leads import CHEST_LEADS, INDEPENDENT_LEADS, Array
from vecg.model.notices import VecgError
from vecg.readers import labels, limits
from vecg.readers.contents import damaged, decoding
from vecg.readers.formats.tables.cells import (
    CLOCK,
    MISSING,
    SHEET_ERROR,
    cells_of,
    groups_thousands,
    is_number,
    separator_of,
    tabbed,
    with_points,
)
from vecg.readers.notes import names_patient

FORMAT = "CSV"
# Three cells in a row that are numbers, whatever separates them.
_BETWEEN = rb"[\t;|, \"'\r]"
_THREE_NUMBERS = rb"(?:^|%b)(?:(?:[-+]?\.?\d[\d.]*+(?:e[-+]?\d++)?|nan?)(?:%b++|$)){3}" % (_BETWEEN, _BETWEEN)
# A line that is no row of samples: it has no letter or digit, or is a comment, or has words and no run of numbers.
OTHER_LINE = re.compile(
    rb"^(?:(?P<blank>[^\w\n\x80-\xff]*+$)|[ \"]*+(?!%b)(?:[#%%]|//)|(?=[^a-z\x80-\xff\n]*+[^\n])(?![^\n]*?%b))"
    % (SHEET_ERROR, _THREE_NUMBERS),
    re.MULTILINE | re.IGNORECASE,
)
# Parsing takes many times the bytes of the text, so it goes piece by piece.
PIECE_BYTES = 2**21
NOT_DIGITS = b"\t;|,. \"'\r+-"
# Eight leads need 16 bytes a row, so no table of leads within the size limit has more.
MAX_ROWS = limits.MAX_FILE_BYTES // 16
MAX_TEXT_LINES = 100_000
# Titles, patient fields and headers are looked for this far above the samples.
LINES_ABOVE = 200
# They tell the spelling of numbers, the rate and the order of leads: ten seconds at 500 Hz.
OPENING_ROWS = 5000
# The layout is judged by so many rows, and a line by so much of it.
SAMPLED_ROWS = 25
JUDGED_BYTES = 20_000
MAX_MARGIN_ROWS = 12
# Fewer rows than this are a summary and not a recording.
MIN_ROWS = 50
# A block or sheet with this share of the largest one's size may be a recording too.
OTHER_PART_SHARE = 0.1
# No ECG is so short that it fits in so few columns.
MIN_SAMPLES_IN_A_ROW = 100


@dataclass(frozen=True)
class Grid:
    content: bytes
    # First byte and last byte + 1 of each row of samples.
    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    separator: bytes
    # For each column, whether it holds numbers or clock times.
    numeric: tuple[bool, ...]
    # Cells in a row, counting the empty ones at its end.
    slots: int
    above: list[bytes]
    # Rows before which the header stands again.
    restarts: tuple[int, ...] = ()
    has_other_blocks: bool = False

    def text(self, first: int, stop: int) -> bytes:
        spans = zip(self.starts[first:stop].tolist(), self.ends[first:stop].tolist(), strict=True)
        return tabbed(b"\n".join(self.content[start:end] for start, end in spans), self.separator)

    def pieces(self, first: int, stop: int) -> Iterator[tuple[int, int]]:
        """The rows in runs of about `PIECE_BYTES`."""
        sizes = np.cumsum(self.ends[first:stop] - self.starts[first:stop] + len(self.numeric), dtype=np.int64)
        cuts = np.flatnonzero(np.diff(sizes // PIECE_BYTES)) + 1
        return pairwise([first, *(first + cuts).tolist(), first + len(sizes)])

    def values(self, first: int, stop: int, columns: Sequence[int]) -> Array:
        """An array of (column, row) with NaN for what is no number, and clock times in seconds."""
        quoted = b'"' in self.content
        judged = [*self.pieces(0, min(first, OPENING_ROWS)), *self.pieces(first, stop)]
        grouping = [
            mark
            for mark in (b".", b",")
            if (mark != self.separator or quoted)
            and mark in self.content
            and groups_thousands(mark, (self.text(*piece) for piece in judged if piece[0] < piece[1]))
        ]
        values = np.empty((len(columns), len(self.starts[first:stop])))
        for begin, end in self.pieces(first, stop):
            rows = with_points(self.text(begin, end), grouping)
            values[:, begin - first : end - first] = self.parsed(rows, end - begin, columns)
        return values

    def parsed(self, rows: bytes, count: int, wanted: Sequence[int]) -> Array:
        import pandas as pd

        width = len(self.numeric)
        if width * count > 2 * len(rows):
            # Most rows are far shorter than the sampled ones.
            raise damaged(FORMAT)
        used = sorted({*wanted, max(width - 1, 0), width})
        # One more column than the table has shows rows that are too long.
        file = io.BytesIO(b"\t" * width + b"\n" + rows + b"\n")
        with decoding(FORMAT):
            frame = pd.read_csv(
                file,
                sep="\t",
                usecols=used,
                index_col=False,
                quoting=csv.QUOTE_NONE,
                skip_blank_lines=False,
                encoding="latin-1",
            )
            plain = np.array([kind.kind in "fiu" for kind in frame.dtypes])
            columns = np.empty((len(used), count))
            columns[plain] = frame.loc[:, plain].to_numpy(float).T
            for at in np.flatnonzero(~plain):
                column, cells = columns[at], frame.iloc[:, at]
                column[:] = pd.to_numeric(cells, errors="coerce")
                if np.isnan(column).all():
                    column[:] = cells.astype(str).str.extract(CLOCK).astype(float).fillna({0: 0}) @ [3600, 60, 1]
        # With a cell too many, or one too few where blanks leave no trace, the others may be in the wrong columns.
        shifted = ~np.isnan(columns[-1])
        if self.separator == b" ":
            shifted |= frame.iloc[:, -2].isna().to_numpy()
        columns[:, shifted] = np.nan
        columns[np.isinf(columns)] = np.nan
        return columns[np.searchsorted(used, wanted)]


def find_grid(content: bytes, may_transpose: bool = True) -> Grid:
    """The largest block of numbers in a plain text, with a row for each moment."""
    starts, ends = line_spans(content)
    blank, is_text = line_kinds(content, starts)

    def line(index: Any) -> bytes:
        """Enough of it to judge it by."""
        return content[starts[index] : min(ends[index], starts[index] + JUDGED_BYTES)]

    rows = np.flatnonzero(~blank & ~is_text)
    if not len(rows):
        names = re.split(r"[\t;|,\r\n]", content[:JUDGED_BYTES].decode(errors="replace"))
        names += content[:JUDGED_BYTES].decode(errors="replace").split()
        headed = set(CHEST_LEADS) <= set(map(labels.lead_named, names))
        raise VecgError("no_samples" if headed else "unknown_format")
    heading = {line(index) for index in np.flatnonzero(is_text[: rows[0]])}
    later = np.flatnonzero(is_text[rows[0] :]) + rows[0]
    # Text ends a block, unless it repeats the first block's header or is a comment that names no other patient.
    new_text = {index: line(index) for index in later if line(index) not in heading}
    patients = patient_lines(new_text) if patient_lines(dict(enumerate(heading))) else set()
    breaks = [index for index, text in new_text.items() if index in patients or text.lstrip()[:1] not in b"#%/"]
    blocks = np.split(rows, np.unique(np.searchsorted(rows, breaks)))
    sizes = [int((ends[block] - starts[block]).sum()) for block in blocks]
    largest = max(sizes)
    rows = blocks[sizes.index(largest)]
    large = [block for block, size in zip(blocks, sizes, strict=True) if is_large(len(block), size / largest)]
    # What stands before an earlier patient's samples does not describe these.
    named_at = max((index for index in patients if index < rows[0]), default=0)
    first_line = max((block[-1] + 1 for block in large if block[-1] < named_at), default=0)

    sampled = [line(rows[at]) for at in np.linspace(len(rows) // 4, len(rows) - 1, SAMPLED_ROWS).astype(int)]
    separator = separator_of(sampled)
    count = int(np.median([row.count(separator) for row in sampled]))
    wide = len(cells_of(max(sampled, key=len), separator)) > max(len(rows), MIN_SAMPLES_IN_A_ROW)
    if wide and may_transpose:
        limits.check_cell_count(content.count(separator))
        return find_grid(
            transposed(content[: starts[rows[0]]], [content[starts[row] : ends[row]] for row in rows], separator), False
        )
    if separator != b" ":
        limits.check_channel_count(count)

    numeric = numeric_columns([cells_of(row, separator) for row in sampled])
    rows = without_margins(rows, lambda row: fits(cells_of(line(row), separator), numeric))
    repeats = [index for index in later if line(index) in heading and rows[0] < index < rows[-1]]
    return Grid(
        content=content,
        starts=starts[rows],
        ends=ends[rows],
        separator=separator,
        numeric=numeric,
        slots=len(numeric) if separator == b" " else count + 1,
        above=[line(index) for index in lines_above(first_line, rows[0], blank, is_text)],
        restarts=tuple(np.unique(np.searchsorted(rows, repeats)).tolist()),
        has_other_blocks=len(large) > 1,
    )


def patient_lines(lines: Mapping[Any, bytes]) -> set[int]:
    return {index for index, line in lines.items() if names_patient(line.decode(errors="replace"))}


def is_large(rows: int, share_of_largest: float) -> bool:
    """Whether a block may be a recording, with a lead in each column or in each row."""
    return rows >= MIN_ROWS or (rows >= len(INDEPENDENT_LEADS) and share_of_largest > OTHER_PART_SHARE)


def line_spans(content: bytes) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    if content.count(b"\n") > MAX_ROWS:
        raise VecgError("too_many_items", limit=MAX_ROWS)
    characters, step = np.frombuffer(content, np.uint8), 2**22
    found = [
        (np.flatnonzero(characters[at : at + step] == 10) + at).astype(np.int32) for at in range(0, len(content), step)
    ]
    ends = np.concatenate([*found, [len(content)]], dtype=np.int32)
    starts = np.concatenate([[0], ends[:-1] + 1], dtype=np.int32)
    if content:
        ends -= (ends > starts) & (characters[ends - 1] == 13)
    return starts, ends


def line_kinds(content: bytes, starts: NDArray[np.int32]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which lines are blank, and which are words. The rest are rows of samples."""
    blank, is_text = np.zeros((2, len(starts)), dtype=bool)
    opening_lines = np.unique(np.searchsorted(starts, range(0, len(content) + 1, PIECE_BYTES // 8)))
    for begin, end in pairwise(chain(starts[opening_lines[opening_lines < len(starts)]].tolist(), [len(content) + 1])):
        # Most pieces have digits in every line and nothing but numbers, which is far quicker to see.
        piece = b"\n%b\n" % content[begin : end - 1]
        bare = (piece.replace(b"e-", b"") if b"e" in piece else piece).translate(None, NOT_DIGITS)
        if b"\n\n" not in bare and not bare.translate(None, b"0123456789\n"):
            continue
        found = [(match.start(), match["blank"] is not None) for match in OTHER_LINE.finditer(content, begin, end - 1)]
        places, is_blank = np.array(found, dtype=np.int32).reshape(-1, 2).T
        lines = np.searchsorted(starts, places)
        blank[lines], is_text[lines] = is_blank, 1 - is_blank
        if np.count_nonzero(is_text) > MAX_TEXT_LINES:
            raise VecgError("unknown_format")
    return blank, is_text


def lines_above(first_line: int, first_row: int, blank: NDArray[np.bool_], is_text: NDArray[np.bool_]) -> list[int]:
    """The lines just above the block, and the text from `first_line` on if another block lies between."""
    filled, text = (first_line + np.flatnonzero(kind[first_line:first_row]) for kind in (~blank, is_text))
    return sorted({*filled[-LINES_ABOVE:].tolist(), *text[:LINES_ABOVE].tolist()})


def numeric_columns(rows: list[list[bytes]]) -> tuple[bool, ...]:
    width = int(np.median([len(row) for row in rows]))
    limits.check_channel_count(width)
    columns = list(zip_longest(*(row[:width] for row in rows), fillvalue=b""))
    return tuple(
        sum(is_number(cell) or bool(MISSING.fullmatch(cell)) for cell in cells) > len(rows) / 2 and any(cells)
        for cells in columns
    )


def fits(cells: list[bytes], numeric: tuple[bool, ...]) -> bool:
    """Whether a row at the edge of the block holds samples, and not names, gains, totals or the columns' numbers."""
    filled = [cell for cell in cells if cell]
    counting = any(
        filled[-8:] == [b"%d" % n for n in range(last - 7, last + 1)]
        for last in range(len(filled) - 3, len(filled) + 1)
    )
    expected = [cell for cell, wanted in zip(cells, numeric, strict=False) if wanted]
    words = [cell for cell in expected if not is_number(cell) and not MISSING.fullmatch(cell)]
    captioned = bool(words) and words[0] == cells[0] and not re.search(r"\d", words[0].decode(errors="replace"))
    return len(cells) >= len(numeric) - 1 and len(words) <= len(expected) / 2 and not captioned and not counting


def without_margins(rows: NDArray[np.intp], holds_samples: Callable[[int], bool]) -> NDArray[np.intp]:
    """From the first row that holds samples to the last. A longer margin is samples that we cannot read."""
    first, last = (
        next((at for at, row in enumerate(order[:MAX_MARGIN_ROWS]) if holds_samples(row)), 0)
        for order in (rows, rows[::-1])
    )
    return rows[first : len(rows) - last]


def transposed(above: bytes, rows: list[bytes], separator: bytes) -> bytes:
    """A table with a lead in each row, rewritten with a lead in each column. Short rows are notes and stay above it."""
    cells = [cells_of(row, separator) for row in rows]
    notes = [row for row, split in zip(rows, cells, strict=True) if len(split) < MIN_SAMPLES_IN_A_ROW]
    leads = [split for split in cells if len(split) >= MIN_SAMPLES_IN_A_ROW]
    limits.check_channel_count(len(leads))
    if separator == b" ":
        # "Lead II" and "Time (s)" are one label each.
        words = [next((at for at, cell in enumerate(split) if is_number(cell)), 0) for split in leads]
        leads = [[b" ".join(split[:count]), *split[count:]] for split, count in zip(leads, words, strict=True)]
    return b"\n".join([above, *notes, *map(b"\t".join, zip_longest(*leads, fillvalue=b""))])
