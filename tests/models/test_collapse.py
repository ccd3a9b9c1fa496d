"""Collapse against closed forms, design curves and bounds. None of these rests on a shell model."""

import numpy as np
import pytest
from pytest import approx
from references import design_of
from scipy.optimize import brentq
from struts import MATERIALS, THRUST, YIELD, E, member

from critload.models import Isotropic, Responses, built_in
from critload.models.collapse.plasticity import Metal, von_mises

MOMENT = {"type": "moment", "value": 1.0}
DEPTH, WIDTH, WALL = 0.1, 0.06, 0.008
STOCKY = {"section": "I", "depth": DEPTH, "width": WIDTH}
AREA, PLASTIC_MODULUS = (2 * WIDTH + DEPTH) * WALL, (WIDTH + DEPTH / 4) * DEPTH * WALL
BRACED = {"brace": [{"at": "continuous", "height": height} for height in ("top", "bottom")]}


def solved(study):
    return Responses(design_of(study)).cases[""].collapses[0]


def rounded(exponent, **more):
    return {"materials": {"mild": MATERIALS["mild"] | {"ramberg_osgood": exponent} | more}}


@pytest.mark.parametrize("exponent", [None, 3, 20])
def test_the_return_mapping_meets_the_curve_and_its_tangent_is_its_derivative(exponent):
    metal, draw = (
        Metal(Isotropic("m", E, 0.3, 1, yield_strength=YIELD, ramberg_osgood=exponent)),
        np.random.default_rng(1),
    )
    strains, step = draw.normal(0, 0.02, (2, 3, 20)) * np.array([1, 1e-3])[:, None, None]
    before = draw.uniform(0, 0.002, 20)

    def flowed(strains):
        flow = metal.flow(metal.moduli * strains, before, np.ones(20))
        return flow, metal.moduli * (strains - flow.strain)

    flow, stress = flowed(strains)
    assert von_mises(stress) == approx(metal.flow_stress(before + flow.equivalent), rel=1e-4)
    change = (flowed(strains + step)[1] - flowed(strains - step)[1]) / 2
    expected = metal.moduli * step + np.einsum("klp,lp->kp", flow.softening, step)
    assert change == approx(expected, abs=0.01 * np.abs(expected).max())


@pytest.mark.parametrize("way", [1, -1])
def test_a_stub_and_a_tie_carry_their_squash_load(way):
    found = solved(member(STOCKY | {"length": 0.25, "supports": "fixed"}, [THRUST | {"value": way}], WALL))
    assert found.factor == approx(YIELD * AREA, rel=0.02)


def test_a_stocky_beam_carries_its_plastic_moment():
    found = solved(member(STOCKY | {"length": 1.0}, [MOMENT], WALL, **BRACED))
    assert found.factor == approx(YIELD * PLASTIC_MODULUS, rel=0.03)
    assert found.yielded["web"][25] > 0.5 and found.path[-1][1] == approx(found.factor, rel=1e-4)


@pytest.mark.parametrize(
    ("supports", "load", "hinges"),
    [
        ("fixed", {"type": "distributed", "value": 1 / 3}, 16),
        ("fixed", {"type": "point", "value": 1.0}, 8),
        ("simply-supported", {"type": "point", "value": 1.0}, 4),
    ],
)
@pytest.mark.slow
def test_a_beam_forms_its_mechanism(supports, load, hinges):
    found = solved(member(STOCKY | {"length": 3.0, "supports": supports}, [load], WALL, **BRACED))
    assert found.factor == approx(hinges * YIELD * PLASTIC_MODULUS / 3, rel=0.08)


def test_a_straight_column_carries_a_little_more_than_its_tangent_modulus_load():
    """As Shanley (1947) showed."""
    length, inertia = 1.0, WALL * WIDTH**3 / 6 + DEPTH * WALL**3 / 12

    def excess(stress):
        tangent = 1 / (1 / E + 0.002 * 5 * stress**4 / YIELD**5)
        return stress * AREA - np.pi**2 * tangent * inertia / length**2

    found = solved(member(STOCKY | {"length": length}, [THRUST], WALL, bow=1e-6, **rounded(5)))
    assert 0.99 < found.factor / (brentq(excess, 1, 2 * YIELD) * AREA) < 1.08


