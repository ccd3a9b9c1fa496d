"""The responses strain and twist against closed forms. test_torque_and_pressure.py has Bredt's and Vlasov's twist."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import critload
from critload.models import (
    SUPPORTS,
    Axial,
    Box,
    Design,
    Distributed,
    EndMoments,
    IBeam,
    InPlane,
    Isotropic,
    Panel,
    Point,
    Pressure,
    Responses,
    Settings,
    Solid,
    Torque,
)
from critload.models.deformation import PAST_BUCKLING
from critload.models.loads import Moving
from critload.models.response_table import RESPONSES, STRAIN

E, NU = 210e9, 0.3
G = E / 2 / (1 + NU)
WALL = Solid(Isotropic("steel", E, NU, 7850.0), 0.003)
BOX = Box(4.0, 0.16, 0.08, WALL, WALL)
AREA, INERTIA, ENCLOSED = 0.48 * 0.003, 0.003 * (0.16**3 / 6 + 0.08 * 0.16**2 / 2), 0.16 * 0.08
TORSIONAL = G * 4 * ENCLOSED**2 * 0.003 / 0.48
OUTER = 0.08 + 0.0015
both_theories = pytest.mark.parametrize("theory", ["beam", "plates"])


def response(name, member, loads, theory="plates", **more):
    return RESPONSES[name].of(Responses(Design(member, loads, theory, **more)))


@both_theories
def test_a_beams_strain_is_naviers_with_held_loads_and_without_the_safety_factor(theory):
    loads = (EndMoments(3e3, 3e3), EndMoments(1e3, 1e3, held=True))
    found = response("strain", BOX, loads, theory, settings=Settings(safety_factor=2.0))
    assert found == approx(4e3 * OUTER / (E * INERTIA), rel=0.02)


@both_theories
def test_an_eccentric_columns_strain_is_the_secant_formulas(theory):
    column = Box(6.0, 0.08, 0.16, WALL, WALL)
    inertia = 0.003 * (0.08**3 / 6 + 0.16 * 0.08**2 / 2)
    thrust = 0.5 * np.pi**2 * E * inertia / 6.0**2
    bending = thrust * 0.04 * 0.0415 / inertia / np.cos(np.pi / 2 * 0.5**0.5)
    found = response("strain", column, (Axial(thrust, ("top", "top")),), theory)
    assert found == approx((thrust / AREA + bending) / E, rel=0.02)
    assert np.isinf(response("strain", column, (Axial(2.2 * thrust, ("top", "top")),), theory))


@both_theories
def test_in_a_twisted_metal_box_it_is_the_principal_strain(theory):
    shear = 1e3 / (2 * ENCLOSED * 0.003 * G) + 0.003 * 1e3 / TORSIONAL
    square = Box(3.0, ENCLOSED**0.5, ENCLOSED**0.5, WALL, WALL, supports=SUPPORTS["cantilever"])
    assert response("strain", square, (Torque(1e3, 1.0),), theory) == approx(shear / 2, rel=0.02)


def study(member, walls, load, **more):
    carbon = {"E1": 181e9, "E2": 10.3e9, "G12": 7.17e9, "nu12": 0.28, "density": 1600}
    materials = {"carbon": carbon} if "fiber" in walls else {"metal": {"E": E, "nu": NU, "density": 7850}}
    return {"units": "SI", "member": member, "walls": walls, "load": [load], "materials": materials} | more


@pytest.mark.parametrize(("layup", "along", "shear"), [("[0/90]s", 1, 0), ("[45/-45]s", 0, 1)])
def test_in_a_ply_it_is_the_strain_along_the_fibers(layup, along, shear):
    """By netting's axes, shear stretches a ±45° plate as a tension and an equal compression do a cross-ply."""
    q11, q22, q12 = np.array([181e9, 10.3e9, 0.28 * 10.3e9]) / (1 - 0.28**2 * 10.3 / 181)
    load = {"type": "in-plane", "nx": 1e3 * along, "ny": -1e3 * along, "nxy": 1e3 * shear}
    plate, walls = {"section": "plate", "length": 0.1, "width": 0.1}, {"fiber": "carbon", "ply_thickness": 2.5e-4}
    found = critload.analyze(study(plate, walls | {"layup": layup}, load))
    assert found.strain == approx(1e3 / (0.001 * ((q11 + q22) / 2 - q12)), rel=1e-6)
    assert found.twist is None


