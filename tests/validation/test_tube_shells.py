"""Round tubes against CalculiX: thick and thin, short and long, tapered and laminated, under each kind of load."""

import pytest
from references import member_ratio, table

QUICK = ("T02", "T03", "T06", "U1", "U4")
CASES = [case if case["id"] in QUICK else pytest.param(case, marks=pytest.mark.slow) for case in table("tubes.json")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_within_its_band(case):
    low, high = case["band"]
    assert low <= member_ratio(case) <= high
