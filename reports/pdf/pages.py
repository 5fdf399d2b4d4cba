"""The sheets of paper: their frames, and the lines repeated on each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from threading import Lock

from reportlab import rl_config
from reportlab.lib import pagesizes
from reportlab.lib.units import mm
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from reports.content.options import Paper
from reports.export.stored import Attachment
from reports.locale import Translator
from reports.pdf import ecg
from reports.pdf.canvas import FOOTER_MM, ReportCanvas
from reports.pdf.font import REGULAR
from reports.pdf.pen import Pen, Stroke
from reports.pdf.tables import height
from reports.pdf.text import BODY, MUTED, RULE, paragraph

SIZES = {"A4": pagesizes.A4, "Letter": pagesizes.LETTER}
# The left margin of an upright page is wide enough for a hole punch.
LEFT, RIGHT, TOP, BOTTOM = 17 * mm, 10 * mm, 9 * mm, 13 * mm
# ReportLab's fonts keep a file position while a subset is cut, so two visitors' reports must take turns.
FONT_LOCK = Lock()


@dataclass(frozen=True)
class PageLayout:
    """The first page names the patient itself; every later one carries `running_line` at its top."""

    paper: Paper
    running_line: str
    t: Translator

    def size(self, template: str) -> tuple[float, float]:
        return pagesizes.landscape(SIZES[self.paper]) if template == "wide" else SIZES[self.paper]

    def area(self, template: str) -> tuple[float, float, float, float]:
        """Left, bottom, width and height of what "first", "upright" or "wide" leaves for content, in points."""
        page_width, page_height = self.size(template)
        width = ecg.WIDTH * mm if template == "wide" else page_width - LEFT - RIGHT
        left = (page_width - width) / 2 if template == "wide" else LEFT
        header = 0 if template == "first" else height([self.header()], width) + 2.5 * mm
        return left, BOTTOM, width, page_height - TOP - BOTTOM - header

    def header(self) -> Flowable:
        return paragraph(self.running_line, BODY, bold=True)


def build(story: list[Flowable], layout: PageLayout, title: str, files: Sequence[Attachment]) -> bytes:
    """`story` starts on "first" and flows on to "upright" pages until it asks for another template."""
    # Its ASCII armour makes every stream a quarter larger, and is slow.
    rl_config.useA85 = 0
    templates = [
        PageTemplate(
            name,
            Frame(*layout.area(name), 0, 0, 0, 0),
            onPage=partial(_decorate, layout, name),
            pagesize=layout.size(name),
            autoNextPageTemplate="upright" if name == "first" else None,
        )
        for name in ("first", "upright", "wide")
    ]
    file = BytesIO()
    document = BaseDocTemplate(
        file,
        pagesize=layout.size("first"),
        pageTemplates=templates,
        invariant=True,
        pageCompression=True,
        initialFontName=REGULAR,
        lang=layout.t.language,
        # Scaling to the printer's margins would falsify the grid.
        printScaling="None",
    )
    document.build(story, canvasmaker=partial(ReportCanvas, layout.t, title, files))
    return file.getvalue()


def _decorate(layout: PageLayout, template: str, canvas: ReportCanvas, _document: BaseDocTemplate) -> None:
    left, bottom, width, room = layout.area(template)
    canvas.saveState()
    canvas.translate(left, 0)
    pen = Pen(canvas)
    if template != "first":
        header = layout.header()
        header.wrapOn(canvas, width, room)
        header.drawOn(canvas, 0, bottom + room + 2.5 * mm)
        pen.line([(x, (bottom + room) / mm + 1.7) for x in (0, width / mm)], Stroke(RULE, 0.5))
    pen.line([(x, FOOTER_MM + 2.3) for x in (0, width / mm)], Stroke(RULE, 0.5))
    pen.text(layout.t("content.disclaimer"), 0, FOOTER_MM, colour=MUTED)
    canvas.translate(width, 0)
    canvas.draw_page_number()
    canvas.restoreState()
