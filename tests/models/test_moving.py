"""A moving load is never better than its axles fixed at any place."""

from dataclasses import replace

import numpy as np
import pytest
from members import shaped
from pytest import approx

from critload.models import SUPPORTS, Design, Distributed, Isotropic, Point, Responses, SelfWeight, Solid, Supports
from critload.models.loads import Moving
from critload.models.supports import FORK, FREE, Support
from critload.models.walls.zoned import Zoned

STEEL = Isotropic("steel", 210e9, 0.3, 7850.0, yield_strength=355e6)
SIZES = {"depth": 0.4, "width": 0.2, "top_width": 0.2, "bottom_width": 0.2}
FACTORS = ("load_factor", "failure_factor", "strength_factor")


def girder(length, thickness=0.012, **more):
    return shaped("I", length, more.pop("wall", Solid(STEEL, thickness)), SIZES, **more)


def crossing(seed):
    """A random member, its train, and the loads that stand still."""
    random = np.random.default_rng(seed)
    length, inner = random.uniform(3, 14), (Support(random.uniform(0.15, 0.4)), Support(random.uniform(0.6, 0.9)))
    supports, interior = [
        *((SUPPORTS[name], ()) for name in SUPPORTS),
        (Supports(), inner[:1]),
        (Supports(), inner),
        (Supports(FORK, FREE, interior=1), inner[1:]),
        (Supports(FREE, FREE, interior=2), inner),
    ][seed % 8]
    wall = Solid(STEEL, 0.012)
    if random.random() < 0.3:
        wall = Zoned((wall, Solid(STEEL, 0.008)), (random.uniform(0.2, 0.8),))
    axles = np.cumsum([0, *random.uniform(0.08, 0.7, random.integers(0, 4)) * length])
    wheel = Point(2e3, height="top", bearing=random.choice([None, 0.2]), offset=random.choice([0, 0, 0.03]))
    standing = [(), (SelfWeight(held=True),), (Point(3e3, random.uniform(0.1, 0.9)),), (Distributed(-600.0),)]
    member = girder(length, wall=wall, supports=supports, interior_supports=interior)
    return member, Moving(wheel, tuple(axles.tolist())), standing[random.integers(4)]


def excess(seed, theory, count, names):
    """By response, the moving load's figure over the worst of the train at `count` random places."""
    member, train, standing = crossing(seed)
    random, axles = np.random.default_rng(seed), np.array(train.axles) / member.length
    places = random.uniform(0, 1, count) - random.choice(axles, count)
    moving, worst = Responses(Design(member, (train, *standing), theory)), dict.fromkeys(names, 0.0)
    # Places with the same axles on the member make one batch of plain point loads.
    is_on = np.abs(places[:, None] + axles - 0.5) <= 0.5
    for own in np.unique(is_on, axis=0):
        wheels = [replace(train.wheel, at=places[(is_on == own).all(axis=1)] + axle) for axle in axles[own]]
        fixed = Responses(Design(member, (*wheels, *standing), theory))
        for name in names:
            ratio = getattr(moving, name)[0] / getattr(fixed, name)
            worst[name] = max(worst[name], (1 / ratio if name == "deflection" else ratio).max())
    return worst


@pytest.mark.parametrize("seed", [0, 4, 7, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 24))])
def test_beam_finds_no_worse_place_for_the_axles(seed):
    assert max(excess(seed, "beam", 40, (*FACTORS, "deflection")).values()) < 1.01


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 6])
def test_plates_finds_no_worse_place_for_the_axles(seed):
    assert max(excess(seed, "plates", 6, ("load_factor", "failure_factor", "deflection")).values()) < 1.02


def test_the_greatest_moment_may_come_with_an_axle_off_the_span():
    # Two of the three axles give 2 P (L/2 - a/4)² / L, against P L / 4 with all three on.
    member = girder(8.0)
    found = Responses(Design(member, (Moving(Point(), (0.0, 4.0, 8.0)),), "beam")).failure_factor
    alone = Responses(Design(member, (Point(),), "beam")).failure_factor
    assert alone / found == approx(2 * 3.0**2 / 8 / 2, rel=0.01)


def test_designs_of_a_batch_each_find_their_own_worst_place():
    lengths, train = np.array([3.0, 5.0, 11.0]), (Moving(Point(1e4, height="top"), (0.0, 2.0, 4.5)),)
    together = Responses(Design(girder(lengths), train, "beam"))
    for row, length in enumerate(lengths):
        alone = Responses(Design(girder(length), train, "beam"))
        for name in ("load_factor", "failure_factor", "deflection"):
            assert getattr(together, name)[row] == approx(getattr(alone, name)[0], rel=2e-3)


def test_a_train_longer_than_the_span_is_one_axle_at_a_time():
    one, far = (Responses(Design(girder(4.0), (Moving(Point(), axles),), "beam")) for axles in ((0.0,), (0.0, 50.0)))
    assert far.load_factor == approx(one.load_factor, rel=1e-3)
    assert far.deflection == approx(one.deflection, rel=1e-3)
