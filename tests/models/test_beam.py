"""The `beam` theory against closed forms, and its invariants."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from references import STEEL, critical_load, fml_wall, steel_beam, steel_rigidities

from critload.models import (
    SUPPORTS,
    Axial,
    Brace,
    Design,
    Distributed,
    EndMoments,
    Graded,
    IBeam,
    Isotropic,
    Point,
    Profile,
    Responses,
    SelfWeight,
    Settings,
    Supports,
    built_in,
)

EA, EIY, EIZ, GJ, EIW = steel_rigidities(0.3, 0.15, 0.01, 0.006)
L = 8.0
EULER = np.pi**2 * EIZ / L**2
TWIST = GJ + np.pi**2 * EIW / L**2
RADIUS_SQUARED = (EIY + EIZ) / EA


def solved(member, *loads, **settings):
    return Responses(Design(member, loads, "beam", settings=Settings(**settings)))


def load_of(member, *loads):
    return critical_load(Design(member, loads, "beam"))


@pytest.mark.parametrize(
    ("supports", "times"), [("simply-supported", 1), ("cantilever", 0.25), ("fixed", 4), ("fixed-pinned", 2.04575)]
)
def test_euler(supports, times):
    found = solved(steel_beam(L, supports=supports), Axial()).factors
    assert found["flexural"] == approx(times * EULER, rel=1e-3)
    assert found["flexural-major"] == approx(times * EULER * EIY / EIZ, rel=1e-3)


def test_higher_modes():
    found = solved(steel_beam(L), Axial(), modes=3).solutions[""].factors["flexural"][0]
    assert found == approx(EULER * np.array([1, 4, 9]), rel=1e-3)


def test_uniform_moment():
    assert load_of(steel_beam(L), EndMoments()) == approx(np.sqrt(EULER * TWIST), rel=1e-3)


def test_torsional_buckling():
    assert solved(steel_beam(L), Axial()).factors["torsional"] == approx(TWIST / RADIUS_SQUARED, rel=1e-3)


def test_a_held_thrust_lowers_the_critical_moment():
    thrust = 0.4 * EULER
    expected = np.sqrt((EULER - thrust) * (TWIST - thrust * RADIUS_SQUARED))
    assert load_of(steel_beam(L), EndMoments(), Axial(thrust, held=True)) == approx(expected, rel=1e-3)


def test_an_eccentric_thrust():
    expected = np.roots([RADIUS_SQUARED - 0.15**2, -TWIST - EULER * RADIUS_SQUARED, EULER * TWIST])
    found = load_of(steel_beam(L), Axial(1.0, ("top", "top")))
    assert found == approx(expected[expected > 0].min(), rel=1e-3)


def test_a_nonlocal_column():
    assert load_of(steel_beam(L, nonlocal_mu=2.0), Axial()) == approx(EULER / (1 + 2 * np.pi**2 / L**2), rel=1e-3)


@pytest.mark.parametrize("theory", ["beam", "published"])
def test_a_nonlocal_load_is_capped_at_the_short_wave_limit(theory):
    member = steel_beam(L, width=Profile((0.15, 0.05)), nonlocal_mu=10.0)
    found = Responses(Design(member, (Axial(),), theory))
    assert min(found.factors, key=lambda kind: found.factors[kind][0]) == "short-wave"
    assert found.critical_load == approx(steel_rigidities(0.3, 0.05, 0.01, 0.006)[2] / 10, rel=2e-3)


@pytest.mark.parametrize("index", [0.05, 0.3, 0.7, 3.0])
def test_a_graded_column_agrees_with_fine_differences(index):
    from scipy.linalg import eigh_tridiagonal

    walls = [Graded(STEEL, Isotropic("soft", 0.2 * STEEL.E, 0.3, 7850), index, t) for t in (0.01, 0.006)]
    root = np.sqrt(1 - 0.8 * (np.arange(1, 4000) / 4000) ** index) * 4000
    lowest = eigh_tridiagonal(2 * root**2, -root[1:] * root[:-1], True, "i", (0, 0))[0]
    assert load_of(IBeam(L, 0.3, 0.15, *walls), Axial()) == approx(lowest * EIZ / L**2, rel=1e-3)


def test_a_brace_at_mid_span():
    def braced(stiffness):
        return solved(steel_beam(L, braces=(Brace(0.5, stiffness=stiffness),)), Axial()).factors["flexural"][0]

    ideal = 16 * EULER / L
    assert [braced(None), braced(1.001 * ideal), braced(0.0)] == approx([4 * EULER, 4 * EULER, EULER], rel=1e-3)
    assert braced(0.9 * ideal) < 3.9 * EULER


def test_deflections_of_determinate_and_indeterminate_members():
    for supports, share in {"simply-supported": 5 / 384, "fixed": 1 / 384, "cantilever": 1 / 8}.items():
        found = solved(steel_beam(4 * L, supports=supports), Distributed()).deflection
        assert found == approx(share * (4 * L) ** 4 / EIY, rel=0.02)


def test_self_weight_is_a_distributed_load():
    weight = 9.80665 * 7850 * EA / STEEL.E
    assert weight * load_of(steel_beam(L), SelfWeight()) == approx(load_of(steel_beam(L), Distributed()), rel=1e-6)


def test_the_worst_load_case_governs():
    cases = Distributed(2.0, "bottom", case="a"), Point(30.0, 0.3, "top", case="b")
    alone = [solved(steel_beam(L), load).load_factor for load in cases]
    assert solved(steel_beam(L), *cases).load_factor == approx(min(alone))


@pytest.mark.parametrize("theory", ["beam", "plates"])
def test_loads_that_cannot_buckle_it_or_have_already(theory):
    def warned(*loads):
        found = Responses(Design(steel_beam(L), loads, theory))
        return found.load_factor[0], " ".join(text for text, rows in found.warnings.items() if rows[0])

    factor, text = warned(Axial(-1.0))
    assert factor == np.inf and "cannot buckle" in text
    factor, text = warned(Distributed(), Axial(2 * EULER, held=True))
    assert factor == 0 and "held" in text


def test_a_batch_equals_its_designs_one_by_one():
    def loads(depth, fraction, at):
        wall = fml_wall([0, 45, -45], fraction, 0.004)
        member = IBeam(6.0, Profile((depth, 0.2)), 0.12, wall, wall, braces=(Brace(at),))
        return solved(member, Point(1.0, 1 - at, "top")).critical_load

    designs = np.random.default_rng(0).uniform(0.15, 0.85, (3, 60))
    assert loads(*designs) == approx([loads(*one)[0] for one in designs.T], rel=1e-4)


SIZES, PLACES = st.floats(0.5, 1.5), st.floats(0.1, 0.9)
HEIGHTS, SUPPORTED = st.sampled_from(["top", "centroid", "bottom"]), st.sampled_from(list(SUPPORTS.values()))


@given(SUPPORTED, SIZES, HEIGHTS, st.integers(-9, 3), st.integers(-6, 6))
def test_a_change_of_scale_or_units(supports, ratio, height, size_power, modulus_power):
    def load(size, modulus):
        metal = replace(built_in("al"), E=70e9 * modulus)
        walls = [Graded(metal, replace(metal, E=metal.E / 2), 0.5, size * t) for t in (0.01, 0.006)]
        member = IBeam(size * L, Profile((size * 0.3, size * 0.3 * ratio)), size * 0.15, *walls, supports=supports)
        return load_of(member, Distributed(1.0, height)) / size / modulus

    assert load(10.0**size_power, 10.0**modulus_power) == approx(load(1, 1), rel=1e-6)


@given(SUPPORTED, st.tuples(SIZES, SIZES, SIZES), PLACES, PLACES, HEIGHTS, st.floats(-1, 1))
def test_mirroring(supports, depths, load_at, brace_at, height, moment):
    def load(step):
        held = Supports(*(supports.start, supports.end)[::step])
        at = [(place, 1 - place)[::step][0] for place in (load_at, brace_at)]
        depth = Profile(tuple(0.3 * np.array(depths[::step])))
        member = steel_beam(L, depth, supports=held, braces=(Brace(at[1], height="top"),))
        return load_of(member, Point(1.0, at[0], height), EndMoments(*(moment, 0.0)[::step]))

    assert load(-1) == approx(load(1), rel=1e-3)


@given(
    SUPPORTED,
    SIZES,
    HEIGHTS,
    st.builds(Brace, PLACES, st.sampled_from(["lateral", "torsional"]), stiffness=st.none() | st.floats(1, 1e7)),
    st.sampled_from(["lateral_deflection", "lateral_rotation", "twist", "warping"]),
)
def test_an_added_restraint_never_lowers_the_load(supports, ratio, height, brace, restraint):
    free, load = steel_beam(L, Profile((0.3, 0.3 * ratio)), supports=supports), Distributed(1.0, height)
    held = Supports(supports.start, replace(supports.end, **{restraint: True}))
    for member in (replace(free, braces=(brace,)), replace(free, supports=held)):
        assert load_of(member, load) >= 0.999 * load_of(free, load)
