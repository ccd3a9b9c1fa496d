"""The first members of each physical invariant. `benchmarks/safety.py invariants` runs more than 300."""

import pytest
from invariants import INVARIANTS

QUICK = {"perry", "below_euler", "cantilever_twin", "one_more_brace", "beam_against_plates"}
ONCE_FAILED = {"larger_bow": [18], "two_halves": [15]}
CASES = [
    pytest.param(
        invariant,
        seed,
        id=f"{invariant.name}-{seed}",
        marks=[pytest.mark.slow] * (seed > 0 or invariant.name not in QUICK),
    )
    for invariant in INVARIANTS
    for seed in (0, *ONCE_FAILED.get(invariant.name, [1]))
]


@pytest.mark.parametrize(("invariant", "seed"), CASES)
def test_an_invariant_holds(invariant, seed):
    ratios = invariant.ratios(seed)
    assert len(ratios) and invariant.low <= ratios.min() and ratios.max() <= invariant.high, invariant.words
