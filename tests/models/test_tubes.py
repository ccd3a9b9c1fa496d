"""Round tubes against closed forms: Euler's, Bredt's, Donnell's and Koiter's."""

import numpy as np
import pytest
from pytest import approx
from references import design_of

import critload
from critload.models import InputError, Responses, Solid, built_in
from critload.models.batch import one
from critload.models.checks.cylinder import Cylinder
from critload.models.checks.validity import FLATTENS
from critload.models.design import Amplitude, Imperfections
from critload.models.geometry.circle import CircularSection
from critload.models.geometry.properties import section_properties
from critload.models.responses import THIN_TUBE

E, NU = 70e9, 0.3
ROOT = np.sqrt(3 * (1 - NU**2))
AXIAL, MOMENT, TORQUE = {"type": "axial"}, {"type": "moment"}, {"type": "torque", "at": 1.0, "value": 1.0}


def tube(diameter, thickness, length, load=AXIAL, member=None, strength=1e10, **more):
    """By default it never yields."""
    return {
        "units": "SI",
        "member": {"section": "tube", "length": length, "diameter": diameter} | (member or {}),
        "materials": {"metal": {"E": E, "nu": NU, "density": 2700, "yield_strength": strength}},
        "walls": {"material": "metal", "thickness": thickness},
        "load": [load],
    } | more


def solved(*sizes, **more):
    return Responses(design_of(tube(*sizes, **more)))


def classical(thickness):
    return 2 * np.pi * E * thickness**2 / ROOT


def test_a_tube_has_the_circles_mass_and_stiffness():
    found = solved(0.1, 0.002, 2.0, theory="beam")
    section, polar = section_properties(found.design.member), 2 * np.pi * 0.05**3 * 0.002
    assert found.mass[0] == approx(2700 * np.pi * 0.1 * 0.002 * 2)
    assert [section.EIy[0], section.EIz[0]] == approx([E * polar / 2] * 2, rel=0.006)
    assert section.GJ[0] == approx(E * polar / (2 + 2 * NU), rel=0.012)


def test_a_diameter_may_be_the_outer_one():
    outer = solved(0.102, 0.002, 2.0, member={"measured": "outside"}, theory="beam")
    assert outer.load_factor == approx(solved(0.1, 0.002, 2.0, theory="beam").load_factor)


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_a_conical_strut_has_the_load_of_its_differential_equation(theory):
    """With I as the cube of the diameter, on pins: by finite differences."""
    inertia = np.pi * (0.03 * np.linspace(1, 0.5, 202)[1:-1]) ** 3 * 0.002
    second = (2 * np.eye(200) - np.eye(200, k=1) - np.eye(200, k=-1)) / (2 / 201) ** 2
    expected = np.linalg.eigvals(E * inertia[:, None] * second).real.min()
    found = solved(0.06, 0.002, 2.0, member={"diameter_ratio": 0.5}, theory=theory)
    assert found.load_factor[0] == approx(expected, rel=0.015)


@pytest.mark.parametrize("slenderness", [30, pytest.param(150, marks=pytest.mark.slow)])
def test_a_thin_cylinder_has_the_classical_load(slenderness):
    thickness = 0.05 / slenderness
    found = solved(0.1, thickness, 14 * np.sqrt(0.05 * thickness), member={"supports": "fixed"})
    assert found.load_factor[0] == approx(classical(thickness), rel=0.05)


@pytest.mark.parametrize(("length", "load"), [(0.15, AXIAL), (0.3, MOMENT), (0.3, TORQUE), (3.0, TORQUE)])
def test_the_quick_estimate_of_the_wall_is_cautious_and_near(length, load):
    supports = {"supports": "cantilever"} if load is TORQUE else {}
    found = solved(0.05, 0.001, length, load, member=supports)
    assert 0.5 < found.wall_estimates["walls"][0] / found.load_factor[0] < 1


def test_each_design_of_a_batch_has_its_own_facets():
    batch = CircularSection(np.array([0.1, 0.2]), np.array([10.0, 200.0]), "wall")
    assert [len(one(batch, row).strips) for row in range(2)] == [24, 72]
    assert batch.widths.sum(axis=1) == approx(np.pi * np.array([0.1, 0.2]))


