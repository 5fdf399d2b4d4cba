"""The five boundaries of a beat: found, or set by hand."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from vecg.beats.atria import looks_sinus, reject_p_wave
from vecg.beats.ensemble import Ensemble
from vecg.beats.fiducials import Fiducial
from vecg.beats.p_alignment import align_p_waves
from vecg.beats.p_wave import TYPICAL_P_MS, find_p, too_faint
from vecg.beats.qrs_wave import find_qrs
from vecg.beats.t_wave import find_t_end
from vecg.model.notices import Notice, VecgError, notice
from vecg.model.results import Boundaries
from vecg.model.settings import ManualBoundaries
from vecg.signal.cleaning import TWELVE

ORDER = ("p_onset_ms", "p_end_ms", "qrs_onset_ms", "qrs_end_ms", "t_end_ms")
# About how closely one reader repeats a mark.
MANUAL_SD_MS = 4
SHORTEST_WAVE_MS = 20
# The ventricles answer a pacing pulse at once. Where its artefact lasts longer than this, QRS begins under it.
CAPTURE_MS = 12
# A P wave and its PR segment need this long between T end and the next QRS complex.
ROOM_FOR_P_MS = 160
# A P wave is at least this tall in lead II beside the tallest lead. A T wave is taller on the chest.
LEAD_II_SHARE = 0.5


@dataclass(frozen=True)
class Delineation:
    # Under the names in ORDER; a wave that is absent has none, and a reason under "p" or "t".
    fiducials: dict[str, Fiducial]
    absent: dict[str, Notice] = field(default_factory=dict)
    # Onset and end of the likeliest P wave, whether or not it was accepted.
    p_candidate: tuple[Fiducial, Fiducial] | None = None

    @property
    def boundaries(self) -> Boundaries:
        times = {name: fiducial.time_ms for name, fiducial in self.fiducials.items()}
        return Boundaries(
            p_onset_ms=times.get("p_onset_ms"),
            p_end_ms=times.get("p_end_ms"),
            qrs_onset_ms=times["qrs_onset_ms"],
            qrs_end_ms=times["qrs_end_ms"],
            t_end_ms=times.get("t_end_ms"),
        )

    def without_p(self, reason: Notice) -> "Delineation":
        fiducials = {name: fiducial for name, fiducial in self.fiducials.items() if not name.startswith("p_")}
        return replace(self, fiducials=fiducials, absent=self.absent | {"p": reason})

    def with_p_accepted(self) -> "Delineation":
        if self.p_candidate is None:
            return self
        p = dict(zip(ORDER, self.p_candidate, strict=False))
        return replace(self, fiducials=self.fiducials | p, absent={k: v for k, v in self.absent.items() if k != "p"})


def delineate(ensemble: Ensemble) -> tuple[Ensemble, Delineation]:
    """The boundaries, and the beats that they belong to: the same ones, with their P waves aligned if need be."""
    return delineate_p(ensemble, delineate_qrs_t(ensemble))


def delineate_qrs_t(ensemble: Ensemble) -> Delineation:
    onset, end = find_qrs(ensemble.median[TWELVE], ensemble.time_ms, ensemble.rate_hz)
    if ensemble.spike_ms:
        # The spike is the pacemaker's, not the heart's.
        captured_ms = min(ensemble.spike_ms[1], ensemble.spike_ms[0] + CAPTURE_MS)
        if onset.time_ms < captured_ms < end.time_ms - SHORTEST_WAVE_MS:
            onset = Fiducial(captured_ms, onset.sd_ms)
    return _with_t(ensemble, onset, end)


def delineate_p(ensemble: Ensemble, qrs_t: Delineation) -> tuple[Ensemble, Delineation]:
    found = _with_p(qrs_t, ensemble)
    if found.absent.get("p") == notice("no_p_wave"):
        ensemble, found = _p_on_t(found, ensemble) or _p_aligned(found, ensemble) or (ensemble, found)
    return ensemble, found


def _on_sample(fiducial: Fiducial, ensemble: Ensemble) -> Fiducial:
    return Fiducial(float(ensemble.time_ms[ensemble.index(fiducial.time_ms)]), fiducial.sd_ms)


def _with_t(ensemble: Ensemble, onset: Fiducial, end: Fiducial, limb_by_ms: float = math.inf) -> Delineation:
    qrs = {"qrs_onset_ms": _on_sample(onset, ensemble), "qrs_end_ms": _on_sample(end, ensemble)}
    beat, qrs_ms = ensemble.median[TWELVE], (onset.time_ms, end.time_ms)
    t_end = find_t_end(beat, ensemble.time_ms, ensemble.rate_hz, qrs_ms, ensemble.rr_before_ms, limb_by_ms)
    if t_end is None:
        return Delineation(qrs, {"t": notice("no_t_wave")})
    if not ensemble.valid[:, ensemble.index(t_end.time_ms + SHORTEST_WAVE_MS)].any():
        return Delineation(qrs, {"t": notice("t_wave_cut")})
    return Delineation(qrs | {"t_end_ms": _on_sample(t_end, ensemble)})


def _with_p(found: Delineation, ensemble: Ensemble) -> Delineation:
    beat, time_ms, rate_hz, bounds = ensemble.median[TWELVE], ensemble.time_ms, ensemble.rate_hz, found.boundaries
    previous_end_ms = (bounds.t_end_ms or bounds.qrs_end_ms) - ensemble.rr_before_ms
    isoelectric_end_ms = float(time_ms[ensemble.isoelectric_end(ensemble.index(bounds.qrs_onset_ms))])
    # Where another beat becomes valid, a median of few beats has a step that would pass for a wave.
    joined_ms = float(time_ms[np.argmax(ensemble.valid.mean(axis=0) > 0.5)])
    p = find_p(beat, time_ms, rate_hz, max(previous_end_ms, joined_ms), isoelectric_end_ms)
    if p is None:
        return found.without_p(notice("no_p_wave"))
    onset_ms, end_ms = p[0].time_ms, p[1].time_ms
    if not ensemble.valid[:, ensemble.index(onset_ms - SHORTEST_WAVE_MS)].any():
        return found.without_p(notice("p_wave_cut"))
    found = replace(found, p_candidate=(_on_sample(p[0], ensemble), _on_sample(p[1], ensemble)))
    if reason := reject_p_wave(ensemble, onset_ms, end_ms):
        return found.without_p(reason)
    if too_faint(beat[:, ensemble.span(onset_ms, end_ms)], p, rate_hz):
        return found.without_p(notice("p_wave_faint"))
    return found.with_p_accepted()


def _p_on_t(found: Delineation, ensemble: Ensemble) -> tuple[Ensemble, Delineation] | None:
    """In tachycardia the next P wave rides on the T wave, and where T is low, P's steeper fall passes for T's."""
    bounds = found.boundaries
    next_onset_ms = bounds.qrs_onset_ms + ensemble.rr_before_ms
    if bounds.t_end_ms is None or next_onset_ms - bounds.t_end_ms > ROOM_FOR_P_MS:
        return None
    qrs = found.fiducials["qrs_onset_ms"], found.fiducials["qrs_end_ms"]
    earlier = _with_p(_with_t(ensemble, *qrs, limb_by_ms=bounds.t_end_ms - TYPICAL_P_MS), ensemble)
    return (ensemble, earlier) if _has_sinus_p(earlier, ensemble, LEAD_II_SHARE) else None


def _p_aligned(found: Delineation, ensemble: Ensemble) -> tuple[Ensemble, Delineation] | None:
    if found.p_candidate is None:
        return None
    bounds, p_ms = found.boundaries, (found.p_candidate[0].time_ms, found.p_candidate[1].time_ms)
    aligned = align_p_waves(ensemble, p_ms, bounds.qrs_onset_ms, bounds.t_end_ms or bounds.qrs_end_ms)
    if aligned is None:
        return None
    again = _with_p(found, aligned)
    return (aligned, again) if _has_sinus_p(again, aligned) else None


def _has_sinus_p(found: Delineation, ensemble: Ensemble, lead_ii_share: float = 0) -> bool:
    """A second look finds something more easily, so it accepts only a sinus P wave."""
    bounds = found.boundaries
    if bounds.p_onset_ms is None or bounds.p_end_ms is None:
        return False
    return looks_sinus(ensemble, bounds.p_onset_ms, bounds.p_end_ms, lead_ii_share)


def with_manual(found: Delineation, manual: ManualBoundaries, ensemble: Ensemble) -> Delineation:
    """The found boundaries with those set by hand in their place, each on its nearest sample."""
    given = manual.given()
    first_ms, last_ms = ensemble.time_ms[[0, -1]].tolist()
    for name, time_ms in given.items():
        if not first_ms <= time_ms <= last_ms:
            raise VecgError("boundary_outside_beat", boundary=notice(name), low_ms=first_ms, high_ms=last_ms)
    fiducials = found.fiducials | {name: _on_sample(Fiducial(ms, MANUAL_SD_MS), ensemble) for name, ms in given.items()}
    if ("p_onset_ms" in fiducials) != ("p_end_ms" in fiducials):
        raise VecgError("p_needs_both_boundaries")
    for earlier, later in pairwise(name for name in ORDER if name in fiducials):
        # The PR segment alone may have no length.
        least_ms = 0 if earlier == "p_end_ms" else SHORTEST_WAVE_MS
        if given.keys() & {earlier, later} and fiducials[later].time_ms - fiducials[earlier].time_ms < least_ms:
            raise VecgError("boundaries_out_of_order", earlier=notice(earlier), later=notice(later))
    return Delineation(
        fiducials, {wave: why for wave, why in found.absent.items() if f"{wave}_end_ms" not in fiducials}
    )
