"""When a statement on the rhythm outweighs a P wave that was measured."""

import pytest

import vecg
from vecg.findings.false_p_wave import rules_out_pr
from vecg.model.interpretation import finding
from vecg.model.notices import notice


@pytest.mark.parametrize(
    ("certainty", "sign", "withheld"),
    [
        ("probable", "sign_overall_pattern", True),
        ("possible", "sign_irregular_rr", True),
        ("possible", "sign_overall_pattern", False),
    ],
)
def test_fibrillation_withholds_pr_unless_it_is_only_possible_and_regular(certainty, sign, withheld):
    stated = finding("atrial_fibrillation", "abnormal", certainty=notice(certainty), signs=(notice(sign),))
    assert bool(rules_out_pr(vecg.Settings(), [stated])) == withheld
