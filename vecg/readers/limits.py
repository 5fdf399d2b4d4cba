"""The largest files that are read. Each limit is checked before anything of that size is allocated."""

from vecg.model.notices import VecgError

# Two hours of twelve 16-bit leads at 1000 Hz. It holds for an upload's files together, and for what they unpack to.
MAX_FILE_MB = 200
MAX_FILE_BYTES = MAX_FILE_MB * 2**20
# XML, SCP-ECG and MFER cannot be decoded in part, and take many times their size in memory.
MAX_WHOLE_FILE_MB = 50
# What Philips's and SCP-ECG's compressed samples may unpack to: five minutes of twelve leads at 500 Hz.
MAX_COMPRESSED_MB = 4
# Workbooks and tables with a lead in each row cannot be decoded in part either: five minutes at 1000 Hz.
MAX_CELLS = 5_000_000
# High-density body-surface maps have 256 electrodes.
MAX_CHANNELS = 512
# Below the first a QRS complex falls between samples; the second is the fastest rate used for pacemaker pulses.
MIN_RATE_HZ = 50
MAX_RATE_HZ = 32_000
# Beyond any sample, gain or rate, and small enough to be squared.
MAX_NUMBER = 1e12
# The customary length for heart-rate variability, and no more samples than that has at 2000 Hz.
DEFAULT_STRETCH_S = 300
DEFAULT_STRETCH_SAMPLES = 600_000
# Samples of one lead in a stretch that was asked for: an hour at 1000 Hz.
MAX_STRETCH_SAMPLES = 3_600_000
# A large or complex file is read in a child process within these bounds. They suffice for the largest table that is
# allowed, and leave room for the program around it on a 690 MB host. A slow computer gets more time.
READING_MB = 450
READING_CPU_S = 6.5
# The bounds grow in proportion to a stretch longer than the default, up to this factor: an hour's.
MAX_BOUND_FACTOR = 12


def check_size(size_bytes: int, limit_mb: int = MAX_FILE_MB) -> None:
    if size_bytes > limit_mb * 2**20:
        raise VecgError("file_too_large", limit_mb=limit_mb)


def check_channel_count(count: int) -> None:
    if count > MAX_CHANNELS:
        raise VecgError("too_many_channels", count=count, limit=MAX_CHANNELS)


def check_cell_count(count: int) -> None:
    if count > MAX_CELLS:
        raise VecgError("too_many_items", limit=MAX_CELLS)


def check_rate(rate_hz: float) -> None:
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise VecgError("rate_out_of_range", rate_hz=rate_hz, low_hz=MIN_RATE_HZ, high_hz=MAX_RATE_HZ)
