"""The imperfect member under `plates`: closed forms and invariants."""

import numpy as np
import pytest
from pytest import approx
from references import design_of
from scipy.optimize import brentq
from struts import AREA, EULER, LENGTH, MODULUS, THRUST, YIELD, i_beam, member, tube

import critload
from critload.models import Responses
from critload.models.plates import resolution
from critload.models.plates.buckling import buckle
from critload.models.strength import continuation, series, window
from critload.models.strength.green import Membranes
from critload.models.strength.grid import Grid
from critload.models.strength.series import Equilibrium, Forces, State
from critload.models.strength.solver import TOO_LARGE, strength

MOMENT = {"type": "moment", "value": 1.0}
RIB = {"at": 0.5, "material": "mild", "thickness": 0.01}
PLATE = {"section": "plate", "length": 0.4, "width": 0.2}
EDGE_LOAD = {"type": "in-plane", "nx": 1.0}


def solved(study):
    """The strength, and the buckling load factor."""
    design = design_of(study)
    buckled = buckle(design.member, design.loads, design.settings)
    return strength(buckled, design.settings), buckled.modes.factors[0]


def factor(study):
    return solved(study)[0].factor


def test_a_bowed_column_follows_perry_and_falls_as_the_bow_grows():
    bows, found = LENGTH / np.array([5000, 1000, 200]), []
    for bow in bows:
        perry = brentq(lambda p, bow=bow: p / AREA + p * bow / MODULUS / (1 - p / EULER) - YIELD, 1, 0.9999 * EULER)
        found.append(solved(tube([THRUST], bow=bow))[0])
        assert found[-1].factor == approx(perry, rel=0.015)
    assert found[0].factor > found[1].factor > found[2].factor
    deflections, loads = np.array(found[2].path).T
    assert loads == approx(EULER * deflections / (bows[2] + deflections), rel=0.02)
    assert loads[-1] == approx(found[2].factor) and found[2].bow == approx(bows[2])


@pytest.mark.parametrize("length", [0.3, 2.0])
@pytest.mark.parametrize("bow", [0.0, 1e-6])
def test_with_no_imperfection_it_is_the_perfect_members(length, bow):
    found = Responses(design_of(i_beam([THRUST], length, bow=bow)))
    assert found.strength_factor == approx(np.minimum(found.load_factor, found.failure_factor), rel=0.02)


def test_a_plate_carries_more_than_its_buckling_load_however_flat_it_is():
    (flat, critical), (wavy, _) = (solved(member(PLATE, [EDGE_LOAD], 0.001, local=local)) for local in (0.0, 1e-5))
    assert flat.factor == approx(wavy.factor, rel=0.01)
    assert 1.5 * critical < flat.factor < np.sqrt(critical * YIELD * 0.001)


def test_a_held_load_counts_as_the_same_load_scaled():
    whole = factor(i_beam([THRUST], bow=0.002))
    assert factor(i_beam([THRUST, THRUST | {"value": whole / 2, "held": True}], bow=0.002)) == approx(
        whole / 2, rel=0.005
    )
    found, critical = solved(i_beam([THRUST, THRUST | {"value": 1.02 * whole, "held": True}], bow=0.002))
    assert critical > 0 == found.factor and "held loads alone" in found.warnings[0]


@pytest.mark.parametrize("eccentricity", [0.0, 0.002])
def test_mirror_images_are_equally_strong(eccentricity):
    """Which fails if the sign of an imperfection is left to chance."""

    def channel(way):
        points = {"a": [0.03 * way, 0.04], "b": [0, 0.04], "c": [0, -0.04], "d": [0.03 * way, -0.04]}
        section = {
            "section": "custom",
            "length": 0.8,
            "points": points,
            "strips": [{"through": [*"abcd"], "wall": "w"}],
        }
        return member(section, [THRUST | {"offset": way * eccentricity}], 0.0015, bow=0.001, local=0.0003)

    assert factor(channel(1)) == approx(factor(channel(-1)), rel=0.005)


def test_the_bow_adds_to_an_eccentricity():
    straight = Responses(design_of(i_beam([THRUST | {"offset": 0.002}]))).failure_factor[0]
    either = [factor(i_beam([THRUST | {"offset": way * 0.002}], bow=0.002)) for way in (1, -1)]
    assert either[0] == approx(either[1], rel=1e-3) and either[0] < 0.97 * straight


