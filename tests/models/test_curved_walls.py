"""Rounded folds and arcs, and the places `top` and `bottom` on them."""

from random import Random

import numpy as np
import pytest
from members import SIZES, STEEL, factor, rewritten, rounded, shaped, straight
from pytest import approx

from critload.models import Axial, Brace, Distributed, EndMoments, Solid
from critload.models.batch import one
from critload.models.geometry.curves import curves
from critload.models.geometry.layout import Path, laid_out
from critload.models.geometry.places import bearers, locate
from critload.models.geometry.properties import section_properties
from critload.models.geometry.shapes import SHAPES, named_section

MIDDLE = np.array([[0.5]])
FOLDED = ["C", "Z", "L", "hat", "box"]


def box(side, radius, thickness):
    return rounded(named_section("box", {"depth": side, "width": side})[0], radius, thickness)


def polygon(radius, count):
    angles = 2 * np.pi * np.arange(count) / count
    points = {str(i): (radius * np.cos(angle), radius * np.sin(angle)) for i, angle in enumerate(angles)}
    return laid_out(points, [Path((*points, "0"), "wall")])


def levels(member):
    return [locate(member, MIDDLE, height)[0, 0, 1] for height in ("top", "bottom")]


@pytest.mark.parametrize("name", SHAPES)
def test_top_and_bottom_are_the_outer_walls_of_every_shape(name):
    assert levels(shaped(name)) == approx([0.08, -0.08])


@pytest.mark.parametrize("radius", [0.002, 0.015])
@pytest.mark.parametrize("name", FOLDED)
def test_rounding_the_folds_moves_neither_top_nor_bottom(name, radius):
    section = rounded(named_section(name, SIZES)[0], radius)
    assert levels(straight(section)) == approx([0.08, -0.08])
    assert levels(straight(rewritten(section, Random(0)))) == approx([0.08, -0.08])


def test_a_lip_that_stands_up_is_not_the_top():
    points = {"a": (0, -0.1), "b": (0, 0.1), "c": (0.06, 0.1), "d": (0.06, 0.12), "e": (0.07, 0.12)}
    assert levels(straight(laid_out(points, [Path(tuple(points), "wall")]))) == approx([0.1, -0.1])


@pytest.mark.parametrize("radius", [0, 0.005])
def test_both_sides_of_a_hat_share_a_load_on_its_brims(radius):
    section = named_section("hat", SIZES)[0]
    found = bearers(straight(rounded(section, radius) if radius else section), MIDDLE[0], "bottom")
    assert [bearer.share[0] for bearer in found] == approx([0.5, 0.5])


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_small_radii_hardly_change_a_sheeted_channel(theory):
    sharp, held = named_section("C", SIZES)[0], {"braces": (Brace("continuous", height="top"),)}
    load = EndMoments() if theory == "plates" else Distributed(-1.0, "top")
    loads = [factor(straight(own, 1.0, **held), load, theory=theory) for own in (sharp, rounded(sharp, 0.003))]
    assert loads[1] == approx(loads[0], rel=0.06)


def test_a_box_of_the_widest_radius_has_the_properties_of_a_tube():
    found = section_properties(straight(box(0.2, 0.1, 0.002), wall=Solid(STEEL, 0.002)))
    polar = 2 * np.pi * 0.1**3 * 0.002 * STEEL.E
    assert found.EIy[0] == approx(polar / 2, rel=0.01)
    assert found.GJ[0] == approx(polar / 2 / (1 + STEEL.nu), rel=0.02)


def test_a_box_of_the_widest_radius_buckles_as_a_cylinder():
    classical = 2 * np.pi * STEEL.E * 0.001**2 / np.sqrt(3 * (1 - STEEL.nu**2))
    assert factor(straight(box(0.1, 0.0499, 0.001), 0.04, Solid(STEEL, 0.001)), Axial()) == approx(classical, rel=0.05)


def test_each_design_of_a_batch_has_its_own_facets():
    radii = np.array([0.004, 0.03, 0.09])
    batch = straight(box(0.2, radii, 0.001))
    alone = [straight(box(0.2, radius, 0.001)) for radius in radii]
    assert len(alone[0].section.strips) == 12 < len(alone[1].section.strips) < len(alone[2].section.strips)
    assert approx([section_properties(own).GJ[0] for own in alone], rel=1e-9) == section_properties(batch).GJ
    for row, own in enumerate(alone):
        assert one(batch, row).section.points == approx(own.section.points)


@pytest.mark.parametrize("count", [48, pytest.param(64, marks=pytest.mark.slow)])
def test_a_slender_tube_of_many_points_has_eulers_load(count):
    euler = np.pi**3 * STEEL.E * 0.05**3 * 0.002 / 5**2
    assert factor(straight(polygon(0.05, count), 5.0, Solid(STEEL, 0.002)), Axial()) == approx(euler, rel=0.012)


def test_curves_are_told_from_flats_and_from_folds():
    assert [len(curve.strips) for curve in curves(polygon(0.05, 48))] == [48]
    assert [curve.turns.sum() for curve in curves(box(0.2, 0.04, 0.001))] == approx([np.pi / 2] * 4, rel=0.1)
    assert not curves(polygon(0.05, 8)) and not curves(box(0.2, 0.004, 0.001))
