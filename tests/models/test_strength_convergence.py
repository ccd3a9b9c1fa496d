"""The solver's own estimate of its error, and the models that a load or a peak of stress needs."""

import numpy as np
import pytest
from pytest import approx
from random_members import ordinary
from references import design_of
from struts import THRUST, YIELD, i_beam, member

from critload import InputError
from critload.models import Responses
from critload.models.strength import solver

STRUT = i_beam([THRUST], 0.25, 0.001, 0.0004, "b/200")


def solved(study):
    return Responses(design_of(study)).strengths[0][1]


@pytest.mark.slow
def test_a_converged_strength_has_no_warning_and_agrees_with_a_finer_model():
    found = solved(STRUT)
    assert not found.warnings and found.factor == approx(solved(STRUT | {"solver": {"refinement": 2}}).factor, rel=0.03)


def test_a_strength_that_still_falls_is_warned_of(monkeypatch):
    """Each finer model here loses a tenth of the strength."""
    usual, falls, described = solved(STRUT).factor, iter(0.9 ** np.arange(9)), solver._described

    def falling(*arguments):
        found = described(*arguments)
        return solver.replace(found, factor=found.factor * float(next(falls)))

    monkeypatch.setattr(solver, "_on_finer_model", lambda same, *_: same)
    monkeypatch.setattr(solver, "_described", falling)
    found = solved(STRUT)
    assert found.warnings == (solver.NOT_CONVERGED,) and found.factor < 0.8 * usual


def test_a_strength_that_cannot_be_checked_is_warned_of(monkeypatch):
    def too_large(*_):
        raise InputError("member", "is too large")

    monkeypatch.setattr(solver, "finer", too_large)
    assert solved(STRUT).warnings == (solver.NOT_CHECKED,)


@pytest.mark.slow
def test_a_stiffened_panel_far_past_its_overall_buckling_load_is_warned_of():
    """At refinement 3, this one snaps at 88 % of its default strength."""
    assert solver.STRINGERS_BUCKLED in solved(ordinary(74)).warnings


@pytest.mark.parametrize("thickness", [0.002, 0.004])
def test_a_line_load_on_the_middle_of_a_wall_bends_it_as_a_beam(thickness):
    """The webs of a channel on its back turn freely, so its back is a simple span b with a moment of q b / 4.

    A second load on each web balances the first, so the member does not bend as a whole. The wall is in plane strain.
    """
    width, line = 0.08, {"type": "distributed", "value": 1.0, "height": "top"}
    points = {"a": [-width / 2, -0.02], "b": [-width / 2, 0], "c": [width / 2, 0], "d": [width / 2, -0.02]}
    channel = {"section": "custom", "length": 1.0, "points": points, "strips": [{"through": [*"abcd"], "wall": "w"}]}
    loads = [line, *(line | {"value": -0.5, "offset": side * width / 2} for side in (-1, 1))]
    stress = 6 * (width / 4) / thickness**2 * np.sqrt(1 - 0.3 + 0.3**2)
    found = Responses(design_of(member(channel, loads, thickness))).failure_factor[0]
    assert found == approx(YIELD / stress, rel=0.05)