def test_a_pressed_plates_strain_is_a_strips():
    plate, loads = Panel(3.0, 0.3, WALL), (Pressure(1e3),)
    expected = 1e3 * 0.3**2 / 8 * 6 / 0.003**2 * (1 - NU**2) / E
    assert response("strain", plate, loads) == approx(expected, rel=0.02)
    assert STRAIN.of(Responses(Design(plate, loads)), estimated=True) == approx(expected, rel=0.35)


@both_theories
def test_a_thrust_amplifies_the_twist_by_wagners_term(theory):
    """A thrust P takes P r² from GJ, in Vlasov's twist of a span between forks."""
    wall = Solid(WALL.material, 0.006)
    member = IBeam(1.5, 0.1, 0.1, wall, wall)
    polar = 0.006 * (0.1**3 / 4 + 0.1**3 / 2) / 0.0018
    thrust, warping = 0.9 * G * 0.3 * 0.006**3 / 3 / polar, E * 0.006 * 0.1**5 / 24
    rigidity = G * 0.3 * 0.006**3 / 3 - thrust * polar
    decay = np.sqrt(warping / rigidity)
    found = response("twist", member, (Torque(2.0, 0.5), Axial(thrust, held=True)), theory)
    assert found == approx((0.75 - decay * np.tanh(0.75 / decay)) / rigidity, rel=0.02)


@both_theories
def test_an_offset_load_twists_and_a_central_one_does_not(theory):
    member = replace(BOX, length=8.0)
    found = response("twist", member, (Distributed(100.0, offset=0.04),), theory)
    assert found == approx(100 * 0.04 * 8.0**2 / (8 * TORSIONAL), rel=0.02)
    assert response("twist", member, (Distributed(100.0, "top"),), theory) == 0


@pytest.mark.parametrize("theory", ["beam", pytest.param("plates", marks=pytest.mark.slow)])
def test_a_moving_load_stands_where_each_is_worst(theory):
    wheel = Point(1e3, 0.5, offset=0.04, bearing=0.2)
    for name in ("strain", "twist"):
        moving = response(name, BOX, (Moving(wheel, (0.0,)),), theory)
        assert moving == approx(response(name, BOX, (wheel,), theory), rel=0.02)


def test_the_worst_case_governs_and_a_batch_gives_each_its_own():
    plates = Panel(1.0, 1.0, Solid(WALL.material, np.array([0.002, 0.004])))
    found = response("strain", plates, (InPlane(1e3, case="a"), InPlane(-3e3, case="b")))
    assert found == approx(3e3 / E / np.array([0.002, 0.004]))


SHAFT = {"section": "box", "length": 2, "depth": 0.1, "width": 0.1, "supports": "cantilever"}
TORQUE = {"type": "torque", "value": 1e3}


def shaft(thickness, **more):
    return study(SHAFT, {"material": "metal", "thickness": thickness}, TORQUE, **more)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "thickness"),
    [
        ({"twist": {"max": "0.5 deg"}}, 1e3 * 2 / (G * 0.1**3 * np.radians(0.5))),
        ({"strain": {"max": "150 microstrain"}}, 1e3 / (G * 0.1**2 * (4 * 150e-6 - 2e3 / (G * 0.1**3)))),
    ],
    ids=["twist", "strain"],
)
def test_the_lightest_shaft_for_a_limit_is_the_closed_forms(limit, thickness):
    document = shaft({"min": 0.001, "max": 0.006}, theory="beam", goal={"minimize": "mass"}, limits=limit)
    assert critload.run(document).best.mass == approx(7850 * 0.8 * thickness, rel=0.02)


def test_past_buckling_a_study_that_names_one_is_warned():
    assert PAST_BUCKLING in critload.analyze(shaft(0.0006, limits={"strain": {"max": 0.002}})).warnings
    assert PAST_BUCKLING not in critload.analyze(shaft(0.0006)).warnings


@pytest.mark.parametrize(
    ("member", "limits", "key"),
    [
        (SHAFT, {"strain": {"max": 4000}}, "limits.strain.max"),
        (SHAFT, {"twist": {"max": "2 mm"}}, "limits.twist.max"),
        ({"section": "plate", "length": 1, "width": 1}, {"twist": {"max": "2°"}}, "limits.twist"),
    ],
)
def test_a_limit_that_cannot_be_meant_is_refused(member, limits, key):
    load = TORQUE if member is SHAFT else {"type": "pressure"}
    with pytest.raises(critload.InputError) as refusal:
        critload.load(study(member, {"material": "metal", "thickness": 0.002}, load, limits=limits))
    assert refusal.value.key == key