@pytest.mark.parametrize("slenderness", [pytest.param(s, marks=[pytest.mark.slow] * (s != 1)) for s in (0.4, 1, 2)])
@pytest.mark.parametrize(
    ("kind", "depth", "is_major", "curve"),
    [
        ("rolled", 0.3, False, 0.34),
        pytest.param("rolled", 0.3, True, 0.21, marks=pytest.mark.slow),
        pytest.param("rolled", 0.15, False, 0.49, marks=pytest.mark.slow),
        pytest.param("welded", 0.2, False, 0.49, marks=pytest.mark.slow),
        pytest.param("welded", 0.2, True, 0.34, marks=pytest.mark.slow),
    ],
)
def test_a_column_follows_its_curve_of_en_1993_1_1(kind, depth, is_major, curve, slenderness):
    width, wall, strength = 0.15, 0.012, 235e6
    area = (2 * width + depth) * wall
    inertia = wall * (depth**3 / 12 + width * depth**2 / 2 if is_major else width**3 / 6)
    length = slenderness * np.pi * np.sqrt(E * inertia / area / strength)
    study = member({"section": "I", "depth": depth, "width": width, "length": length}, [THRUST], wall, bow="L/1000")
    study["imperfections"]["residual_stress"] = kind
    study |= {"materials": {"mild": MATERIALS["mild"] | {"yield_strength": strength}}} | (BRACED if is_major else {})
    middle = (1 + curve * (slenderness - 0.2) + slenderness**2) / 2
    ratio = solved(study).factor * (middle + np.sqrt(middle**2 - slenderness**2)) / (area * strength)
    assert 0.92 < ratio < (1.1 if kind == "welded" and slenderness > 1 else 1.08)


@pytest.mark.parametrize(
    "slenderness", [pytest.param(s, marks=[pytest.mark.slow] * (s != 1.5)) for s in (0.6, 1, 1.5, 2.5)]
)
def test_a_compressed_plate_follows_winters_formula(slenderness):
    width = 0.2
    wall = 1.052 / 2 * width * np.sqrt(YIELD / E) / slenderness
    plate = {"section": "plate", "length": 3 * width, "width": width}
    found = solved(member(plate, [{"type": "in-plane", "nx": 1.0}], wall, local="b/200"))
    assert found.factor == approx(YIELD * wall * min((1 - 0.22 / slenderness) / slenderness, 1), rel=0.1)


def pulled(walls):
    study = member({"section": "plate", "length": 0.2, "width": 0.1}, [{"type": "in-plane", "nx": -1.0}], 0.002)
    return study | {"walls": walls | {"thickness": 0.002}}


def test_a_cross_ply_cracks_and_goes_on_until_its_fibers_break():
    found = solved(pulled({"layup": "[0/90]s", "fiber": "glass"}))
    assert found.factor == approx(built_in("glass").strength[0] * 0.001, rel=0.04) and "fibers break" in found.detail


def test_a_fiber_metal_laminate_carries_its_metals_yield_and_its_fibers_strength():
    found = solved(pulled({"layup": "[mild/0]s", "fiber": "glass", "metal_fraction": 0.5}))
    assert found.factor == approx((YIELD + built_in("glass").strength[0]) * 0.001, rel=0.04)


@pytest.mark.parametrize(
    ("more", "stress", "words"),
    [({}, YIELD * 25**0.1, "5 % plastic strain"), ({"tensile_strength": 1.2 * YIELD}, 1.2 * YIELD, "tensile strength")],
)
def test_a_hardening_metal_ends_at_its_limit(more, stress, words):
    found = solved(pulled({"material": "mild"}) | rounded(10, **more))
    assert found.factor == approx(stress * 0.002, rel=0.015) and words in found.detail


@pytest.mark.slow
def test_a_held_load_past_first_yield_counts_as_the_same_load_scaled():
    study = member(STOCKY | {"length": 1.0}, [MOMENT], WALL, **BRACED)
    whole = solved(study).factor
    for share, left in ((0.9, 0.1), (1.1, 0)):
        found = solved(study | {"load": [MOMENT, MOMENT | {"value": share * whole, "held": True}]})
        assert found.factor / whole == approx(left, abs=0.015)
    assert "held loads alone" in found.warnings[0]
