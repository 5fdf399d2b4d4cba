"""The size of the grid's squares, from lines whose spacing is known."""

import numpy as np
import pytest

from vecg.paper.image.pitch import spectrum_across, square_px


def lines_every(step_px, strength, width_px):
    apart_px = (np.arange(2000) + step_px / 2) % step_px - step_px / 2
    return strength * np.exp(-((apart_px / width_px) ** 2))


def square_of(profile):
    return square_px(spectrum_across(profile + np.random.default_rng(0).normal(0, 0.05, (600, 2000))))


def test_bold_lines_over_millimetre_lines_give_the_square():
    assert square_of(lines_every(40, 1, 1.2) + lines_every(8, 0.6, 1.2)) == pytest.approx(40, rel=0.01)


@pytest.mark.parametrize("squares_a_beat", [2, 3, 4, 6])
def test_beats_that_keep_step_with_the_lines_are_not_taken_for_bolder_lines(squares_a_beat):
    beats = lines_every(26 * squares_a_beat, 0.04 * squares_a_beat, 6)
    assert square_of(lines_every(26, 1, 1.5) + beats) == pytest.approx(26, rel=0.01)
