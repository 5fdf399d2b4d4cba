"""ReportLab's canvas, extended with page numbers, attachments and metadata that hold no date."""

import zlib
from collections.abc import Sequence
from typing import Any

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfdoc, pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from reports.export.stored import Attachment
from reports.locale import Translator
from reports.pdf.pen import Pen
from vecg.version import __version__

# The height of the footer's line of text above the paper's edge.
FOOTER_MM = 9.0


class _Deflate(pdfdoc.PDFStreamFilterZCompress):
    """zlib's default level takes several times as long over a page of ECG, and saves under 5 %."""

    def encode(self, text: str | bytes) -> bytes:
        return zlib.compress(text.encode() if isinstance(text, str) else text, 4)


class _Undated(pdfdoc.PDFInfo):
    """The same input must give the same bytes, and ReportLab's stand-in for the date, the year 2000, is untrue."""

    def format(self, document: pdfdoc.PDFDocument) -> bytes:
        about = {"Title": self.title, "Creator": f"vecg {__version__}", "Producer": "ReportLab"}
        return pdfdoc.PDFDictionary({key: pdfdoc.PDFString(value) for key, value in about.items()}).format(document)


class ReportCanvas(Canvas):
    """The number of pages is known only at the end, so each page refers to a form that `save` fills in."""

    def __init__(
        self, t: Translator, title: str, files: Sequence[Attachment], *arguments: Any, **keywords: Any
    ) -> None:
        super().__init__(*arguments, **keywords)
        self.t, self.title, self.files = t, title, files
        self.first_wide_page = 0

    def drawString(self, x: float, y: float, text: str) -> None:
        # ReportLab builds a text object for each cell of a table, which takes several times as long.
        font = pdfmetrics.getFont(self._fontname)
        shown = "".join(
            f"{font.getSubsetInternalName(subset, self._doc)} {self._fontsize:g} Tf <{codes.hex()}> Tj "
            for subset, codes in font.splitString(text, self._doc)
        )
        self.addLiteral(f"BT {x:.3f} {y:.3f} Td {shown}ET")

    def drawRightString(self, x: float, y: float, text: str) -> None:
        self.drawString(x - self.stringWidth(text), y, text)

    def draw_page_number(self) -> None:
        """Flush right against the origin, in the footer."""
        self.doForm(f"number{self.getPageNumber()}")

    def showPage(self) -> None:
        if not self.first_wide_page and self._pagesize[0] > self._pagesize[1]:
            self.first_wide_page = self.getPageNumber()
        super().showPage()
        page = self._doc.Pages.pages[-1]
        page.Contents = pdfdoc.PDFStream(content=page.stream, filters=[_Deflate()])

    def save(self) -> None:
        count = self.getPageNumber() - 1
        for number in range(1, count + 1):
            self.beginForm(f"number{number}", -80 * mm, 0, 1, 2 * FOOTER_MM * mm)
            words = self.t("pdf.page", number=number, count=count)
            if number < self.first_wide_page - 1:
                words = self.t("content.part_of", whole=words, part=self.t("pdf.continued"))
            Pen(self).text(words, 0, FOOTER_MM, align="right")
            self.endForm()
        self._attach()
        self._doc.info = _Undated()
        self.setTitle(self.title)
        for file in self.files:
            self._doc.signature.update(file.content)
        super().save()

    def _attach(self) -> None:
        # A name tree must be in alphabetical order.
        entries = [
            entry
            for file in sorted(self.files)
            for entry in (pdfdoc.PDFString(file.name), self._doc.Reference(_specification(file)))
        ]
        names = pdfdoc.PDFDictionary({"Names": pdfdoc.PDFArray(entries)})
        self._doc.Catalog.Names = pdfdoc.PDFDictionary({"EmbeddedFiles": names})


def _specification(file: Attachment) -> pdfdoc.PDFDictionary:
    kind = {"Type": "/EmbeddedFile", "Subtype": "/" + file.media_type.replace("/", "#2F")}
    about = pdfdoc.PDFDictionary(kind | {"Params": pdfdoc.PDFDictionary({"Size": len(file.content)})})
    stream, name = pdfdoc.PDFStream(about, file.content, [_Deflate()]), pdfdoc.PDFString(file.name)
    return pdfdoc.PDFDictionary({"Type": "/Filespec", "F": name, "UF": name, "EF": pdfdoc.PDFDictionary({"F": stream})})
