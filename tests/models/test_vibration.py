"""Natural frequencies against closed forms, and against twin problems."""

from dataclasses import replace

import numpy as np
import pytest
from members import STEEL, shaped, straight
from pytest import approx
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
    InPlane,
    InputError,
    Laminate,
    Panel,
    Point,
    Pressure,
    Responses,
    Settings,
    Solid,
    built_in,
)
from critload.models.batch import one
from critload.models.loads import GRAVITY, Moving
from critload.models.supports import Edges, Stiffener
from critload.models.vibration import response
from critload.models.vibration.loading import require_frequency
from critload.models.vibration.result import BUCKLED
from critload.models.vibration.shapes import vibration_shape

E, NU, RHO = STEEL.E, STEEL.nu, STEEL.density
G = E / (2 * (1 + NU))
LENGTH, DEPTH, WIDTH, THICKNESS = 5.0, 0.12, 0.08, 0.006
WALL = Solid(STEEL, THICKNESS)
BEAM = IBeam(LENGTH, DEPTH, WIDTH, WALL, WALL)
AREA = THICKNESS * (DEPTH + 2 * WIDTH)
WEAK, STRONG = THICKNESS * WIDTH**3 / 6, THICKNESS * DEPTH**2 * (DEPTH + 6 * WIDTH) / 12
TWISTING = G * AREA * THICKNESS**2 / 3 + E * WEAK * DEPTH**2 / 4 * (np.pi / LENGTH) ** 2
EULER = np.pi**2 * E * WEAK / LENGTH**2
SHEETING = (Brace("continuous", height="top"), Brace("continuous", height="bottom"))
theories = pytest.mark.parametrize("theory", ["beam", "plates"])


def responses(member, *loads, theory="plates", **settings):
    scaled = InPlane(1.0) if member.is_panel else Distributed()
    return Responses(Design(member, (scaled, *loads), theory, settings=Settings(**settings)))


def branches(found, work=response.exact):
    return {name: work(name)(found) for name in response.BRANCHES}


def frequency(member, *loads, **options):
    return np.min(list(branches(responses(member, *loads, **options)).values()), axis=0)


def warnings(member, *loads, **options):
    return [text for text, rows in response.warnings(responses(member, *loads, **options)).items() if rows[0]]


def of_beam(root, inertia=WEAK, mass=RHO * AREA):
    return root**2 / (2 * np.pi * LENGTH**2) * np.sqrt(E * inertia / mass)


@theories
@pytest.mark.parametrize(
    ("supports", "root"),
    [("simply-supported", np.pi), ("cantilever", 1.8751), ("fixed", 4.7300), ("fixed-pinned", 3.9266)],
)
def test_a_beam_has_the_frequency_of_euler_and_bernoulli(theory, supports, root):
    assert frequency(replace(BEAM, supports=SUPPORTS[supports]), theory=theory) == approx(of_beam(root), rel=0.01)


def test_each_branch_has_its_closed_form():
    found = branches(responses(BEAM, theory="beam"))
    assert found["w"] == approx(of_beam(np.pi, STRONG), rel=0.005)
    assert found["t"] == approx(np.sqrt(TWISTING / (RHO * (WEAK + STRONG))) / (2 * LENGTH), rel=0.005)


@theories
@pytest.mark.parametrize("share", [-3.0, 0.5, 0.8])
def test_a_held_axial_load_takes_its_share_of_the_square(theory, share):
    found = frequency(BEAM, Axial(share * EULER, held=True), theory=theory)
    assert found == approx(of_beam(np.pi) * np.sqrt(1 - share), rel=0.02)


@theories
def test_a_load_that_scales_changes_nothing_and_held_loads_that_buckle_leave_no_frequency(theory):
    assert frequency(BEAM, Axial(0.9 * EULER), theory=theory) == approx(frequency(BEAM, theory=theory))
    assert frequency(BEAM, Axial(1.05 * EULER, held=True), theory=theory) == 0
    assert BUCKLED in warnings(BEAM, Axial(1.05 * EULER, held=True), theory=theory)


