import re

import numpy as np
import pytest
from pytest import approx
from samples import changed, saved

import critload
from critload import InputError
from critload.analysis import model_of
from critload.exporting.decks.failure import usage
from critload.exporting.decks.model import ShellModel
from critload.exporting.decks.strength import choices, weakest
from critload.models import built_in
from critload.models.walls.base import unrotated

STEEL = {"E": 210e9, "nu": 0.3, "density": 7850, "yield_strength": 355e6}
COLUMN = {
    "units": "SI",
    "materials": {"mild": STEEL},
    "member": {"section": "I", "length": 3.0, "depth": 0.15, "width": 0.1},
    "walls": {"material": "mild", "flange": {"thickness": 0.009}, "web": {"thickness": 0.006}},
    "load": [{"type": "axial"}],
    "imperfections": {"bow": 0.003, "local": 0},
}
PLATE = {
    "units": "SI",
    "member": {"section": "plate", "length": 0.2, "width": 0.2},
    "walls": {"material": "al", "thickness": 0.004},
    "load": [{"type": "in-plane", "nx": 1.0}],
}


@pytest.mark.parametrize("criterion", ["tsai-wu", "max-strain"])
@pytest.mark.parametrize("stress", [(1062, 0, 0), (0, 31, 0), (0, -118, 0), (0, 0, -72)])
def test_a_ply_is_used_up_at_its_strength(criterion, stress):
    glass = built_in("glass")
    assert usage(glass, np.linalg.solve(unrotated(glass)[0], stress) * 0.5e6, criterion) == approx(0.5)


@pytest.mark.parametrize("layup", ["GLARE 3-3/2-0.3", "[al/30/0]s"])
def test_a_cured_laminate_fails_when_lamination_theory_says(calculix, layup):
    walls = {"layup": layup}
    if "GLARE" not in layup:
        walls |= {"fiber": "glass", "thickness": 0.002, "metal_fraction": 0.4, "cure_temperature": "60 degC"}
    study = PLATE | {"walls": walls, "load": [{"type": "in-plane", "nx": -1.0, "ny": -0.4, "nxy": 0.3}]}
    found, expected = critload.verify(study, mesh=2, nonlinear=True), critload.analyze(study).failure_load
    assert found.shell_load is None and found.shell_strength == approx(expected, rel=0.015)
    uncured = critload.analyze(changed(study, {"walls.cure_temperature": "20 degC"})).failure_load
    assert uncured != approx(expected, rel=0.05)


def test_the_deck_has_the_wave_in_its_nodes(cli, tmp_path, calculix):
    deck = cli("export", saved(PLATE, tmp_path), "--nonlinear", "--mesh", 4).out
    _, x, y, z = np.loadtxt(re.search(r"\*NODE,NSET=NALL\n([^*]*)", deck)[1].splitlines(), delimiter=",").T
    assert np.abs(z) == approx(0.001 * np.sin(np.pi * x / 0.2) * np.sin(np.pi * y / 0.2), abs=2e-5)
    assert "NLGEOM" in deck and "BUCKLE" not in deck


def test_verify_prints_both_strengths(cli, tmp_path, calculix):
    done = cli("verify", saved(PLATE, tmp_path), "--nonlinear", "--mesh", 4)
    assert done.status == 0 and re.search(r"Strength, critload.*\nStrength, CalculiX.*\nEnded by +al yields", done.out)


def test_held_loads_stay_while_the_others_rise(calculix):
    pulled = {"type": "in-plane", "nx": -1.0}
    free = critload.verify(PLATE | {"load": [pulled]}, mesh=2, nonlinear=True).shell_strength
    study = PLATE | {"load": [pulled, pulled | {"nx": -0.4 * free, "held": True}]}
    assert critload.verify(study, mesh=2, nonlinear=True).shell_strength == approx(0.6 * free, rel=0.01)


@pytest.mark.slow
def test_a_crooked_panel_is_followed_past_its_buckling_load(calculix):
    study = changed(PLATE, {"member.radius": 4.0, "walls": {"layup": "GLARE 3-2/1-0.4"}})
    found = critload.verify(study, mesh=4, nonlinear=True)
    assert "yields" in found.shell_strength_detail and found.shell_strength > found.shell_load


def test_a_mode_with_no_imperfection_is_warned_of(calculix):
    found = critload.verify(PLATE | {"imperfections": {"local": 0}}, mesh=2, nonlinear=True)
    assert any("imperfection is 0" in text for text in found.warnings)


def test_what_a_nonlinear_run_cannot_do_is_refused():
    with pytest.raises(InputError, match=r"nonlinear.*calculix"):
        critload.export(PLATE, "plies", nonlinear=True)
    with pytest.raises(InputError, match=r"materials\.plain"):
        plain = {"materials.plain": {"E": 70e9, "nu": 0.3, "density": 2700}, "walls.material": "plain"}
        critload.verify(changed(PLATE, plain), nonlinear=True)


def crooked(study, across=2):
    analysis = critload.analyze(study)
    return choices(ShellModel.of(model_of(analysis), "", across), analysis.load_factor)


@pytest.mark.slow
def test_a_bowed_column_yields_by_perrys_formula(calculix):
    area, inertia = 2 * 0.1 * 0.009 + 0.15 * 0.006, 0.009 * 0.1**3 / 6 + 0.15 * 0.006**3 / 12
    euler, squash = np.pi**2 * 210e9 * inertia / 9, 355e6 * area
    middle = (squash + euler * (1 + 0.003 * 0.05 * area / inertia)) / 2
    expected = middle - np.sqrt(middle**2 - squash * euler)
    (only,) = crooked(COLUMN)
    reached = weakest([only], expected)[1]
    assert reached.ending == "material" and reached.factor == approx(expected, rel=0.015)


@pytest.mark.slow
def test_the_bow_takes_its_worst_sign(calculix):
    """A strut that is loaded off its axis is weaker if it bows away from the load."""
    found = crooked(changed(COLUMN, {"member.length": 2.0, "load": [{"type": "axial", "offset": 0.005}]}))
    worst = weakest(found, 4e5)[0]
    assert len(found) == 2 and worst.offsets[:, 1].min() == approx(-0.003, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("spans", [1, 2])
def test_a_fork_lets_a_slender_strut_turn(calculix, spans):
    """At L/r = 230 the ends turn far. A fork that fought them would lift the strength a fifth over Euler's load."""
    inertia = 0.003 * 0.06**3 / 6 + 0.1 * 0.003**3 / 12
    sizes = {"member.length": 3.0 * spans, "member.depth": 0.1, "member.width": 0.06}
    study = changed(COLUMN, sizes | {"walls": {"material": "al", "thickness": 0.003}})
    study |= {"support": [{"at": 0.5}]} if spans == 2 else {}
    euler = np.pi**2 * built_in("al").E * inertia / 9
    assert 0.95 < weakest(crooked(study)[:1], euler)[1].factor / euler < 1