def test_the_default_knock_down_is_under_the_lower_bound_of_the_tests():
    slenderness = np.geomspace(10, 2000, 30)
    found = Cylinder(Solid(built_in("al"), 1 / slenderness), np.zeros((1, 1)), np.ones((1, 1)))
    nasa = 1 - 0.901 * (1 - np.exp(-np.sqrt(slenderness) / 16))
    shares = found.knock_down(Imperfections().local)[:, 0] / nasa
    assert shares.min() > 0.7 and shares.max() < 1
    assert found.knock_down(Amplitude(0.0)) == approx(1)


@pytest.mark.parametrize(
    ("theory", "depth"), [("beam", 0.2), ("beam", 1.0), pytest.param("plates", 0.2, marks=pytest.mark.slow)]
)
def test_an_imperfect_cylinder_carries_koiters_load(theory, depth):
    found = solved(0.08, 0.001, 0.1, imperfections={"bow": 0, "local": depth * 0.001}, theory=theory)
    koiter = min(np.roots([1, -2 - 1.5 * ROOT * depth, 1]))
    assert 0.85 * koiter < found.strength_factor[0] / classical(0.001) < 1.005 * koiter


@pytest.mark.slow
def test_ripples_yield_where_they_do_in_calculix():
    """36.63 kN is from a nonlinear S8R model with ten half-waves of this depth, written apart from critload."""
    study = tube(0.05, 0.001, 0.08686, imperfections={"bow": 0, "local": 1.25e-4}, strength=345e6)
    study["materials"]["metal"] |= {"E": 72.4e9, "nu": 0.33}
    assert Responses(design_of(study)).strength_factor[0] == approx(36.63e3, rel=0.02)


@pytest.mark.slow
def test_a_long_tube_in_bending_fails_below_braziers_moment():
    found = solved(0.048, 0.001, 0.7, MOMENT, imperfections={"bow": 0, "local": 0})
    brazier = 2 * np.sqrt(2) / 9 * np.pi * E * 0.024 * 0.001**2 / np.sqrt(1 - NU**2)
    assert 0.85 < found.strength_factor[0] / brazier < 1.05


@pytest.mark.slow
def test_a_bowed_tube_follows_perrys_formula():
    found = solved(0.05, 0.002, 1.0, strength=300e6, imperfections={"bow": 0.002, "local": 0})
    squash, euler = 300e6 * np.pi * 0.05 * 0.002, np.pi**3 * E * 0.025**3 * 0.002
    perry = min(np.roots([1, -(squash + euler * (1 + 0.002 * 0.026 / (0.025**2 / 2))), squash * euler]))
    assert 0.96 < found.strength_factor[0] / perry < 1


@pytest.mark.slow
def test_imperfections_cost_less_in_torsion():
    found = solved(0.08, 0.001, 0.3, TORQUE, member={"supports": "cantilever"})
    assert 0.67 < found.strength_factor[0] / found.load_factor[0] < 0.95


def test_sizing_a_thin_tube_on_buckling_alone_gets_a_warning():
    def warnings(thickness, length, response, load=AXIAL):
        study = tube(0.1, thickness, length, load, theory="beam", limits={response: {"min": 1}})
        return critload.analyze(study).warnings

    assert THIN_TUBE in warnings(0.0003, 1.0, "load_factor")
    assert THIN_TUBE not in warnings(0.0003, 1.0, "reserve_factor") + warnings(0.003, 4.0, "load_factor")
    assert FLATTENS in warnings(0.0003, 1.0, "load_factor", {"type": "distributed"})


@pytest.mark.parametrize(
    ("member", "key"),
    [
        ({"depth": 0.1}, "member.depth"),
        ({"depth_ratio": 0.5}, "member.depth_ratio"),
        ({"corner_radius": 0.01}, "member.corner_radius"),
        ({"diameter": 0.002, "measured": "outside"}, "member.diameter"),
        ({"diameter": [0.1, 0.05], "diameter_ratio": 0.5}, "member.diameter"),
    ],
)
def test_keys_that_do_not_fit_a_tube_are_refused(member, key):
    with pytest.raises(InputError) as error:
        critload.load(tube(0.1, 0.002, 1.0, member=member))
    assert error.value.key == key
