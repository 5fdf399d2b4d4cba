"""The conclusion at the top of page one, under a bar that says whose it is, and the signature at the foot."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from reports.content import ReportOptions, SummaryText
from reports.locale import Translator
from reports.pdf.font import REGULAR
from reports.pdf.pen import Figure, Pen, Stroke, text_width
from reports.pdf.tables import NO_PADDING, Block
from reports.pdf.text import ACCENT, ALERT, INK, MUTED, SMALL, TINT, WHITE, labelled, paragraph

PADDING = 5
# A longer conclusion is set in the size of the page's other text.
LONGEST_HEADLINE = 400
# For a conclusion that was left empty, to be written by hand.
BLANK_MM = 16


@dataclass(frozen=True)
class Bar:
    fill: str
    ink: str
    # Of the title, in points.
    size: float
    frame: Stroke


# Urgent alone is white on dark, so that it is the first thing seen in black and white too. No grade is green.
PLAIN = Bar(TINT, ACCENT, 11, Stroke(ACCENT, 0.7))
ABNORMAL = Bar("#F8E3DD", ALERT, 11, Stroke(ALERT, 0.7))
URGENT = Bar(ALERT, WHITE, 14, Stroke(ALERT, 2.5))


@dataclass(frozen=True)
class _PrintedText:
    """The text that is printed, set against the automatic summary."""

    summary: SummaryText
    text: str
    confirmed: bool

    @property
    def own(self) -> bool:
        return self.text.split() != self.summary.text.split()

    @property
    def urgent_statements(self) -> list[str]:
        return [statement.text for statement in self.summary.statements if statement.grade == "urgent"]

    @property
    def left_out(self) -> list[str]:
        """The urgent statements that are no whole sentence of the text: "Not: probable acute infarct." disagrees."""
        start = r"(?m)(?:^|[.!]\s)\s*"
        return [
            each for each in self.urgent_statements if self.own and not re.search(start + re.escape(each), self.text)
        ]

    @property
    def overruled(self) -> bool:
        """Only a confirmed text that keeps none of the urgent statements takes the grade away."""
        return self.confirmed and bool(self.left_out) and self.left_out == self.urgent_statements

    @property
    def urgent(self) -> bool:
        return self.summary.grade == "urgent" and not self.overruled


def conclusion(summary: SummaryText, options: ReportOptions, width: float, size: float, t: Translator) -> Block:
    """The draft under its grade, or the physician's own text. An urgent grade is printed in either case."""
    text = summary.text if options.conclusion is None else options.conclusion.strip()
    printed = _PrintedText(summary, text, options.confirmed)
    if printed.urgent:
        bar, title = URGENT, summary.grade_text.upper()
    elif printed.own:
        bar, title = PLAIN, t("pdf.conclusion.title")
    else:
        bar, title = ABNORMAL if summary.grade == "abnormal" else PLAIN, summary.grade_text
    head = [
        paragraph(title, bar.size, bold=True, colour=bar.ink),
        paragraph(_status(printed, options, t), size, bold=True, colour=WHITE if printed.urgent else INK, alignment=2),
    ]
    headline = size + 1.5 if len(text) <= LONGEST_HEADLINE else size
    body = [paragraph(line, headline, bold=True) if line.strip() else Spacer(0, size / 2) for line in text.splitlines()]
    if options.conclusion_outdated and printed.own:
        body.append(paragraph(t("pdf.conclusion.outdated"), size, bold=True, colour=ALERT))
    body += _automatic(printed, size, t)
    if summary.cart:
        body.append(labelled([(t("summary.cart"), "; ".join(summary.cart))], SMALL))
    if not text:
        body.append(Spacer(0, BLANK_MM * mm))
    for_title = min(text_width(title, bar.size, bold=True) * mm + 3 * PADDING, width / 2)
    return [_framed(head, body, [for_title, width - for_title], bar), Spacer(0, 5)]


def signature(options: ReportOptions, width: float, size: float, t: Translator) -> Block:
    def paint(pen: Pen) -> None:
        for caption, start, end in (("physician", 0, 0.47), ("signature", 0.49, 0.76), ("date", 0.78, 1)):
            pen.line([(share * width / mm, 3) for share in (start, end)], Stroke(INK, 0.5))
            pen.text(t(f"pdf.{caption}"), start * width / mm, 1.3, colour=MUTED)
        if options.confirmed and options.confirmed_at:
            pen.text(_moment(options.confirmed_at, t), 0.78 * width / mm, 4.9, size)

    name = paragraph(options.physician, size + 0.5, rightIndent=0.53 * width)
    return [Spacer(0, (3 if options.physician.strip() else 6.5) * mm), name, Figure(width / mm, 3.4, paint)]


def _automatic(printed: _PrintedText, size: float, t: Translator) -> Iterator[Flowable]:
    """What the program adds under the text, never in larger or darker type than the text."""
    summary, left_out = printed.summary, " ".join(printed.left_out)
    if printed.overruled:
        yield paragraph(t("pdf.conclusion.overruled", statements=left_out), size, colour=ALERT)
    elif printed.urgent:
        reason = t("pdf.conclusion.urgent_for", statements=left_out) if left_out else ""
        yield paragraph(f"{reason} {summary.note}", size, bold=True, colour=ALERT)
    elif printed.own:
        yield paragraph(t("pdf.conclusion.automatic_grade", grade=summary.grade_text), SMALL, colour=MUTED)
    elif summary.note and not (printed.confirmed and summary.grade == "not_judged"):
        yield paragraph(summary.note, size - 0.5)


def _status(printed: _PrintedText, options: ReportOptions, t: Translator) -> str:
    if not printed.confirmed:
        return t("pdf.conclusion.unconfirmed" if printed.own else "pdf.conclusion.draft")
    when = _moment(options.confirmed_at, t) if options.confirmed_at else ""
    facts = ", ".join(filter(None, (options.physician.strip(), when)))
    return t("pdf.conclusion.confirmed_by", facts=facts) if facts else t("pdf.conclusion.confirmed")


def _moment(moment: datetime, t: Translator) -> str:
    """With the time even at midnight, and the zone where one is known: a server's clock may not be the clinic's."""
    zone = re.sub(r"([+-]\d\d)(\d\d).*", r" UTC\1:\2", moment.strftime("%z")).removesuffix("+00:00")
    return moment.strftime(t("format.datetime")) + zone


def _framed(head: Block, body: Block, widths: list[float], bar: Bar) -> Flowable:
    box = [
        *NO_PADDING,
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT")),
    ]
    top = Table([list(head)], widths, style=[*box, ("VALIGN", (0, 0), (-1, -1), "MIDDLE")], splitInRow=1)
    style = [
        *box,
        *((f"{side}PADDING", (0, 0), (0, 0), 0) for side in ("LEFT", "RIGHT")),
        ("TOPPADDING", (0, 0), (0, -1), 1.5),
        ("TOPPADDING", (0, 1), (0, 1), 2.5),
        ("BOTTOMPADDING", (0, 0), (0, 0), 3),
        ("BOTTOMPADDING", (0, -1), (0, -1), 4.5),
        ("BACKGROUND", (0, 0), (0, 0), HexColor(bar.fill)),
        ("BOX", (0, 0), (-1, -1), bar.frame.width, HexColor(bar.frame.colour)),
    ]
    return Table([[top], *([line] for line in body)], [sum(widths)], style=style, splitInRow=1, hAlign="LEFT")
