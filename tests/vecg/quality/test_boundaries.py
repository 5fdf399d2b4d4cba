"""The check of our own boundaries."""

from dataclasses import replace

import numpy as np
import pytest

import vecg
from tests.hearts import LEFT_BUNDLE_BLOCK
from vecg.model.quantities import QUANTITIES, value_at
from vecg.model.recording import CartMeasurements
from vecg.quality.boundaries import suspect_boundaries
from vecg.synthetic import NORMAL, Wave, synthesize


@pytest.fixture(scope="module")
def normal():
    return vecg.analyze(synthesize())


def beside_cart(normal, interval, apart_ms, **choices):
    cart = CartMeasurements(**{f"{interval}_ms": getattr(normal.intervals_ms, interval).value + apart_ms})
    return vecg.analyze(replace(normal.recording, cart=cart), vecg.Settings(**choices))


def suspects(analysis):
    return [warning.values["boundary"] for warning in analysis.warnings if warning.code == "check_boundaries"]


@pytest.mark.parametrize(
    ("interval", "far_ms", "boundary", "caliper", "also_withheld"),
    [
        ("qrs", 30, "qrs", "qrs_end_ms", "vectors.st_vector_mv"),
        ("qt", 60, "t", "t_end_ms", "qrs_t_angle_deg.spatial"),
        ("pr", 50, "p", "p_onset_ms", "intervals_ms.p"),
    ],
)
def test_an_interval_far_from_the_carts_is_withheld_until_set_by_hand(
    normal, interval, far_ms, boundary, caliper, also_withheld
):
    assert suspects(beside_cart(normal, interval, far_ms)) == []
    analysis = beside_cart(normal, interval, far_ms + 2)
    assert suspects(analysis) == [boundary] and analysis.boundaries == normal.boundaries
    for path in (f"intervals_ms.{interval}", also_withheld):
        assert value_at(analysis, path) is None and analysis.why_withheld(path).code == "boundary_unchecked"
    assert all(analysis.why_withheld(path) for path in QUANTITIES if value_at(analysis, path) is None)
    by_hand = vecg.ManualBoundaries(**{caliper: getattr(normal.boundaries, caliper)})
    checked = beside_cart(normal, interval, far_ms + 2, boundaries=by_hand)
    assert suspects(checked) == [] and value_at(checked, also_withheld)


def test_a_chosen_beat_may_differ_from_the_carts(normal):
    assert suspects(beside_cart(normal, "qrs", 60, beat=3)) == []


@pytest.mark.parametrize("early_ms", [30, 60])
def test_a_qrs_end_inside_the_complex_is_suspect(early_ms):
    analysis = vecg.analyze(synthesize(LEFT_BUNDLE_BLOCK.mapped(1.5 * np.eye(3))))
    assert suspect_boundaries(analysis) == {}
    early = replace(analysis.boundaries, qrs_end_ms=analysis.boundaries.qrs_end_ms - early_ms)
    assert list(suspect_boundaries(replace(analysis, boundaries=early))) == ["qrs"]


def test_a_marked_st_elevation_is_no_unfinished_qrs():
    injury = replace(NORMAL, extra=(Wave(-10, 50, 380, (0.2, 0.0, -0.8)),))
    analysis = vecg.analyze(synthesize(injury))
    assert suspects(analysis) == [] and analysis.vectors.st_vector_mv.magnitude.value > 0.7
    assert analysis.intervals_ms.qrs.value < 115


def test_a_t_end_on_the_peak_of_the_wave_is_suspect():
    on_peak = vecg.Settings(boundaries=vecg.ManualBoundaries(t_end_ms=NORMAL.t[0].peak_ms))
    by_hand = vecg.analyze(synthesize(), on_peak)
    assert suspects(by_hand) == []
    as_if_found = replace(by_hand, settings=vecg.Settings().resolved())
    assert suspect_boundaries(as_if_found)["t"].values["why"].code == "still_high_at_t_end"
