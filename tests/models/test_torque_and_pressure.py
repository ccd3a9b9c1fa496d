"""Torque and pressure against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import critload
from critload.exporting.decks.buckling import shell_load_factor
from critload.exporting.decks.model import ShellModel
from critload.models import (
    SUPPORTS,
    Axial,
    Box,
    Design,
    End,
    IBeam,
    InPlane,
    Isotropic,
    Panel,
    Point,
    Pressure,
    Responses,
    Settings,
    Solid,
    Supports,
    Torque,
    Tube,
)
from critload.models.design import Amplitude, Imperfections
from critload.models.geometry.stiffened import Stringers
from critload.models.response_table import RESPONSES
from critload.models.supports import FIXED, FORK, Edges

E, NU, YIELD = 210e9, 0.3, 355e6
G = E / 2 / (1 + NU)
STEEL = Isotropic("steel", E, NU, 7850.0, yield_strength=YIELD)
CANTILEVER, CLAMPED = SUPPORTS["cantilever"], Edges(*["clamped"] * 4)
THEORIES = ["beam", "plates"]
PERFECT = Settings(imperfections=Imperfections(bow=Amplitude(0.0), local=Amplitude(0.0)))
PLATE, RIGIDITY = Solid(STEEL, 0.01), E * 0.01**3 / 12 / (1 - NU**2)


def twist(member, load, theory):
    return RESPONSES["twist"].of(Responses(Design(member, (load,), theory)))


def box(length, supports, depth=0.16, width=0.08, thickness=0.003):
    return Box(length, depth, width, Solid(STEEL, thickness), Solid(STEEL, thickness), supports=supports)


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize(
    ("supports", "at", "share"), [(CANTILEVER, 1.0, 1), (CANTILEVER, 0.6, 0.6), (Supports(), 0.5, 0.25)]
)
def test_a_box_twists_as_bredt_says(theory, supports, at, share):
    constant = 4 * (0.16 * 0.08) ** 2 * 0.003 / 0.48
    assert twist(box(3.0, supports), Torque(1.0, at), theory) == approx(3.0 * share / (G * constant), rel=0.02)


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize("length", [1.0, 6.0])
def test_an_i_beam_twists_as_vlasov_says(theory, length):
    wall, rigidity = Solid(STEEL, 0.006), G * 0.4 * 0.006**3 / 3
    decay = np.sqrt(E * 0.006 * 0.1**3 * 0.2**2 / 24 / rigidity)
    expected = (length - decay * np.tanh(length / decay)) / rigidity
    cantilever = IBeam(length, 0.2, 0.1, wall, wall, supports=CANTILEVER)
    assert twist(cantilever, Torque(1.0, 1.0), theory) == approx(expected, rel=0.02)
    # Each half of a span between forks is that cantilever, under half the torque.
    assert twist(IBeam(2 * length, 0.2, 0.1, wall, wall), Torque(2.0, 0.5), theory) == approx(expected, rel=0.02)


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize(("end", "coefficient"), [(FIXED, 8.987), (FORK, 4.911)])
def test_a_slender_shaft_winds_into_greenhills_helix(theory, end, coefficient):
    """The roots of tan(x/2) = x/2 for clamped ends, and of tan(x/2) = -x/6 for pins with a semi-tangential torque."""
    shaft = box(6.0, Supports(end, replace(end, twist=False, warping=False)), 0.03, 0.03, 0.002)
    found = Responses(Design(shaft, (Torque(1.0, 1.0),), theory)).load_factor
    assert found == approx(coefficient * E * 2 / 3 * 0.002 * 0.03**3 / 6.0, rel=0.02)


@pytest.mark.parametrize("height", ["top", "bottom"])
def test_a_load_on_a_torques_fitting_keeps_its_height(height):
    wall, load = Solid(STEEL, 0.006), Point(1e3, 0.5, height)
    alone, both = (Responses(Design(IBeam(3.0, 0.2, 0.1, wall, wall), own)) for own in ((load,), (load, Torque(1e-3))))
    assert both.load_factor == approx(alone.load_factor, rel=0.01)


def column_that_may_twist_at_one_end():
    wall, end = Solid(STEEL, 0.006), End(deflection=True, lateral_deflection=True)
    return Design(IBeam(2.0, 0.1, 0.15, wall, wall, supports=Supports(FORK, end)), (Axial(1.0),))


TORSIONAL_LOAD = G * 0.4 * 0.006**3 / 3 * 0.4 / (0.15**3 / 6 + 0.1**3 / 12 + 0.15 * 0.1**2 / 2)
"""GJ / r² of that column, whose twist is then linear in x and warps nothing."""


def test_a_column_that_may_twist_at_one_end_carries_its_torsional_load():
    assert Responses(column_that_may_twist_at_one_end()).load_factor == approx(TORSIONAL_LOAD, rel=0.02)


@pytest.mark.slow
def test_so_does_its_deck(calculix):
    """The free edges of flanges this thick take about 2 % of GJ, which a thin plate's formula leaves out."""
    found = shell_load_factor(column_that_may_twist_at_one_end(), TORSIONAL_LOAD, across=4)
    assert found == approx(TORSIONAL_LOAD, rel=0.04)


