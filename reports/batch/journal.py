"""The record of a run in its output folder: which files there are, and the results of those that are done.

SQLite keeps it intact if the run is killed, keeps it out of memory, and locks out a second run.
"""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from reports.batch.archive import JOURNAL_NAME
from reports.batch.job import Result
from vecg.model.notices import VecgError

FORMAT = 1
# An exclusive lock also frees the write-ahead log from shared memory, which network drives lack.
SETUP = """
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON;
    CREATE TABLE IF NOT EXISTS choices (name TEXT PRIMARY KEY, value TEXT);
    CREATE TABLE IF NOT EXISTS files (
        name BLOB PRIMARY KEY, stamp TEXT, outputs TEXT, failed INTEGER, row BLOB, index_rows BLOB
    );
    CREATE TEMPORARY TABLE found (name BLOB PRIMARY KEY, stamp TEXT) WITHOUT ROWID;
"""


class Entry(NamedTuple):
    file: str
    # What was written for it, or was about to be.
    outputs: list[str]
    # It was analysed without an error, and has not changed since.
    current: bool


@contextmanager
def opened(out: Path) -> Iterator["Journal"]:
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise VecgError("cannot_write", path=str(out), reason=error.strerror) from error
    try:
        with closing(sqlite3.connect(out / JOURNAL_NAME, timeout=1)) as database:
            database.executescript(SETUP)
            yield Journal(database)
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise VecgError("batch_running", path=str(out)) from error
        if error.sqlite_errorname.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            raise VecgError("batch_journal_damaged", path=str(out / JOURNAL_NAME)) from error
        raise VecgError("cannot_write", path=str(out), reason=str(error)) from error


class Journal:
    """Names are stored as the system's bytes, since a file's name need not be valid text."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database

    def choices(self) -> dict[str, str]:
        """The choices that the stored results were made with; none if there are no results."""
        if not self._one("SELECT count(*) FROM files WHERE NOT failed"):
            return {}
        return dict(self.database.execute("SELECT name, value FROM choices"))

    def set_choices(self, choices: dict[str, str]) -> None:
        with self.database:
            self.database.execute("DELETE FROM choices")
            self.database.executemany("INSERT INTO choices VALUES (?, ?)", [*choices.items(), ("format", str(FORMAT))])

    def set_found(self, stamps: Iterable[tuple[str, str]]) -> int:
        with self.database:
            self.database.executemany("INSERT INTO found VALUES (?, ?)", ((os.fsencode(f), s) for f, s in stamps))
        return self._one("SELECT count(*) FROM found")

    def entries(self) -> Iterator[Entry]:
        """What earlier runs began or finished."""
        query = """SELECT name, outputs, NOT failed AND files.stamp = found.stamp
                   FROM files LEFT JOIN found USING (name)"""
        for name, outputs, current in self._in_steps(query + " WHERE name > ?"):
            yield Entry(os.fsdecode(name), json.loads(outputs), bool(current))

    def forget(self, file: str) -> None:
        self._change("DELETE FROM files WHERE name = ?", os.fsencode(file))

    def waiting(self) -> Iterator[str]:
        query = "SELECT name FROM found WHERE NOT EXISTS (SELECT 1 FROM files WHERE files.name = found.name)"
        return (os.fsdecode(name) for (name,) in self._in_steps(query + " AND name > ?"))

    def begin(self, file: str, outputs: Iterable[str]) -> None:
        """Notes the outputs before they are written, so that those of a run killed midway can be cleared away."""
        query = "INSERT INTO files (name, stamp, outputs) SELECT name, stamp, ? FROM found WHERE name = ?"
        self._change(query, json.dumps(list(outputs)), os.fsencode(file))

    def finish(self, file: str, result: Result) -> None:
        values = result.error is not None, _packed(result.row), _packed(result.index_rows), os.fsencode(file)
        self._change("UPDATE files SET failed = ?, row = ?, index_rows = ? WHERE name = ?", *values)

    def finished(self) -> int:
        return self._one("SELECT count(failed) FROM files")

    def rows(self) -> Iterator[dict[str, Any]]:
        return (_unpacked(row) for (row,) in self.database.execute("SELECT row FROM files ORDER BY name"))

    def index_rows(self) -> Iterator[list[Any]]:
        for (rows,) in self.database.execute("SELECT index_rows FROM files ORDER BY name"):
            yield from _unpacked(rows)

    def _in_steps(self, query: str) -> Iterator[tuple[Any, ...]]:
        """Rows by name with no cursor left open, since the caller changes the tables as it goes."""
        after = b""
        while rows := self.database.execute(query + " ORDER BY name LIMIT 100", [after]).fetchall():
            yield from rows
            after = rows[-1][0]

    def _one(self, query: str) -> int:
        return self.database.execute(query).fetchone()[0]

    def _change(self, query: str, *values: Any) -> None:
        with self.database:
            self.database.execute(query, values)


def _packed(value: Any) -> bytes:
    """Compressed, since with its column names a row is five times as large as in the table."""
    return zlib.compress(json.dumps(value).encode())


def _unpacked(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))
