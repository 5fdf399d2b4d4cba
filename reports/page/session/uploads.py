"""Sorts the files of one upload into ECGs: a ZIP is unpacked, and the files of a WFDB record stay together."""

import zipfile
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path, PurePosixPath

from vecg.model.notices import VecgError
from vecg.readers.contents import decoding
from vecg.readers.detection import PICTURE
from vecg.readers.files import CLUTTER, last_name, open_zip, recording_files
from vecg.readers.formats import arrays, wfdb_header
from vecg.readers.limits import MAX_FILE_MB

Files = dict[str, bytes]

WFDB_SUFFIXES = (".hea", ".dat", ".mat", ".xyz")
# Workbooks and other office documents are ZIPs too.
OFFICE_MARKS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}


def ecgs(uploaded: list[tuple[str, bytes]]) -> list[Files]:
    """The files of each ECG. A ZIP is still one file here.

    Files from several folders may be dropped at once. Those that share a name stay apart from all others, or a WFDB
    header could be read with another patient's signal.
    """
    counts = Counter(name for name, _ in uploaded)
    unique = {name: content for name, content in uploaded if counts[name] == 1}
    return _records(unique) + [{name: content} for name, content in uploaded if name not in unique]


def completes(new: Files, old: Files) -> bool:
    """Whether these are different files of one WFDB record, which may be opened one at a time."""
    paths = [Path(name.lower()) for name in (*new, *old)]
    one_record = len({path.stem for path in paths}) == 1 and all(path.suffix in WFDB_SUFFIXES for path in paths)
    return bool(old) and one_record and len(set(paths)) == len(paths)


def unpacked(upload: Files, limit_mb: int) -> list[Files]:
    """The ECGs and reports in a ZIP, without the documents that lie beside them.

    There are none in any other file. A ZIP that is damaged or unpacks to over `limit_mb` is left to the reader.
    """
    content, *others = upload.values()
    if others or not content.startswith(b"PK\x03\x04"):
        return []
    try:
        folders = _folders(open_zip(content, min(limit_mb, MAX_FILE_MB)))
    except VecgError:
        return []
    return [
        files
        for folder in folders
        for files in _records(folder)
        if recording_files(map(Path, files)) or any(map(PICTURE.match, files.values()))
    ]


def _folders(archive: zipfile.ZipFile) -> list[Files]:
    if OFFICE_MARKS & set(archive.namelist()):
        return []
    folders: dict[PurePosixPath, Files] = defaultdict(dict)
    with decoding("ZIP"):
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = last_name(member.filename)
            if name and not CLUTTER.fullmatch(name):
                with archive.open(member) as file:
                    folders[PurePosixPath(member.filename.replace("\\", "/")).parent][name] = file.read(
                        member.file_size
                    )
    # NumPy's .npz is a ZIP that holds one recording.
    return [] if len(folders) == 1 and arrays.is_bundle(*folders.values()) else list(folders.values())


def _records(folder: Files) -> list[Files]:
    """Each WFDB header with the files that go with it, and every other file alone."""
    records = {name: _record(name, folder) for name, content in folder.items() if wfdb_header.recognises(content)}
    taken = {name for record in records.values() for name in record}
    return [records.get(name, {name: folder[name]}) for name in folder if name in records or name not in taken]


def _record(header: str, folder: Files) -> Files:
    record = {header: folder[header]}
    with suppress(VecgError):
        record |= wfdb_header.signal_files(folder[header], folder)
    # Annotations share the header's stem. A picture or a report that does is an ECG of its own.
    for name, content in folder.items():
        beside = Path(name).stem == Path(header).stem and not PICTURE.match(content)
        if beside and Path(name) not in recording_files([Path(name), Path(header)]):
            record[name] = content
    return record