@theories
def test_a_held_moment_couples_sway_and_twist(theory):
    """The roots of (ω² - ωv²)(ω² - ωt²) = ωv² ωt² (M / Mcr)²."""
    sway, twist = of_beam(np.pi) ** 2, TWISTING / (RHO * (WEAK + STRONG)) / (2 * LENGTH) ** 2
    moment = EndMoments(*[0.7 * np.sqrt(EULER * TWISTING)] * 2, held=True)
    expected = np.sqrt(np.roots([1, -sway - twist, sway * twist * (1 - 0.7**2)]).min())
    assert frequency(BEAM, moment, theory=theory) == approx(expected, rel=0.02)


@theories
def test_a_floor_adds_its_mass_whether_or_not_it_is_held(theory):
    floor = replace(BEAM, braces=SHEETING)
    for held in (False, True):
        found = frequency(floor, Distributed(100 * GRAVITY, "top", mass=True, held=held), theory=theory)
        assert found == approx(of_beam(np.pi, STRONG, RHO * AREA + 100), rel=0.01)


@theories
def test_a_mass_on_the_tip_of_a_cantilever(theory):
    ratio = 2.0
    root = brentq(
        lambda x: 1 + np.cos(x) * np.cosh(x) + ratio * x * (np.cos(x) * np.sinh(x) - np.sin(x) * np.cosh(x)), 0.1, 1.8
    )
    weight = Point(ratio * RHO * AREA * LENGTH * GRAVITY, 1.0, mass=True)
    assert frequency(replace(BEAM, supports=SUPPORTS["cantilever"]), weight, theory=theory) == approx(
        of_beam(root), rel=0.01
    )


@theories
def test_a_stiffener_counts_as_its_mass_where_it_stands(theory):
    heavy = Solid(replace(STEEL, density=100 * RHO), THICKNESS)
    weight = Point(100 * RHO * THICKNESS * DEPTH * WIDTH * GRAVITY, 0.3, mass=True)
    stiffened = frequency(straight(BEAM.section, LENGTH, WALL, stiffeners=(Stiffener(0.3, heavy),)), theory=theory)
    assert stiffened == approx(frequency(BEAM, weight, theory="beam"), rel=0.005)


def test_a_thin_diaphragm_vibrates_as_a_clamped_plate():
    """A square one has ω a² √(ρ t / D) = 35.99. Its ties give a little, which errs on the safe side."""
    box = shaped("box", 0.6, WALL, {"depth": 0.2, "width": 0.2}, stiffeners=(Stiffener(0.5, Solid(STEEL, 0.001)),))
    expected = 35.99 / (2 * np.pi * 0.2**2) * 0.001 * np.sqrt(E / (12 * (1 - NU**2) * RHO))
    assert 0.9 * expected < frequency(box) < expected
    assert "stiffener" in response.detail(responses(box), 0)
    assert response.SECTION_MOVES in warnings(box, theory="beam")


@pytest.mark.parametrize(("length", "width"), [(0.6, 0.3), (0.2, 2.0), (4.0, 0.3)])
@pytest.mark.parametrize("share", [0.0, 0.3, 0.9])
def test_a_plate_has_naviers_frequency_under_any_held_compression(length, width, share):
    """Near buckling its lowest mode has the buckle's many waves. A wide or a long plate must not slide instead."""
    wall = Laminate.from_layup("[0/90]s", fiber=built_in("carbon"), thickness=0.0015)
    d, a, b = wall.stiffness.bending[0], np.pi * np.arange(1, 40) / length, np.pi / width
    resistance = d[0, 0] * a**4 + 2 * (d[0, 1] + 2 * d[2, 2]) * (a * b) ** 2 + d[1, 1] * b**4
    force = share * (resistance / a**2).min()
    expected = np.sqrt((resistance - force * a**2).min() / wall.stiffness.areal_mass) / (2 * np.pi)
    assert frequency(Panel(length, width, wall), InPlane(force, held=True)) == approx(expected, rel=0.02)


def test_a_pressure_with_mass_lowers_a_plates_frequency_as_the_root_of_the_masses():
    plate, floor = Panel(0.6, 0.4, WALL), Pressure(-3 * RHO * THICKNESS * GRAVITY, mass=True)
    assert frequency(plate, floor) == approx(frequency(plate) / 2, rel=1e-4)
    assert branches(responses(plate, floor), response.estimated)["w"] == approx(frequency(plate) / 2, rel=0.01)
    assert frequency(plate, replace(floor, mass=False)) == approx(frequency(plate))


