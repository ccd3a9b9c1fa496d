"""Le Riche and Haftka (1993): the best stacking sequences of four panels."""

import pytest
from pytest import approx
from references import LE_RICHE_HAFTKA, le_riche_haftka

import critload

pytestmark = pytest.mark.usefixtures("no_unasked_strength")


@pytest.mark.parametrize(("seeds", "needed"), [(1, 1), pytest.param(20, 19, marks=pytest.mark.slow)])
@pytest.mark.parametrize("problem", LE_RICHE_HAFTKA)
def test_the_search_reaches_the_optimum(problem, seeds, needed):
    found = []
    for seed in range(seeds):
        study = le_riche_haftka(*problem[:3], seed)
        best = critload.run(study, "sqlite://").best
        found.append(getattr(best, study["goal"]["maximize"]) * 0.0254 / 4.4482216152605)
    assert sum(value == approx(problem[3], rel=1e-4) for value in found) >= needed
