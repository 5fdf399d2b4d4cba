"""The JSON of a file that may be a report made by vecg."""

from dataclasses import asdict, replace

from reports.content.identity import MASK, anonymised, released, unnamed
from reports.content.reopened import remeasured
from reports.export.document import Document, document, message, plain
from reports.export.opening import Opened
from reports.export.snapshots import snapshot_document
from reports.export.stored import StoredAnalysis, plain_options
from reports.locale import Translator
from vecg.hrv import Hrv
from vecg.model.notices import Notice, notice


def opened_document(
    opened: Opened, t: Translator, *, file: str | None, anonymous: bool, hrv: Hrv | Notice | None = None
) -> Document:
    """A report adds what the doctor wrote, and its printed results where they differ from the present ones."""
    if opened.stored and not opened.analysis:
        return _as_stored(opened.stored, t, anonymous=anonymous) | {"file": file}
    analysis = opened.measured()
    content = document(anonymised(analysis) if anonymous else analysis, t, file=file, hrv=hrv)
    if opened.stored:
        options = released(analysis, replace(opened.options({}), anonymous=anonymous))[1]
        if opened.is_report:
            content["report"] = plain_options(options)
        if options.as_printed and remeasured(analysis, opened.stored.snapshot, t):
            content["as_printed"] = snapshot_document(options.as_printed, t)
    return content


def _as_stored(stored: StoredAnalysis, t: Translator, *, anonymous: bool) -> Document:
    """The report's own JSON, whose "version" names the release that measured it."""
    content, printed = dict(stored.content), stored.snapshot
    summary = {"grade": "not_judged", "text": printed.automatic_text, "note": "", "statements": []}
    content = {key: content[key] for key in ("format", "version")} | {"file": None, "summary": summary} | content
    content["report"] = plain_options(stored.options)
    if anonymous:
        content |= {
            "patient": plain(asdict(unnamed(printed.patient))),
            "recording": content["recording"] | {"device": None},
            "source": content["source"] | {"name": None},
            "summary": content["summary"] | {"text": printed.automatic_text},
            "cart_statements": [],
            # The stored text of a warning may quote the file.
            "warnings": [{"code": warning.get("code"), "message": MASK} for warning in content.get("warnings", ())],
        }
        del content["report"]
    return content | {"warnings": [message(notice("report_without_signal"), t), *content.get("warnings", ())]}
