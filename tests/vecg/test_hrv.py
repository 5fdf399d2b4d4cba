"""Heart-rate variability against the intervals that the rhythm was built from."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.errors import refused
from tests.hearts import PACED
from tests.vecg.findings.cases import analyzed, fibrillation, flutter, sequence, sinus
from vecg.hrv import heart_rate_variability
from vecg.model.interpretation import Finding
from vecg.synthetic import NORMAL, VENTRICULAR, synthesize

RR_MS = np.array([900, 940, 1000, 980, 920, 860, 840, 880, 960, 1020, 990, 910], float)


def test_the_figures_are_those_of_the_true_intervals():
    analysis = analyzed(sequence(*((ms, NORMAL) for ms in RR_MS)))
    hrv, steps_ms = heart_rate_variability(analysis), np.diff(RR_MS)
    assert hrv.nn_ms == pytest.approx(RR_MS, abs=2)
    assert hrv.time_s == pytest.approx(0.5 + RR_MS.cumsum() / 1000, abs=0.01)
    assert hrv.sdnn_ms == pytest.approx(RR_MS.std(ddof=1), abs=1)
    assert hrv.rmssd_ms == pytest.approx(np.sqrt((steps_ms**2).mean()), abs=1)
    assert hrv.pnn50_percent == pytest.approx(100 * (np.abs(steps_ms) > 50).sum() / len(RR_MS))
    assert (hrv.count, hrv.left_out, hrv.duration_s) == (12, 0, analysis.recording.duration_s)
    assert [notice.code for notice in hrv.notices] == ["hrv_short_recording"]


@pytest.mark.parametrize(
    "between",
    [[(500, VENTRICULAR), (1100, NORMAL)], [(560, NORMAL), (950, NORMAL)], [(1700, NORMAL)]],
    ids=["ventricular", "supraventricular", "dropped"],
)
def test_no_difference_is_taken_across_an_interval_that_is_left_out(between):
    hrv = heart_rate_variability(analyzed(sequence(*sinus(5), *between, *[(860, NORMAL)] * 5)))
    assert (hrv.count, hrv.left_out, int(np.isnan(hrv.nn_ms).sum())) == (10, len(between), len(between))
    assert (hrv.rmssd_ms, hrv.pnn50_percent) == pytest.approx((0, 0), abs=1)


def test_an_excluded_beat_takes_both_its_intervals_with_it():
    assert heart_rate_variability(analyzed(sequence(*sinus(11)), excluded_beats=(6,))).left_out == 2


@pytest.mark.parametrize(
    ("recording", "settings", "code"),
    [
        (fibrillation(), {}, "hrv_without_p_waves"),
        (flutter(4), {}, "hrv_without_p_waves"),
        (synthesize(), {"rhythm": "flutter"}, "hrv_without_p_waves"),
        (synthesize(PACED), {}, "hrv_under_pacing"),
        (synthesize(rate_bpm=70), {"method": "classic"}, "hrv_needs_standard"),
        (synthesize(duration_s=3), {}, "hrv_of_unknown_rhythm"),
        (sequence(*[(500, VENTRICULAR), (1200, NORMAL)] * 6), {}, "hrv_too_few_intervals"),
    ],
)
def test_it_is_refused_with_a_reason_where_it_means_nothing(recording, settings, code):
    analysis = analyzed(recording, **settings)
    with refused(code):
        heart_rate_variability(analysis)


def test_it_is_refused_in_av_block_where_the_ventricles_do_not_follow_the_sinus_node():
    analysis = analyzed(synthesize())
    blocked = replace(analysis.interpretation, findings=(Finding("high_grade_av_block"),))
    with refused("hrv_in_av_block"):
        heart_rate_variability(replace(analysis, interpretation=blocked))


def test_an_analysis_alone_does_not_load_neurokit():
    script = "import sys, vecg, vecg.hrv, vecg.synthetic as s; vecg.analyze(s.synthesize()); print(*sys.modules)"
    assert "neurokit2" not in subprocess.check_output([sys.executable, "-c", script], text=True).split()