def test_a_shaft_that_turns_far_yields_at_the_same_torque():
    """At 0.4 rad, forces of a fixed direction would have lost 8 % of their torque."""
    supports = Supports(FIXED, End(deflection=True, lateral_deflection=True))
    short, long = (
        Responses(Design(box(length, supports, 0.03, 0.03, 0.002), (Torque(1.0, 1.0),), settings=PERFECT))
        for length in (0.3, 2.5)
    )
    assert short.strength_factor == approx(2 * 0.03**2 * 0.002 * YIELD / 3**0.5 / (1 + 0.002 / 0.015), rel=0.04)
    assert long.strength_factor == approx(short.strength_factor, rel=0.03)


def test_a_box_given_by_stations_twists_as_the_named_one():
    corners = tuple(tuple((x, y * 0.04, z * 0.08) for y, z in ((-1, -1), (1, -1), (1, 1), (-1, 1))) for x in (0.0, 1.0))
    wall, load = Solid(STEEL, 0.003), Torque(1.0, 0.7)
    by_stations = twist(Tube((0.0, 1.0), corners, wall, wall), load, "plates")
    assert by_stations == approx(twist(box(1.0, CANTILEVER), load, "plates"), rel=2e-3)


@pytest.mark.parametrize(
    ("length", "edges", "deflection", "moment"),
    [
        # Timoshenko and Woinowsky-Krieger's coefficients. The moment is von Mises's, at a corner or a clamped edge.
        (1.0, Edges(), 0.00406, 0.0325 * 3**0.5),
        (1.0, CLAMPED, 0.00126, 0.0513 * (1 - NU + NU**2) ** 0.5),
        (5.0, CLAMPED, 1 / 384, (1 - NU + NU**2) ** 0.5 / 12),
    ],
)
def test_a_plate_bends_under_pressure(length, edges, deflection, moment):
    found = Responses(Design(Panel(length, 1.0, PLATE, edges=edges), (Pressure(1e4),)))
    assert found.deflection == approx(deflection * 1e4 / RIGIDITY, rel=0.02)
    assert found.failure_factor == approx(YIELD * 0.01**2 / (6 * moment * 1e4), rel=0.02)
    assert np.isinf(found.load_factor)


@pytest.mark.parametrize("share", [-1.0, 0.5, 0.9])
def test_edge_loads_amplify_the_deflection_as_navier_says(share):
    m, n = np.pi * np.mgrid[1:30:2, 1:30:2]
    nx = share * 4 * np.pi**2 * RIGIDITY
    terms = 16 * np.sin(m / 2) * np.sin(n / 2) / (m * n * (RIGIDITY * (m**2 + n**2) ** 2 - nx * m**2))
    found = Responses(Design(Panel(1.0, 1.0, PLATE), (Pressure(1e3), InPlane(nx, held=True))))
    assert found.deflection == approx(1e3 * terms.sum(), rel=0.02)
    assert found.bending_deflection == approx(found.deflection, rel=0.1) or share < 0


def stiffened(**more):
    skin = Solid(STEEL, 0.002)
    return Panel(0.8, 0.09, skin, stringers=Stringers("blade", 3, 0.03, 0.0, skin), **more)


