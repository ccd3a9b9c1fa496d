"""Graded sandwich boxes against CalculiX."""

import pytest
from pytest import approx
from references import box_displacement_error, critical_load, shell_box, table

CASES = table("box-shell.json")
BUCKLING = [case for case in CASES if "critical_load" in case]
both_theories = pytest.mark.parametrize("theory", ["plates", "published"])


@both_theories
@pytest.mark.parametrize("case", BUCKLING)
def test_buckling_within_5_percent(case, theory):
    assert critical_load(shell_box(case, theory=theory)) == approx(case["critical_load"], rel=0.05)


@both_theories
@pytest.mark.parametrize("case", [case for case in CASES if "displacements" in case])
def test_displacements_within_3_percent(case, theory):
    assert box_displacement_error(case, theory) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("case", BUCKLING)
def test_the_default_resolution_is_within_1_percent(case):
    assert critical_load(shell_box(case)) == approx(critical_load(shell_box(case, 2)), rel=0.01)
