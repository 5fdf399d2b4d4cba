"""The kind of each beat, and whether there is a P wave."""

from dataclasses import replace

import numpy as np
import pytest

import vecg
from tests.hearts import LEFT_BUNDLE_BLOCK
from tests.vecg.findings.cases import fibrillation, sequence, sinus
from vecg.beats.timing import ATRIAL_DELAY_MS, IRREGULAR, VENTRICULAR_DELAY_MS, paced_beats, rr_irregularity
from vecg.synthetic import NORMAL, VENTRICULAR, Wave, synthesize

SIGNS = {"normal": ".", "supraventricular": "S", "ventricular": "V", "other": "o", "noisy": "~", "cut": "x"}


def kinds(recording):
    return "".join(SIGNS[beat.kind] for beat in vecg.analyze(recording).beats)


@pytest.mark.parametrize(
    ("beats", "expected"),
    [
        ([(640, NORMAL), (1000, NORMAL)] * 5, "." + "S." * 5),
        ([*sinus(4), *[(580, NORMAL)] * 3, (1000, NORMAL), *sinus(4)], ".....SSS....."),
        ([*sinus(4), (420, VENTRICULAR), (440, NORMAL), *sinus(4)], ".....V....."),
        ([*sinus(4), (740, VENTRICULAR), (860, NORMAL), *sinus(4)], ".....V....."),
        ([*sinus(4), (1500, VENTRICULAR), *sinus(5)], ".....V....."),
        ([*sinus(4), *sinus(2, LEFT_BUNDLE_BLOCK), *sinus(4)], ".....oo...."),
        ([(ms, NORMAL) for ms in (820, 550, 1080, 790, 580, 1030, 740, 810, 560, 970, 850)], "..S..S...S.."),
    ],
    ids=["atrial bigeminy", "atrial run", "interpolated", "end-diastolic", "escape", "passing block", "frequent"],
)
def test_beats_are_told_by_shape_and_timing(beats, expected):
    assert kinds(sequence(*beats)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_in_fibrillation_no_beat_is_premature(seed):
    assert "S" not in kinds(fibrillation(seed=seed))


def test_disorder_is_low_for_any_fixed_pattern_and_high_for_chance():
    for pattern in ([800], [600, 1000], [800, 550, 1050], [800, 800, 550, 1050]):
        assert rr_irregularity(np.tile(pattern, 12)[:12].astype(float)) == 0
    chance = np.random.default_rng(0).uniform(500, 1100, (200, 11))
    assert np.mean([rr_irregularity(rr_ms) >= IRREGULAR for rr_ms in chance]) >= 0.98


def test_stray_spikes_make_no_paced_beat():
    times_ms = np.arange(500.0, 10_000, 800)
    assert paced_beats(times_ms, (times_ms[:3] - 70).tolist(), VENTRICULAR_DELAY_MS).sum() == 3
    assert not paced_beats(times_ms, [430, 900, 1280, 3300, 7000], VENTRICULAR_DELAY_MS).any()


def test_two_fusion_beats_are_paced_but_two_spikes_in_the_atrial_window_may_be_chance():
    times_ms = np.arange(500.0, 10_000, 800)
    assert paced_beats(times_ms, (times_ms[:2] - [16, 60]).tolist(), VENTRICULAR_DELAY_MS).sum() == 2
    assert not paced_beats(times_ms, (times_ms[:2] - [230, 280]).tolist(), ATRIAL_DELAY_MS).any()


@pytest.mark.parametrize("options", [{"noise_mv": 0.04}, {"duration_s": 3}], ids=["noisy", "short"])
def test_a_p_wave_survives_noise_and_a_short_recording(options):
    assert vecg.analyze(synthesize(**options)).intervals_ms.pr.value == pytest.approx(160, abs=25)


@pytest.mark.parametrize("seed", range(4))
def test_three_seconds_of_fibrillation_give_no_pr(seed):
    assert vecg.analyze(fibrillation(seed=seed, count=3)).intervals_ms.pr is None


def test_the_brief_p_wave_of_an_infant_is_measured():
    infant = replace(NORMAL, p=(Wave(-150, -120, -90, (0.08, 0.13, 0.0)),))
    assert vecg.analyze(synthesize(infant, rate_bpm=90)).intervals_ms.p.value == pytest.approx(60, abs=12)
