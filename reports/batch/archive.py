"""Finding the recordings in a folder, one at a time however many there are."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from vecg.model.notices import VecgError
from vecg.readers import recording_files
from vecg.readers.files import Folder, read_path
from vecg.readers.formats import report
from vecg.readers.formats.wfdb_header import signal_files

# Marks a folder of results, whose tables and point clouds are not recordings.
JOURNAL_NAME = ".vecg-batch.sqlite"


def recordings(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """In no set order. A folder that cannot be listed is given too, so that it gets a row with its error."""
    real = folder.resolve()
    if real in above:
        return
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                path = folder / entry.name
                if not entry.is_dir():
                    # A broken link gets an error row. A pipe is skipped, since reading it might never end.
                    if (entry.is_file() or not os.path.exists(path)) and _is_recording(path):  # noqa: PTH110
                        yield path
                elif not entry.name.startswith(".") and not os.path.exists(path / JOURNAL_NAME):  # noqa: PTH110
                    yield from recordings(path, (*above, real))
    except OSError:
        yield folder


def stamp(path: Path) -> str:
    """Changes whenever the recording does, the signal files of a WFDB header included, without reading the samples."""
    stamps = [_stamp(path)]
    if path.suffix.lower() == ".hea":
        # A header that fails here fails in its worker too, and gets its row with the cause there.
        with suppress(Exception):
            stamps += signal_files(read_path(path), _Stamps(path.parent)).values()
    return b" ".join(stamps).decode()


def _is_recording(path: Path) -> bool:
    headers = [header for suffix in (".hea", ".HEA") if os.path.isfile(header := path.with_suffix(suffix))]  # noqa: PTH113
    return path in recording_files([path, *headers]) or (path.suffix.lower() == ".pdf" and _is_report(path))


def _is_report(path: Path) -> bool:
    """The attachment's name is visible unless another program has saved the PDF. Finding it saves starting PDFium."""
    try:
        content = read_path(path)
        return not path.name.startswith(".") and (report.RESULTS_NAME.encode() in content or report.is_report(content))
    except VecgError:
        return False


def _stamp(path: Path) -> bytes:
    """A copy that keeps the old modification time still moves the status time."""
    try:
        status = path.stat()
    except OSError:
        return b"absent"
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}".encode()


class _Stamps(Folder):
    """Lets the WFDB reader find a header's files by its own rules, and gives it their stamps for contents."""

    def __getitem__(self, name: str) -> bytes:
        return _stamp(self.path / name)
