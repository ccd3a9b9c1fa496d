"""Sections as data: what is refused, and what changes nothing."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from members import SIZES, factor, rewritten, rounded, shaped, straight
from pytest import approx
from references import STEEL

from critload.models import Axial, Design, Distributed, EndMoments, InputError, Laminate, Profile, Responses, built_in
from critload.models.geometry.layout import MAX_POINTS, Path, laid_out
from critload.models.geometry.shapes import SHAPES, named_section

LOADS = [Axial(), EndMoments(), Distributed(1.0, "top"), Distributed(1.0, "bottom", offset=0.01)]
SQUARE = {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (0, 1)}


def laminate(layup):
    return Laminate.from_layup(layup, fiber=built_in("carbon"), thickness=0.003)


@pytest.mark.parametrize("name", SHAPES)
@settings(max_examples=2)
@given(seed=st.integers(0, 1000))
def test_a_shape_carries_the_same_however_it_is_written(name, seed):
    random = Random(f"{name}{seed}")
    load = random.choice(LOADS)
    # Unsymmetric and unbalanced, so that a strip that faced or ran the other way would show.
    wall, section = laminate("[10/0/90]T"), named_section(name, SIZES)[0]
    expected = factor(straight(section, 0.3, wall), load)
    assert factor(straight(rewritten(section, random), 0.3, wall), load) == approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", ["C", "L", "hat", "box", "Z", "T"])
@settings(max_examples=1)
@given(seed=st.integers(0, 1000))
def test_mirroring_section_plies_and_loads_changes_nothing(name, seed):
    random = Random(f"{name}{seed}")
    # A sheet's plies turn with its mirror image; an upright flat of a Z or a T lies in the mirror.
    layups = ("[30/0]s", "[-30/0]s") if name not in "ZT" else ("[0/90]s",) * 2
    section = named_section(name, SIZES)[0]
    found = [
        factor(
            straight(rewritten(section, random, side), 0.3, laminate(layup)),
            Distributed(1.0, "top", offset=0.01 * side),
            Distributed(0.2 * side, "top", direction="y"),
        )
        for side, layup in zip((1, -1), layups, strict=True)
    ]
    assert found[0] == approx(found[1], rel=1e-3)


@pytest.mark.parametrize(
    ("points", "paths", "words"),
    [
        (SQUARE, ["acbd"], "cross"),
        (SQUARE, ["ab", "cd"], "no strips lead from 'a' to 'c'"),
        (SQUARE, ["abc"], "member.points.d"),
        (SQUARE, ["abcde"], "'e'"),
        (SQUARE, ["abcd", "cb"], "twice"),
        (SQUARE, ["aabcd"], "no width"),
        (SQUARE | {"e": (0, 0)}, ["abcde"], "'a' and 'e' are at one place"),
        (SQUARE | {"e": (0.5, 0)}, ["abcde"], "'e' lies on the strip from 'a' to 'b'"),
        ({str(i): (i, i % 2) for i in range(MAX_POINTS + 1)}, [["0", "1"]], "at most"),
    ],
)
def test_a_section_that_cannot_be_built_is_refused_by_its_points(points, paths, words):
    with pytest.raises(InputError, match=words):
        laid_out(points, [Path(tuple(path), "wall") for path in paths])


def test_a_lip_may_not_meet_its_twin_nor_a_radius_use_up_a_flat():
    with pytest.raises(InputError, match="twin"):
        named_section("C", SIZES | {"lip": 0.08})
    section = named_section("C", SIZES)[0]
    with pytest.raises(InputError, match=r"corner_radius.*'lip'"):
        rounded(section, 0.02)


@pytest.mark.parametrize(("name", "folds"), [("C", 4), ("Z", 4), ("L", 1), ("hat", 4), ("box", 4)])
def test_a_rounded_fold_is_as_long_as_its_arc(name, folds):
    section = named_section(name, SIZES)[0]
    shorter = section.widths.sum() - rounded(section, 0.005).widths.sum()
    assert shorter == approx(folds * 0.005 * (2 - np.pi / 2))


def test_catalogue_sizes_reach_the_outer_faces():
    section, _ = named_section("C", SIZES, outside={"flange": 0.004, "web": 0.002})
    assert sorted(section.widths[0]) == approx([0.014, 0.014, 0.052, 0.067, 0.156])


def test_the_mass_of_a_taper_counts_its_sloping_flanges():
    member = shaped("I", 2.0, sizes={"depth": Profile((0.8, 0.2))})
    area = 2.0 * 0.5 + (0.07 + 0.055) * np.hypot(2.0, 0.3)
    assert Responses(Design(member, (Axial(),))).mass[0] == approx(area * 0.003 * STEEL.density)
