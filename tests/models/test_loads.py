"""A kind of load is one class, made of primitives."""

from dataclasses import dataclass

import numpy as np
import pytest
from members import shaped
from pytest import approx

from critload.exporting.decks.model import ShellModel
from critload.models import SUPPORTS, Axial, Design, Distributed, EndMoments, Point, Profile, Responses, SelfWeight, Tip
from critload.models.loads import Actions, Load, Moving
from critload.models.loads.actions import PointForce, Thrust


@dataclass(frozen=True, eq=False)
class Strut(Load):
    """A kind that no solver has heard of: two wheels and a thrust."""

    value: float = 1.0

    def actions(self):
        wheels = tuple(PointForce(self.value, at, 0.1, height="top") for at in (0.3, 0.6))
        return Actions(points=wheels, thrusts=(Thrust(2 * self.value),))


TYPED = (Point(1e3, 0.3, "top", bearing=0.1), Point(1e3, 0.6, "top", bearing=0.1), Axial(2e3))


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_a_new_kind_needs_no_change_to_the_solvers(theory):
    new, typed = (Responses(Design(shaped("C"), loads, theory)) for loads in ((Strut(1e3),), TYPED))
    for name in ("load_factor", "deflection", "estimated_factor"):
        assert getattr(new, name) == approx(getattr(typed, name), rel=1e-8)


def test_a_new_kind_needs_no_change_to_the_decks():
    new, typed = (ShellModel.of(Design(shaped("C"), loads), "", 2).scaled.forces for loads in ((Strut(1e3),), TYPED))
    assert np.abs(typed).max() > 0
    assert new == approx(typed)


@pytest.mark.parametrize(
    "load",
    [
        Distributed(Profile((1.0, 3.0, 2.0)), "top", end=0.8),
        Point(2.0, 0.7, bearing=0.1),
        Moving(Point(2.0), (0.0, 0.4)),
        SelfWeight(),
        EndMoments(1.0, -2.0),
        Axial(3.0, ("top", "top")),
        Tip((-1.0, 0.1, -2.0)),
    ],
    ids=lambda load: type(load).__name__,
)
def test_a_load_three_times_as_large_has_a_third_of_the_factor(load):
    member = shaped("I", supports=SUPPORTS["cantilever"])
    once, thrice = (Responses(Design(member, (own,), "beam")) for own in (load, load.times(3.0)))
    assert 3 * thrice.load_factor == approx(once.load_factor)
    assert thrice.critical_load == approx(once.critical_load)
