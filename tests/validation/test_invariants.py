"""The first members of each physical invariant. `benchmarks/safety.py invariants` runs more than 300."""

import pytest
from invariants import INVARIANTS

QUICK = {"perry", "below_euler", "cantilever_twin", "one_more_brace", "beam_against_plates"}
CASES = [
    pytest.param(
        invariant,
        seed,
        id=f"{invariant.name}-{seed}",
        marks=[pytest.mark.slow] * (seed > 0 or invariant.name not in QUICK),
    )
    for invariant in INVARIANTS
    for seed in range(2)
]


@pytest.mark.parametrize(("invariant", "seed"), CASES)
def test_an_invariant_holds(invariant, seed):
    ratios = invariant.ratios(seed)
    assert len(ratios) and invariant.low <= ratios.min() and ratios.max() <= invariant.high, invariant.words
