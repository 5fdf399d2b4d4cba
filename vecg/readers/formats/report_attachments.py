"""The files attached to a PDF. This runs in a child process that can be stopped, so it imports little."""

from collections.abc import Mapping


def attached(pdf: bytes, max_bytes: Mapping[str, int]) -> dict[str, bytes]:
    """Those named in `max_bytes`. One that is too large or unreadable is empty; a PDF that is unreadable has none."""
    import pypdfium2

    found: dict[str, bytes] = {}
    try:
        with pypdfium2.PdfDocument(pdf) as document:
            for index in range(document.count_attachments()):
                file = document.get_attachment(index)
                if (name := file.get_name()) in max_bytes and name not in found:
                    # Stays empty if the next line fails.
                    found[name] = b""
                    if len(content := file.get_data()) <= max_bytes[name]:
                        found[name] = bytes(content)
    except pypdfium2.PdfiumError:
        pass
    return found
