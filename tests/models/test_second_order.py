"""Second-order statics, the strength of the crooked member, and the estimates for walls, all by beam theory."""

from dataclasses import replace

import numpy as np
import pytest
from members import shaped
from pytest import approx
from references import design_of, table
from scipy.optimize import brentq

from critload.models import (
    SUPPORTS,
    Axial,
    Box,
    Brace,
    Design,
    Distributed,
    EndMoments,
    IBeam,
    Isotropic,
    Laminate,
    Point,
    Responses,
    Settings,
    Solid,
    built_in,
)
from critload.models.checks import nominal
from critload.models.checks.nominal import NominalState
from critload.models.checks.nominal_strength import nominal_strength, nominal_usage
from critload.models.design import Amplitude, Imperfections
from critload.models.geometry.curves import RoundedSection
from critload.models.geometry.properties import section_properties
from critload.models.supports import Stiffener
from critload.models.walls import Zoned

YIELD, LENGTH, SIDE, WALL = 300e6, 5.5, 0.09, 0.005
STEEL = Isotropic("steel", 210e9, 0.3, 7850, yield_strength=YIELD)
TUBE = Box(LENGTH, SIDE, SIDE, Solid(STEEL, WALL), Solid(STEEL, WALL))
AREA, INERTIA, FACE = 4 * SIDE * WALL, 2 / 3 * SIDE**3 * WALL + SIDE * WALL**3 / 6, (SIDE + WALL) / 2
EULER = np.pi**2 * STEEL.E * INERTIA / LENGTH**2


def solved(member, *loads):
    return Responses(Design(member, loads, "beam"))


def strength(member, *loads, bow=LENGTH / 1000, local=0.0):
    imperfections = Imperfections(bow=Amplitude(bow), local=Amplitude(local))
    return nominal_strength(NominalState(member, loads), Settings(imperfections=imperfections))


def test_the_secant_formula():
    def stress(load):
        return load / AREA + load * SIDE / 2 * FACE / INERTIA / np.cos(np.pi / 2 * np.sqrt(load / EULER))

    expected = brentq(lambda load: stress(load) - YIELD, 1, 0.999 * EULER)
    assert solved(TUBE, Axial(1.0, ("top", "top"))).failure_factor == approx(expected, rel=2e-3)


@pytest.mark.parametrize("share", [0.6, -0.6])
def test_a_held_thrust_amplifies_a_beam_and_a_tension_relieves_it(share):
    thrust = share * EULER
    wave = np.emath.sqrt(thrust / STEEL.E / INERTIA)
    moment = ((1 / np.cos(wave * LENGTH / 2) - 1) / wave**2).real
    found = solved(TUBE, Distributed(500.0), Axial(thrust, held=True))
    assert found.deflection == approx(500 * (moment - LENGTH**2 / 8) / thrust, rel=2e-3)
    assert 500 * found.failure_factor == approx((YIELD - abs(thrust) / AREA) * INERTIA / FACE / moment, rel=5e-3)


def test_past_its_critical_load_a_bent_column_has_no_deflection_and_a_straight_one_squashes():
    assert solved(TUBE, Distributed(), Axial(1.1 * EULER)).deflection[0] == np.inf
    assert solved(TUBE, Distributed(), Axial(1.1 * EULER, held=True)).failure_factor[0] == 0
    straight = solved(TUBE, Axial(1.1 * EULER))
    assert (straight.deflection[0], straight.failure_factor[0]) == (0, approx(YIELD * AREA / (1.1 * EULER)))


def test_a_clamp_does_not_relieve_an_eccentric_thrust():
    found = solved(replace(TUBE, supports=SUPPORTS["fixed"]), Axial(1.0, ("top", "centroid"))).failure_factor
    assert found <= 1.005 * YIELD / (1 / AREA + SIDE / 2 * FACE / INERTIA)


def test_the_walls_of_a_tube_cannot_curl():
    def pulled(layup):
        wall = Laminate.from_layup(layup, fiber=built_in("carbon"), thickness=0.002)
        return solved(Box(1.0, SIDE, SIDE, wall, wall), Axial(-1.0)).failure_factor

    assert pulled("[0/90]T") == approx(pulled("[0/90]s"), rel=1e-6)


def test_each_zone_is_checked_where_it_lies():
    walls = [Zoned((Solid(STEEL, 0.002), Solid(STEEL, WALL)), (end,)) for end in (0.02, 0.4)]
    short, long = (solved(Box(LENGTH, SIDE, SIDE, wall, wall), Distributed()).failure_factor for wall in walls)
    assert short == approx(solved(TUBE, Distributed()).failure_factor, rel=5e-3)
    thin = Box(LENGTH, SIDE, SIDE, *[Solid(STEEL, 0.002)] * 2)
    assert long == approx(solved(thin, Distributed()).failure_factor / (4 * 0.4 * 0.6), rel=5e-3)


