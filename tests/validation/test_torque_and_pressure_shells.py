"""Torques and pressures against this project's CalculiX models, which were written apart from critload."""

import pytest
from references import deformation_ratio, member_ratio, table


@pytest.mark.parametrize("case", table("torques-pressures.json"), ids=lambda case: case["id"])
def test_the_buckling_load_is_in_its_band_and_the_deformation_within_2_percent(case):
    low, high = case["band"]
    assert low <= member_ratio(case) <= high
    if case.keys() & {"twist", "deflection"}:
        assert deformation_ratio(case) == pytest.approx(1, abs=0.02)