def test_a_stiffened_strip_under_pressure_is_a_beam_whose_stringers_are_squeezed():
    panel, areas = stiffened(edges=Edges(y0="free", y1="free")), np.array([0.09, 0.09]) * 0.002
    inertia = areas[1] * 0.03**2 / 3 - (areas[1] * 0.015) ** 2 / areas.sum()
    down, up = (Responses(Design(panel, (Pressure(way),))) for way in (1e3, -1e3))
    assert down.deflection == approx(5 * 1e3 * 0.09 * 0.8**4 / (384 * E * inertia), rel=0.02)
    assert list(down.factors) == ["stringer"]
    assert list(up.factors) == ["skin"]
    assert down.bending_deflection == approx(down.deflection, rel=0.1)
    assert down.estimated_failure_factor == approx(down.failure_factor, rel=0.15)


def test_only_the_cases_with_a_pressure_give_a_panel_its_deflection():
    panel = Panel(1.0, 1.0, PLATE)
    both = Responses(Design(panel, (InPlane(1e3, case="edges"), Pressure(1e3, case="cabin"))))
    assert both.deflection == approx(Responses(Design(panel, (Pressure(1e3),))).deflection)


def test_a_deck_has_the_torque_and_the_pressure_as_its_resultants():
    shaft = ShellModel.of(Design(box(1.0, CANTILEVER), (Torque(7.0, 0.6),)), "", 4)
    forces = shaft.scaled.forces[:, :3]
    assert np.r_[forces.sum(axis=0), np.cross(shaft.points, forces).sum(axis=0)] == approx([0, 0, 0, 7, 0, 0], abs=1e-9)
    panel = ShellModel.of(Design(stiffened(), (Pressure(10.0),)), "", 4)
    assert panel.scaled.forces[:, :3].sum(axis=0) == approx([0, 0, -10 * 0.8 * 0.09], abs=1e-9)


BEAM = {"length": "2 m", "depth": "100 mm", "width": "60 mm"}
SHEET = {"section": "plate", "length": "600 mm", "width": "300 mm"}


def study(member, load, **more):
    return {"member": member, "walls": {"material": "aluminium", "thickness": "3 mm"}, "load": [load]} | more


@pytest.mark.parametrize(
    ("document", "key"),
    [
        (study(BEAM, {"type": "torque"}), "load[1].at"),
        (study(BEAM, {"type": "torque", "at": 0.5, "value": "1 kN"}), "load[1].value"),
        (study(BEAM, {"type": "torque", "at": 0.5}, theory="published"), "theory"),
        (study(BEAM, {"type": "pressure"}), "load.type"),
        (study(SHEET, {"type": "torque", "at": 0.5}), "load.type"),
        (study(SHEET, {"type": "pressure"}, theory="published"), "theory"),
    ],
)
def test_what_does_not_apply_is_refused(document, key):
    with pytest.raises(critload.InputError) as refusal:
        critload.load(document)
    assert refusal.value.key == key


def test_a_torque_on_a_fork_and_a_pressure_on_an_arch_are_warned_of():
    assert "holds the twist" in critload.load(study(BEAM, {"type": "torque", "at": "end"})).warnings[0]
    assert "hoop" in critload.load(study(SHEET | {"radius": "2 m"}, {"type": "pressure"})).warnings[0]


@pytest.mark.slow
def test_the_thinnest_plate_for_a_deflection_is_the_closed_forms():
    document = study(SHEET | {"length": "300 mm"}, {"type": "pressure", "value": "20 kPa"}, goal={"minimize": "mass"})
    document["walls"] = {"material": "s", "thickness": {"min": "1 mm", "max": "9 mm"}}
    document["materials"] = {"s": {"E": "210 GPa", "nu": NU, "density": "7850 kg/m^3"}}
    best = critload.run(document | {"limits": {"deflection": {"max": "1 mm"}}}).best
    thickness = (0.00406 * 20e3 * 0.3**4 / 1e-3 * 12 * (1 - NU**2) / E) ** (1 / 3)
    assert best.mass == approx(7850 * 0.09 * thickness, rel=0.01)