def test_the_usage_along_a_member_peaks_at_its_failure():
    load = Point(1e3, 0.3, "top")
    usage = nominal_usage(NominalState(TUBE, (load,)), Settings())
    assert max(along.max() for along in usage.values()) == approx(1 / solved(TUBE, load).failure_factor[0])


def test_a_crooked_column_follows_perry():
    # Oblong, so that the bow has one direction.
    member = replace(TUBE, depth=1.2 * SIDE)
    area, inertia = 4.4 * SIDE * WALL, (1 / 6 + 0.6) * SIDE**3 * WALL + 0.2 * SIDE * WALL**3
    euler, bows = EULER * inertia / INERTIA, np.array([1e-3, 5e-3, 2e-2])
    total = YIELD * area + euler * (1 + bows * FACE * area / inertia)
    expected = (total - np.sqrt(total**2 - 4 * YIELD * area * euler)) / 2
    assert strength(member, Axial(), bow=bows) == approx(expected, rel=2e-3)
    assert strength(member, Axial(), bow=0.0) == approx(euler, rel=2e-3)


def test_a_crooked_member_gets_no_credit_for_buckled_walls():
    member = IBeam(0.6, 0.12, 0.09, *[Solid(STEEL, 0.002)] * 2)
    walls = min(solved(member, Axial()).wall_estimates.values())
    assert strength(member, Axial(), bow=0.0) == approx(walls, rel=1e-3)
    assert strength(member, Axial(), bow=0.0, local=4e-4) < 0.95 * walls


@pytest.mark.parametrize("waves", [10, 25])
def test_the_strength_of_a_bedded_column_sees_its_short_waves(waves):
    wall = Solid(replace(STEEL, yield_strength=1e13), 0.01)
    bare = IBeam(100.0, 0.4, 0.001, wall, wall)
    rigidity = section_properties(bare).EIz[0]
    bed = rigidity * (waves * np.pi / 100) ** 4
    member = replace(bare, braces=(Brace("continuous", stiffness=bed),))
    assert strength(member, Axial(), bow=1e-7) == approx(2 * np.sqrt(bed * rigidity), rel=0.01)


def test_a_tie_needs_no_bow():
    assert strength(TUBE, Axial(-1.0)) == approx(YIELD * AREA, rel=1e-3)


@pytest.mark.parametrize("case", table("imperfect.json"), ids=lambda case: case["id"])
def test_the_strength_is_safe_against_nonlinear_shells(case):
    design = design_of(case["study"])
    assert (
        0.3 < nominal_strength(NominalState(design.member, design.loads), design.settings)[0] / case["strength"] < 1.03
    )


def test_a_batch_in_parts_gives_the_same(monkeypatch):
    member, loads = replace(TUBE, length=np.linspace(3, 6, 5)), (Point(1e3, np.linspace(0.2, 0.6, 5)), Axial(1e4))

    def found():
        own = solved(member, *loads)
        return np.array([own.failure_factor, own.deflection, *own.wall_estimates.values(), strength(member, *loads)])

    whole = found()
    monkeypatch.setattr(nominal, "_VALUES", 1500)
    assert found() == approx(whole, rel=1e-5)


@pytest.mark.parametrize("case", table("members.json"), ids=lambda case: case["id"])
def test_the_estimates_see_every_mode_of_the_reference_members(case):
    found = Responses(design_of(case["study"]))
    is_warned = not found.design.member.is_panel and any(
        rows[0] for text, rows in Responses(replace(found.design, theory="beam")).warnings.items() if "`plates`" in text
    )
    assert 0.25 < found.estimated_factor[0] / case["load_factor"] < (np.inf if is_warned else 1.15)


def test_rounding_the_folds_changes_the_estimates_little():
    member = shaped("C", 1.0, Solid(STEEL, 0.0015))
    soft = replace(member, section=RoundedSection(member.section, *[dict.fromkeys(member.walls, 0.003)] * 2))
    for load in (Axial(), EndMoments()):
        assert min(solved(soft, load).wall_estimates.values()) == approx(
            min(solved(member, load).wall_estimates.values()), rel=0.15
        )


def test_stiffeners_raise_the_estimate_for_shear_by_the_classical_ratio():
    def web(count):
        ribs = tuple(Stiffener((i + 1) / (count + 1), Solid(STEEL, 0.01)) for i in range(count))
        member = shaped("I", 0.96, Solid(STEEL, 0.001), {"top_width": 2.0, "bottom_width": 2.0}, stiffeners=ribs)
        return solved(member, EndMoments(1.0, -1.0)).wall_estimates["web"][0]

    assert web(5) / web(0) == approx(9.34 / 5.34, rel=0.02)
