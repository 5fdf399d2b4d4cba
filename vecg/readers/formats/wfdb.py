"""A WFDB record's signal files.

Plain 16-bit samples, which nearly every 12-lead database uses, are taken straight from memory. The wfdb package decodes
the packed and compressed formats; it reads only from disk, and takes longer to import than a record takes to analyse.
"""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from vecg.model.leads import FRANK_LEADS, Array
from vecg.model.notices import Notice, VecgError, notice
from vecg.readers import dates, isolation, labels, text
from vecg.readers.contents import Channel, FileContents, damaged, decoding
from vecg.readers.formats.wfdb_header import BYTES_PER_SAMPLE, FLAC_FORMATS, FORMAT, Signal, parse
from vecg.readers.notes import read_notes

MATLAB_5_HEADER_BYTES = 128
INVALID_16 = -(2**15)
# What the specification takes for a signal whose gain is zero or absent.
DEFAULT_GAIN = 200.0
# The wfdb package decodes every signal of a file, wanted or not.
LIGHT_SAMPLES = 2_000_000


def read(header: bytes, files: Mapping[str, bytes]) -> FileContents:
    record, signals, comments = parse(header)
    signals = [signal for signal in signals if signal.format]
    groups = {signal.file: [other for other in signals if other.file == signal.file] for signal in signals}
    absent = tuple(name for name in groups if name not in files)
    needed = {signal.file for signal in signals if labels.lead_named(signal.label) not in FRANK_LEADS}
    if needed & set(absent):
        raise VecgError("wfdb_signals_missing", names=absent)
    notices = [notice("wfdb_file_skipped", names=absent)] if absent else []
    signals = [signal for signal in signals if signal.file in files]

    promised = int(record["length"] or 0)
    frames = {name: frames_held(groups[name], content, promised) for name, content in files.items()}
    notices += checksum_notices(groups, files, promised)
    if uncalibrated := tuple(s.label for s in signals if not s.gain and labels.lead_named(s.label)):
        notices.append(notice("wfdb_gain_assumed", leads=uncalibrated, gain=DEFAULT_GAIN))
    rate_hz = max(text.number(record["rate"]) or 0, 0)

    def decode(indices: Sequence[int], first: int, stop: int) -> list[Array]:
        rows: dict[int, Array] = {}
        for name in dict.fromkeys(signals[index].file for index in indices):
            group = groups[name]
            # Lines of a header may be equal, so a signal is found by identity.
            columns = {i: [s is signals[i] for s in group].index(True) for i in indices if signals[i].file == name}
            decoder = decode_plain if is_plain(group) else decode_with_wfdb
            rows |= zip(
                columns, decoder(group, files[name], frames[name], list(columns.values()), first, stop), strict=True
            )
        return [rows[index] for index in indices]

    # The time comes before the date, but the PhysioNet challenges' headers have them the other way round.
    start = sorted((record["start"] or "").split()[:2], key=lambda part: ":" in part)
    stored = FileContents(
        format=FORMAT,
        channels=[
            Channel(
                s.label,
                s.unit,
                rate_hz * s.per_frame or None,
                max(frames[s.file] - s.skew, 0) * s.per_frame,
                (promised - s.skew) * s.per_frame,
            )
            for s in signals
        ],
        decode=decode,
        recorded_at=dates.day_first(*start) if start and ":" not in start[0] else None,
        notices=notices,
    )
    return read_notes(comments).added_to(stored)


def frames_held(group: Sequence[Signal], content: bytes, promised: int) -> int:
    first = group[0]
    if any(signal.format != first.format for signal in group):
        raise damaged(FORMAT)
    if first.format in FLAC_FORMATS:
        return promised
    if content.startswith(b"MATLAB") and first.offset < MATLAB_5_HEADER_BYTES:
        # Saved again by a newer MATLAB, so the samples are no longer where the header says.
        raise VecgError("unsupported_variant", format=FORMAT)
    frame_bytes = BYTES_PER_SAMPLE[first.format] * sum(signal.per_frame for signal in group)
    held = max(int((len(content) - first.offset) / frame_bytes + 1e-6), 0)
    return min(held, promised or held)


def is_plain(group: Sequence[Signal]) -> bool:
    return all((signal.format, signal.per_frame, signal.skew) == (16, 1, 0) for signal in group)


def plain_counts(group: Sequence[Signal], content: bytes, frames: int) -> np.typing.NDArray[np.int16]:
    return np.frombuffer(content, "<i2", frames * len(group), group[0].offset).reshape(frames, len(group))


def checksum_notices(groups: Mapping[str, Sequence[Signal]], files: Mapping[str, bytes], promised: int) -> list[Notice]:
    """A signal file that belongs to another header decodes without any other sign. Many writers leave the sum at 0."""
    for name, content in files.items():
        group = groups[name]
        if promised and is_plain(group) and frames_held(group, content, promised) == promised:
            sums = plain_counts(group, content, promised).sum(axis=0, dtype=np.int64)
            if any(s.checksum and (s.checksum - int(total)) % 2**16 for s, total in zip(group, sums, strict=True)):
                return [notice("checksum_wrong")]
    return []


def decode_plain(
    group: Sequence[Signal], content: bytes, frames: int, columns: Sequence[int], first: int, stop: int
) -> list[Array]:
    counts = plain_counts(group, content, frames)[first:stop]
    return [
        (np.where(counts[:, i] == INVALID_16, np.nan, counts[:, i]) - group[i].baseline)
        / (group[i].gain or DEFAULT_GAIN)
        for i in columns
    ]


def decode_with_wfdb(
    group: Sequence[Signal], content: bytes, frames: int, columns: Sequence[int], first: int, stop: int
) -> list[Array]:
    """Through a temporary folder that holds only files of our own naming."""
    if any(signal.skew > frames for signal in group):
        raise damaged(FORMAT)
    per_frame = group[columns[0]].per_frame
    lines = [f"record {len(group)} 1 {frames}"] + [
        f"record.dat {s.format}x{s.per_frame}:{s.skew}+{s.offset} 1({s.baseline})/mV 0 0 {s.first_value} 0 0 s{i}"
        for i, s in enumerate(group)
    ]
    # Format 8 stores differences, which only add up from the first sample on.
    begin = 0 if group[0].format == 8 else first // per_frame
    end = -(-stop // per_frame)
    isolation.require_if((end - begin) * sum(signal.per_frame for signal in group) > LIGHT_SAMPLES)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "record.hea").write_text("\n".join(lines), encoding="ascii")
        Path(folder, "record.dat").write_bytes(content)
        with decoding(FORMAT):
            import wfdb

            rows = wfdb.rdrecord(str(Path(folder, "record")), begin, end, list(columns), smooth_frames=False).e_p_signal
    wanted = slice(first - begin * per_frame, stop - begin * per_frame)
    return [row[wanted] / (group[i].gain or DEFAULT_GAIN) for i, row in zip(columns, rows, strict=True)]
