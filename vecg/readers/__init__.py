"""Every ECG file format in, one Recording out."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from vecg.model.notices import VecgError
from vecg.model.recording import Patient, Recording
from vecg.readers import detection, files, limits
from vecg.readers.files import recording_files
from vecg.readers.formats import report
from vecg.readers.opening import open_recording
from vecg.readers.options import Options

__all__ = ["read", "recording_files", "sample"]


def read(
    source: str | os.PathLike[str] | bytes | Mapping[str, bytes],
    *,
    name: str | None = None,
    sampling_rate_hz: float | None = None,
    unit: str | None = None,
    channels: Mapping[str, str] | None = None,
    start_s: float = 0.0,
    duration_s: float | None = None,
) -> Recording:
    """Read a 12-lead ECG. The format is found from the content; a PDF report of vecg's own gives its signal.

    Args:
        source: A path, the file's bytes, or a mapping of file names to bytes (the files of one WFDB record).
        name: The file's name, where `source` is bytes.
        sampling_rate_hz: For a file that states no rate.
        unit: "V", "mV" or "uV", for a file that states no unit or an impossible one.
        channels: The label of the file's channel for each lead that is not recognised, as in {"V1": "ch7"}.
        start_s: Where the stretch to read begins.
        duration_s: Its length. By default, at most five minutes.

    Returns:
        All twelve leads in millivolts, with what the file says about the patient and the cart.

    Raises:
        VecgError: The file cannot be read. The message names the cause.

    Example:
        >>> recording = vecg.read("export.csv", sampling_rate_hz=500, unit="uV")
    """
    options = Options(sampling_rate_hz, unit, dict(channels or {}), start_s, duration_s)
    beside: Mapping[str, bytes]
    if isinstance(source, Mapping):
        limits.check_size(sum(map(len, source.values())))
        beside = {files.last_name(key): bytes(content) for key, content in source.items()}
        if len(beside) < len(source):
            raise VecgError("several_recordings")
        own_name: str | None = detection.main_file(beside)
        content = beside[str(own_name)]
    elif isinstance(source, bytes | bytearray | memoryview):
        limits.check_size(len(source))
        own_name, content, beside = name and files.last_name(name), bytes(source), {}
    else:
        path = Path(source)
        # WFDB's own tools name a record without a suffix.
        if not os.path.exists(path) and os.path.isfile(f"{path}.hea"):  # noqa: PTH110, PTH113
            path = Path(f"{path}.hea")
        own_name, content, beside = path.name, files.read_path(path), files.Folder(path.parent)

    return report.read(content, options) or open_recording(name, own_name, content, beside, options)


def sample() -> Recording:
    """A real 12-lead ECG to try vecg on.

    Returns:
        The recording that pydicom ships, without the fields that could identify anyone.

    Example:
        >>> analysis = vecg.analyze(vecg.sample())
    """
    from pydicom import examples

    recording = read(examples.get_path("waveform"), name="sample.dcm")
    return replace(recording, patient=Patient(), recorded_at=None, study=None)
