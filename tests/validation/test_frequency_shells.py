"""Natural frequencies against this project's CalculiX models, which were written apart from critload."""

import pytest
from references import frequency_ratio, table


@pytest.mark.parametrize("case", table("frequencies.json"), ids=lambda case: case["id"])
def test_the_frequency_is_in_its_band(case):
    low, high = case["band"]
    assert low < frequency_ratio(case) < high
