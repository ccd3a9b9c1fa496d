"""The ready studies' answers, checked by an independent shell model."""

import pytest
from references import HELD_TO_A_SHELL, optima_of, shell_ratio

from critload.analysis import model_of


@pytest.mark.slow
@pytest.mark.parametrize("name", HELD_TO_A_SHELL)
def test_an_optimum_carries_95_percent_of_its_promise(name, calculix):
    for design in optima_of(name):
        assert 0.95 <= shell_ratio(model_of(design)) < 1.1