def test_a_clamped_plate_and_a_thick_one():
    scale = np.sqrt(E / (12 * (1 - NU**2) * RHO)) / (2 * np.pi)
    clamped = Panel(1.0, 1.0, WALL, edges=Edges(*["clamped"] * 4))
    assert frequency(clamped) == approx(35.99 * THICKNESS * scale, rel=0.005)
    # Mindlin's plate, without its rotary inertia.
    softening = 1 + 2 * np.pi**2 * 0.08**2 / (5 * (1 - NU))
    assert frequency(Panel(1.0, 1.0, Solid(STEEL, 0.08))) == approx(
        2 * np.pi**2 * 0.08 * scale / np.sqrt(softening), rel=0.005
    )


@pytest.mark.parametrize("name", ["T", "C", "Z", "L", "hat", "box"])
def test_the_theories_agree_on_a_stocky_tapered_member_with_a_weight_on_top(name):
    member = shaped(name, 6.0, Solid(STEEL, 0.006), {"depth_ratio": 0.8})
    weight = Distributed(100.0, "top", start=0.2, end=0.7, mass=True, held=True)
    assert frequency(member, weight, theory="beam") == approx(frequency(member, weight), rel=0.02)


def test_beam_theory_warns_where_it_overstates_and_not_elsewhere():
    thin = Box(0.6, 0.15, 0.2, *[Solid(STEEL, 0.0008)] * 2)
    wall = Laminate.from_layup("[0]s", fiber=built_in("carbon"), thickness=0.012)
    soft = IBeam(1.2, DEPTH, WIDTH, wall, wall, braces=SHEETING)
    on_a_bracket = (replace(BEAM, length=2.0, supports=SUPPORTS["fixed"]), Point(2e3, 0.5, 0.4, mass=True))
    for given, text in (
        ((thin,), response.SECTION_MOVES),
        ((soft,), response.SHEAR_MATTERS),
        (on_a_bracket, response.SECTION_MOVES),
    ):
        assert frequency(*given, theory="beam") > 1.05 * frequency(*given)
        assert text in warnings(*given, theory="beam")
    assert warnings(BEAM, theory="beam") == []


@theories
def test_a_batch_is_its_designs(theory):
    batch = (
        IBeam(np.array([2.0, 3.0]), DEPTH, np.array([0.05, 0.1]), WALL, WALL),
        Point(np.array([50.0, 500.0]), np.array([0.2, 0.6]), "top", mass=True),
    )
    alone = [frequency(*one(batch, row), theory=theory)[0] for row in range(2)]
    assert frequency(*batch, theory=theory) == approx(alone, rel=1e-3)


@theories
@pytest.mark.parametrize("scale", [1e-6, 50.0])
def test_a_scale_model_vibrates_in_inverse_proportion(theory, scale):
    wall = Solid(STEEL, scale * THICKNESS)
    model = IBeam(scale * LENGTH, scale * DEPTH, scale * WIDTH, wall, wall)
    assert scale * frequency(model, theory=theory) == approx(frequency(BEAM, theory=theory), rel=1e-4)


def test_a_finer_model_agrees_and_the_estimate_is_near():
    thin = shaped("hat", 1.0, Solid(STEEL, 0.001), supports=SUPPORTS["cantilever"])
    found = frequency(thin)
    assert found == approx(frequency(thin, refinement=2), rel=0.01)
    assert found / 3 < min(branches(responses(thin), response.estimated).values()) < 1.5 * found


@theories
def test_the_mode_of_a_beam_is_half_a_sine_wave_sideways(theory):
    points, moves = vibration_shape(responses(BEAM, theory=theory).design)
    assert np.abs(moves[..., 1]) == approx(np.sin(np.pi * points[..., 0] / LENGTH), abs=0.01)
    assert response.detail(responses(BEAM, theory=theory), 0).startswith("sideways bending")


@pytest.mark.parametrize(
    ("design", "key"),
    [
        (Design(BEAM, (Distributed(),), "published"), "theory"),
        (Design(replace(BEAM, nonlocal_mu=1e-4), (Distributed(),), "beam"), "member.nonlocal_mu"),
        (Design(BEAM, (Distributed(), Moving(Point(), held=True)), "beam"), "load.at"),
    ],
)
def test_what_has_no_frequency_says_why(design, key):
    with pytest.raises(InputError) as refusal:
        require_frequency(design)
    assert refusal.value.key == key
    assert np.isnan(response.exact("v")(Responses(design))).all()
