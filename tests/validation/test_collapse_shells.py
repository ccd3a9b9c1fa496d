"""Collapse against CalculiX runs with plasticity."""

import pytest
from references import design_of, table

from critload.models import Responses

# Their coarse CalculiX meshes carry more; docs/validation.md has the figures.
LEAST = {"U01": 0.87, "U15": 0.79}


@pytest.mark.slow
@pytest.mark.parametrize("case", table("collapse.json"), ids=lambda case: case["id"])
def test_the_collapse_load_is_never_well_above_the_shell_models(case):
    found = Responses(design_of(case["study"])).cases[""].collapse_load_factor[0]
    assert LEAST.get(case["id"], 0.9) < found / case["collapse_load"] < 1.06
