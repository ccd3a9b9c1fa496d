"""Walls whose transverse shear matters, against CalculiX."""

import pytest
from references import shear_is_flagged, shell_ratio, stocky_members


@pytest.mark.slow
@pytest.mark.parametrize("design", list(stocky_members()))
def test_a_stocky_member_is_within_5_percent_or_flagged_and_within_10(design, calculix):
    assert abs(shell_ratio(design, 8) - 1) < (0.1 if shear_is_flagged(design) else 0.05)
