"""A Recording as the NumPy archive that a report carries. docs/records.md describes the format."""

import io
import json
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from vecg.model.leads import FRANK_LEADS, LEADS, LIMB_LEADS, Array, derive_limb_leads
from vecg.model.notices import Notice, NoticeFormatter, VecgError, notice
from vecg.model.plain import from_plain, to_plain
from vecg.model.recording import Recording, require_valid
from vecg.readers import files, limits

FORMAT = 1
HEADER_NAME = "recording.json"
MAX_HEADER_BYTES = 1_000_000
MAX_UNPACKED_MB = 100
# What is read by default is attached; a longer stretch would make a report too large to send.
MAX_DURATION_S = limits.DEFAULT_STRETCH_S
MAX_SAMPLES = limits.DEFAULT_STRETCH_SAMPLES
# Fifteen leads, and what a paper page printed of twelve.
MAX_ARRAYS = 32
# A cart's samples are whole multiples of its own step, and are kept so. Other samples are rounded to the first of
# these steps that keeps the archive within the budget; the last is finer than any ECG is recorded.
FINEST_STEPS_MV = (1e-7, 1e-5, 1e-4, 5e-4)
# Half of the 500 kB that a report of 10 s may take.
BUDGET_BYTES_10_S = 250_000
# Values closer than this differ by floating-point rounding alone.
ROUNDING_MV = 1e-10
# No ECG reaches this, and the analysis would overflow on values near the largest float.
MAX_MV = 1e9


def fits(recording: Recording) -> bool:
    count = len(recording.leads_mv["I"])
    return count <= min(MAX_SAMPLES, np.ceil(MAX_DURATION_S * recording.sampling_rate_hz))


def pack(recording: Recording) -> bytes:
    """The same recording always gives the same bytes."""
    leads = {
        name: np.asarray(recording.leads_mv[name], float) for name in LEADS + FRANK_LEADS if name in recording.leads_mv
    }
    for name, lead in derive_limb_leads(leads).items():
        if name not in LIMB_LEADS[:2] and np.abs(lead - leads[name]).max() < ROUNDING_MV:
            del leads[name]
    for finest_mv in FINEST_STEPS_MV:
        packed = _archive(replace(recording, leads_mv=leads), finest_mv)
        if len(packed) <= BUDGET_BYTES_10_S * max(recording.duration_s / 10, 1):
            break
    return packed


def unpack(content: bytes) -> Recording:
    try:
        archive = files.open_zip(content, MAX_UNPACKED_MB)
        header = json.loads(_member(archive, HEADER_NAME, MAX_HEADER_BYTES))
        if header["format"] <= FORMAT:
            return _recording(archive, header["recording"])
    except Exception as error:
        # The ZIP, JSON and NumPy parsers may raise anything on a broken file.
        raise VecgError("report_damaged") from error
    raise VecgError("newer_format", format=header["format"], known=FORMAT)


def _archive(recording: Recording, finest_mv: float) -> bytes:
    members: dict[str, bytes] = {}

    def store(samples_mv: Array) -> dict[str, Any]:
        known = np.isfinite(samples_mv)
        offset_mv, step_mv = _grid(samples_mv[known], finest_mv)
        differences = np.diff(np.rint((samples_mv[known] - offset_mv) / step_mv).astype(np.int64), prepend=0)
        width = np.min_scalar_type(-1 - np.abs(differences).max(initial=0)).itemsize
        file, name = io.BytesIO(), f"array_{len(members) + 1}"
        np.save(file, differences.astype(f"<i{width}"))
        members[f"{name}.npy"] = file.getvalue()
        missing = np.flatnonzero(np.diff(~known, prepend=False, append=False)).reshape(-1, 2).tolist()
        return {"differences": name, "step_mv": step_mv, "offset_mv": offset_mv, "missing": missing}

    described = to_plain(recording, store)
    if not recording.age_is_upper_bound:
        # It bears on nothing then, and would make each day's report differ.
        del described["read_on"]
    header = json.dumps({"format": FORMAT, "recording": described}, indent=1)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in {HEADER_NAME: header.encode(), **members}.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _grid(samples_mv: Array, finest_mv: float) -> tuple[float, float]:
    """The offset and step on which the samples lie, or else zero and the finest step."""
    levels = np.unique(samples_mv)
    spacing = np.diff(levels)
    spacing = spacing[spacing > ROUNDING_MV]
    if not len(spacing):
        return float(levels[0]) if len(levels) else 0.0, finest_mv
    span = levels[-1] - levels[0]
    offset, step = float(levels[np.abs(levels).argmin()]), float(span / np.rint(span / spacing.min()))
    counts = (levels - offset) / step
    on_grid = step > finest_mv - ROUNDING_MV and np.abs(counts - np.rint(counts)).max() * step < ROUNDING_MV
    return (offset, step) if on_grid else (0.0, finest_mv)


def _member(archive: zipfile.ZipFile, name: str, max_bytes: int) -> bytes:
    with archive.open(name) as file:
        return file.read(max_bytes)


def _recording(archive: zipfile.ZipFile, described: dict[str, Any]) -> Recording:
    lengths: list[int] = []

    def load(entry: dict[str, Any]) -> Array:
        file = io.BytesIO(_member(archive, f"{entry['differences']}.npy", 8 * MAX_SAMPLES + 1024))
        differences = np.lib.format.read_array(file, allow_pickle=False)
        lengths.append(len(differences) + sum(stop - start for start, stop in entry["missing"]))
        if len(lengths) > MAX_ARRAYS or not lengths[0] == lengths[-1] <= MAX_SAMPLES or differences.dtype.kind != "i":
            raise ValueError("not the samples of one recording")
        known, samples_mv = np.ones(lengths[0], bool), np.full(lengths[0], np.nan)
        for start, stop in entry["missing"]:
            known[start:stop] = False
        with np.errstate(all="raise"):
            samples_mv[known] = entry["offset_mv"] + entry["step_mv"] * np.cumsum(differences, dtype=np.int64)
        if not (np.abs(samples_mv[known]) < MAX_MV).all():
            raise ValueError("not millivolts")
        return samples_mv

    recording: Recording = from_plain(Recording, described, load)
    leads = derive_limb_leads(recording.leads_mv) | dict(recording.leads_mv)
    leads = {name: leads[name] for name in LEADS + FRANK_LEADS if name in leads}
    recording = replace(recording, leads_mv=leads, notices=tuple(map(_worded, recording.notices)))
    require_valid(recording)
    if not fits(recording) or not all(0 < gap < lengths[0] for gap in recording.gaps):
        raise ValueError("not a recording that is attached")
    return recording


def _worded(stored: Notice) -> Notice:
    """Another release may have had a warning that this one has no words for."""
    try:
        NoticeFormatter().notice(stored)
    except (LookupError, ValueError, TypeError):
        return notice("unknown_stored_warning", name=stored.code)
    return stored
