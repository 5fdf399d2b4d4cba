"""The same heart as another cart, another technician or another reader of the calipers might have given it."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from vecg.findings.models.beat import TIME_MS, ZERO_LEVEL_MS, ModelBeat, span
from vecg.loops.transforms import MATRICES
from vecg.signal.filters import blur
from vecg.synthetic import LEAD_VECTORS

# The standard deviation of each perturbation. Gains and the time scale are shares, and the turn is in radians.
GAIN = 0.05
LEAD_GAIN = 0.04
HEART_TURN = 0.04
ONSET_MS = 2.5
BOUNDARY_MS = 5
TIME_SCALE = 0.02
NOISE_MV = 0.006
# At 500 Hz, each end of QRS is found about this much further in than in the same record at 100 Hz.
NARROWING_MS = 3
# How often the file is taken not to state age and sex.
UNSTATED_SHARE = 0.15


def perturbed(beat: ModelBeat, rng: Generator) -> ModelBeat:
    turn = rng.normal(0, HEART_TURN / np.sqrt(2), (3, 3))
    mix = np.diag(rng.normal(1, LEAD_GAIN, 8)) + LEAD_VECTORS @ (turn - turn.T) @ MATRICES["kors"]
    narrowing_ms = rng.uniform(0, NARROWING_MS)
    shift_ms, scale = rng.normal(narrowing_ms, ONSET_MS), rng.normal(1, TIME_SCALE)
    leads = np.array([np.interp(TIME_MS / scale + shift_ms, TIME_MS, lead) for lead in beat.leads_mv])
    reached = leads.any(axis=0)
    noise = blur(rng.normal(0, 2.5 * NOISE_MV * rng.exponential(), leads.shape), 7, 250)
    leads = rng.normal(1, GAIN) * mix @ leads + noise
    leads -= leads[:, span(*ZERO_LEVEL_MS)].mean(axis=1, keepdims=True)

    def moved(time_ms: float, sd_ms: float = BOUNDARY_MS) -> float:
        return (time_ms - shift_ms) * scale + rng.normal(0, sd_ms)

    unstated = rng.random()
    return replace(
        beat,
        leads_mv=leads * reached,
        p_onset_ms=moved(beat.p_onset_ms),
        p_end_ms=moved(beat.p_end_ms),
        qrs_end_ms=moved(beat.qrs_end_ms - narrowing_ms, ONSET_MS),
        t_end_ms=moved(beat.t_end_ms),
        age_years=np.nan if unstated < UNSTATED_SHARE else beat.age_years,
        male=np.nan if UNSTATED_SHARE / 4 < unstated < UNSTATED_SHARE * 1.2 else beat.male,
    )
