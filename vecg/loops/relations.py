"""Measures that reach across waves: intervals, axes, QRS-T angles and the other vectors."""

from collections.abc import Mapping

import numpy as np

from vecg.beats.detect import Indices
from vecg.beats.peaks import ST_SHARE
from vecg.beats.qt_correction import RR_POWERS, WIDE_QRS_MS, corrected_qt_ms, wide_qrs_corrected_qt_ms
from vecg.loops.channels import HEXAXIAL, SINGULAR, XYZ
from vecg.loops.estimates import direction, estimate, has_direction, vector
from vecg.loops.geometry import angle_between_deg, farthest_point, frontal_angle_deg, lengths
from vecg.loops.replicates import Replicates, WavePath
from vecg.model.leads import Array
from vecg.model.measures import Axes, Estimate, Intervals, QrsTAngles, Vector, VectorMeasures
from vecg.model.recording import Sex
from vecg.signal.arrays import gradient

INSTANTS_MS = (10, 20, 30, 40)
END_VECTOR_MS = 40
ST_VECTOR_MS = 60
TCRT_SHARE = 0.7


def t_peak(t: WavePath, channels: slice = XYZ) -> tuple[Array, Array]:
    """The time and the vector of the T peak in each replicate."""
    points = t.points[..., channels]
    late = t.weights_ms.cumsum(axis=1) >= ST_SHARE * t.duration_ms[:, None]
    index = (np.einsum("...i,...i", points, points) * late).argmax(axis=1)
    return t.time_ms[index], points[np.arange(len(points)), index]


def intervals(replicates: Replicates, t: WavePath | None, rr_ms: float | None, sex: Sex | None = None) -> Intervals:
    found = {"qrs": replicates.between_ms("qrs_onset_ms", "qrs_end_ms")}
    if "p_onset_ms" in replicates.fiducials:
        found["p"] = replicates.between_ms("p_onset_ms", "p_end_ms")
        found["pr"] = replicates.between_ms("p_onset_ms", "qrs_onset_ms")
    if t:
        found["qt"] = replicates.between_ms("qrs_onset_ms", "t_end_ms")
        found["tpeak_tend"] = replicates.time_ms[replicates.fiducials["t_end_ms"]] - t_peak(t)[0]
        if rr_ms:
            found |= {name: corrected_qt_ms(found["qt"], rr_ms, name) for name in RR_POWERS}
            if round(found["qrs"][0]) >= WIDE_QRS_MS:
                found["qtc_wide_qrs"] = wide_qrs_corrected_qt_ms(found["qt"], found["qrs"], rr_ms, sex)
    return Intervals(**{name: estimate(values) for name, values in found.items()})


def axes(waves: Mapping[str, WavePath]) -> Axes:
    means = {name: _mean(path, HEXAXIAL) for name, path in waves.items()}
    return Axes(
        **{name: direction(np.degrees(np.arctan2(v[:, 1], v[:, 0]))) for name, v in means.items() if has_direction(v)}
    )


def angles(qrs: WavePath, t: WavePath) -> QrsTAngles:
    means = _mean(qrs, XYZ), _mean(t, XYZ)
    peaks = farthest_point(qrs.points[..., XYZ]), t_peak(t)[1]
    return QrsTAngles(
        spatial=estimate(angle_between_deg(*means)) if all(map(has_direction, means)) else None,
        frontal=estimate(frontal_angle_deg(*means)) if all(has_direction(v[:, :2]) for v in means) else None,
        peak=estimate(angle_between_deg(*peaks)) if all(map(has_direction, peaks)) else None,
    )


def vector_measures(replicates: Replicates, qrs: WavePath, t: WavePath | None) -> VectorMeasures:
    onset, end = replicates.fiducials["qrs_onset_ms"], replicates.fiducials["qrs_end_ms"]
    end_part = round(END_VECTOR_MS / replicates.step_ms)
    at_10, at_20, at_30, at_40 = (_instantaneous(replicates, ms) for ms in INSTANTS_MS)
    ventricular_gradient: Vector | None = None
    sai = tcrt = None
    if t:
        area = (qrs.integral + t.integral)[:, XYZ]
        ventricular_gradient = vector(area, qrs.duration_ms[0] + t.duration_ms[0])
        sai = estimate(_absolute_integral(qrs) + _absolute_integral(t))
        tcrt = _tcrt(qrs, t)
    return VectorMeasures(
        ventricular_gradient_mv_ms=ventricular_gradient,
        st_vector_mv=vector(replicates.after(end, ST_VECTOR_MS)[:, XYZ]),
        initial_40_vector_mv=_partial_mean(replicates, onset, np.minimum(onset + end_part, end)),
        terminal_40_vector_mv=_partial_mean(replicates, np.maximum(end - end_part, onset), end),
        sai_qrst_mv_ms=sai,
        tcrt=tcrt,
        qrs_10_vector_mv=at_10,
        qrs_20_vector_mv=at_20,
        qrs_30_vector_mv=at_30,
        qrs_40_vector_mv=at_40,
        qrs_area_mv_ms=estimate(np.linalg.norm(qrs.integral[:, XYZ], axis=-1)),
    )


def _instantaneous(replicates: Replicates, delay_ms: float) -> Vector:
    """The vector grows so fast that an uncertain onset mostly changes its length, which leaves it a direction."""
    onset = replicates.fiducials["qrs_onset_ms"]
    moving, held = (replicates.after(start, delay_ms)[:, XYZ] for start in (onset, onset[:1]))
    return vector(moving, noisy_mv=held)


def _partial_mean(replicates: Replicates, start: Indices, end: Indices) -> Vector:
    """The mean vector over a part of QRS. It too keeps its direction when a boundary only changes its length."""
    held = replicates.beats[:, start[0] : end[0] + 1, XYZ].mean(axis=1)
    return vector(_mean(replicates.path(start, end, XYZ), XYZ), noisy_mv=held)


def _mean(path: WavePath, channels: slice) -> Array:
    return path.integral[:, channels] / path.duration_ms[:, None]


def _absolute_integral(path: WavePath) -> Array:
    return np.einsum("rs,rsc->r", path.weights_ms, np.abs(path.points[..., XYZ]))


def _tcrt(qrs: WavePath, t: WavePath) -> Estimate | None:
    peak = t_peak(t, SINGULAR)[1]
    if not has_direction(peak):
        return None
    points = qrs.points[..., SINGULAR]
    sizes = lengths(points) + 1e-12
    cosines = (points @ peak[..., None])[..., 0] / sizes / np.linalg.norm(peak, axis=-1, keepdims=True)
    # The share of each sample's time that lies above the threshold, so that the sampling grid does not show.
    above = (sizes - TCRT_SHARE * sizes.max(axis=1, keepdims=True)) / (np.abs(gradient(sizes)) + 1e-12)
    strong = np.clip(above + 0.5, 0, 1) * qrs.weights_ms
    return estimate((cosines * strong).sum(axis=1) / strong.sum(axis=1))