def test_a_stiffener_does_not_hold_a_slender_beam_against_twisting():
    bare, ribbed = (solved(i_beam([MOMENT], 4.0, 0.003, bow=0.004, stiffener=ribs)) for ribs in ([], [RIB]))
    assert ribbed[0].factor / ribbed[1] == approx(bare[0].factor / bare[1], rel=0.02)


def test_the_tangent_is_the_derivative_of_the_forces():
    walls = {"layup": "[0/45/90]T", "fiber": "carbon", "thickness": 0.002}
    study = i_beam([{"type": "distributed", "value": 1.0, "height": 0.2}], 0.5, walls=walls, stiffener=[RIB])
    study["member"]["depth_ratio"] = 0.7
    design = design_of(study)
    buckled = buckle(design.member, design.loads, design.settings)
    shell, membranes = buckled.model, Membranes(Grid(buckled.model))
    loads = Forces(shell.stiffness @ shell.scaled.displacement, shell.load_height_stiffness(shell.scaled))
    imperfection, critical = (
        buckled.shape() / np.abs(membranes.gradient(buckled.shape())).max() / 20,
        buckled.modes.factors[0],
    )
    balance = Equilibrium(membranes, imperfection, Forces(0 * imperfection), loads, critical)

    def state(displacement):
        return State(critical, displacement, balance.strains(displacement))

    step = 1e-4 * (imperfection + critical * shell.scaled.displacement)
    change = (balance.unbalanced(state(imperfection - step)) - balance.unbalanced(state(imperfection + step))) / 2
    assert shell.factor.solve(change) == approx(
        shell.factor.solve(balance.tangent(state(imperfection)) @ step), abs=1e-4 * np.abs(step).max()
    )


@pytest.mark.parametrize("study", [i_beam([THRUST], 1.0, 0.0012, 0.001, 0.0003), i_beam([MOMENT], 4.0, 0.003, 0.004)])
def test_it_does_not_depend_on_the_length_of_the_steps(study, monkeypatch):
    usual = factor(study)
    monkeypatch.setattr(series, "TOLERANCE", 1e-5)
    assert usual == approx(factor(study), rel=0.005)


@pytest.mark.parametrize(("load", "least"), [({"type": "distributed", "value": 1.0}, 0.98), (THRUST, 0.9)])
def test_waves_only_where_a_stocky_member_fails_gain_it_no_strength(load, least, monkeypatch):
    """A column's own lowest local mode keeps to its ends, where it does less harm.

    Where the crests fall moves either figure by 1 %.
    """
    study = i_beam([load], 1.5, 0.008, 0.0015, "b/200")
    confined = factor(study)
    monkeypatch.setattr(window, "_REACH", 1e3)
    assert least < confined / factor(study) < 1.01


def test_the_local_imperfection_is_a_share_of_the_wall_that_buckles():
    study = i_beam([THRUST], 0.4, 0.001, local="b/200")
    assert solved(study)[0].local == approx(0.1 / 200)
    study["member"]["width"] = 0.16
    assert solved(study)[0].local == approx(0.16 / 200)


def test_past_the_models_range_the_figure_is_the_safe_one_and_says_so(monkeypatch):
    study = i_beam([MOMENT], 4.0, 0.003, 0.004)
    whole = factor(study)
    monkeypatch.setattr(continuation, "MAX_ROTATION", 0.03)
    found, _ = solved(study)
    assert 0 < found.factor < whole and "safe" in found.detail and "range ends" in found.warnings[0]


def test_a_member_too_long_for_its_waves_is_warned_of(monkeypatch):
    design = design_of(i_beam([THRUST], bow=0.002, local=0.001))
    buckled = buckle(design.member, design.loads, design.settings)
    monkeypatch.setattr(resolution, "MAX_ELEMENTS", 5)
    found = strength(buckled, design.settings)
    assert found.warnings == (TOO_LARGE,) and found.local == 0 and found.factor < buckled.modes.factors[0]


@pytest.mark.slow
def test_waves_are_confined_where_the_buckling_model_was_refined():
    sizes = {"member.depth": "160 mm", "member.width": "60 mm", "walls.thickness": "2.5 mm", "goal": None}
    found = critload.analyze(critload.load("purlin").replace(sizes))
    assert 0.8 < found.reserve_factor * 1200 / found.failure_load < 1
