"""Finding mains hum, and subtracting it without the ringing of a notch filter."""

import numpy as np
from scipy import ndimage

from vecg.model.leads import Array
from vecg.model.settings import Mains
from vecg.signal.arrays import median
from vecg.signal.filters import moving_average, samples

MAINS_HZ = (50.0, 60.0)
# Grids and carts' clocks stay within this of the nominal frequency.
DRIFT_HZ = 0.6
# Hum is a line this many times above the spectrum around it, and large enough to matter.
LINE_CONTRAST = 5
LEAST_HUM_MV = 0.003
NEIGHBOURHOOD_HZ = 5
# The hum's amplitude and phase are followed over this long: a QRS complex is a small part of it.
TRACKING_MS = 1200
SEARCH_MS = 10_000


def remove_mains(signals: Array, rate_hz: float, choice: Mains) -> tuple[Array, float | None]:
    """The signals without hum, and the nominal frequency that was removed, if any."""
    nominal = [hz for hz in MAINS_HZ if choice in ("auto", f"{hz:.0f}") and hz + DRIFT_HZ < rate_hz / 2]
    if not nominal:
        return signals, None
    size = samples(SEARCH_MS, rate_hz)
    taper = np.hanning(min(size, signals.shape[1]))
    frequencies = np.fft.rfftfreq(size, 1 / rate_hz)
    band = slice(*frequencies.searchsorted([nominal[0] - 2 * NEIGHBOURHOOD_HZ, nominal[-1] + 2 * NEIGHBOURHOOD_HZ]))
    frequencies = frequencies[band]
    spectra = np.fft.rfft(signals[:, :size] * taper, size)[:, band]
    spectrum_mv = np.linalg.norm(spectra, axis=0) * _ripple_gain(frequencies, nominal[0], rate_hz) * 2 / taper.sum()
    line = np.argmax(spectrum_mv * (np.abs(np.subtract.outer(nominal, frequencies)).min(axis=0) <= DRIFT_HZ))
    around_mv = median(spectrum_mv[np.abs(frequencies - frequencies[line]) < NEIGHBOURHOOD_HZ])
    nearest_hz = min(nominal, key=lambda hz: abs(hz - frequencies[line]))
    if spectrum_mv[line] > max(LINE_CONTRAST * around_mv, LEAST_HUM_MV):
        return _subtract(signals, rate_hz, float(frequencies[line])), nearest_hz
    return (signals, None) if choice == "auto" else (_subtract(signals, rate_hz, nearest_hz), nearest_hz)


def _subtract(signals: Array, rate_hz: float, hum_hz: float) -> Array:
    phase = 2 * np.pi * hum_hz / rate_hz * np.arange(signals.shape[1])
    ripple = signals - moving_average(signals, 1000 / hum_hz, rate_hz)
    # QRS complexes hold the same frequency; they get almost no weight in the estimate.
    power = moving_average((ripple**2).sum(axis=0), 2000 / hum_hz, rate_hz)
    weight = 1 / np.maximum(power, median(power) + LEAST_HUM_MV**2)

    def tracked(values: Array) -> Array:
        return ndimage.uniform_filter1d(values * weight, samples(TRACKING_MS, rate_hz), mode="constant")

    hum = sum(wave * tracked(ripple * wave) / tracked(wave**2) for wave in (np.cos(phase), np.sin(phase)))
    return signals - hum / _ripple_gain(np.array(hum_hz), hum_hz, rate_hz)


def _ripple_gain(frequencies_hz: Array, hum_hz: float, rate_hz: float) -> Array:
    """Of a signal less its moving average over one period of the hum. That spans whole samples, so it is not 1."""
    width = 2 * samples(500 / hum_hz, rate_hz) + 1
    return 1 - np.sinc(width * frequencies_hz / rate_hz) / np.sinc(frequencies_hz / rate_hz)
