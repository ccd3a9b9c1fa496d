"""Strength as a result, a limit and a warning."""

import pytest
from pytest import approx
from struts import THRUST, i_beam

import critload
from critload.models import cases
from critload.models.responses import OVERSTRAINED, WEAKER
from critload.search.evaluation.measurements import measure

FREE_WALLS = {"material": "mild", "thickness": {"min": 0.003, "max": 0.008}}


@pytest.fixture
def nonlinear_runs(monkeypatch):
    runs, strength = [], cases.strength
    monkeypatch.setattr(cases, "strength", lambda *given: runs.append(1) or strength(*given))
    return runs


@pytest.mark.parametrize("theory", ["plates", "beam"])
def test_each_case_has_its_own_figures_and_the_worst_gives_the_reserve(theory):
    loads = [THRUST | {"value": 1e4, "case": "thrust"}, {"type": "moment", "value": 3e3, "case": "bending"}]
    found = critload.analyze(i_beam(loads, bow=0.002, failure={"safety_factor": 1.5}, theory=theory))
    alone = critload.analyze(i_beam([{"type": "moment", "value": 3e3}], bow=0.002, theory=theory))
    assert found.cases["bending"]["strength"] == approx(alone.strength) and alone.cases is None
    assert found.reserve_factor == approx(alone.strength / 3e3 / 1.5) == found.cases["bending"]["reserve_factor"]
    assert found.strength == approx(alone.strength) and found.reserve_factor < found.cases["thrust"]["reserve_factor"]
    assert (found.strength_case, found.strength_detail) == ("bending", alone.strength_detail)


def test_the_detail_names_the_ply_that_fails():
    walls = {"layup": "[0/90]s", "fiber": "carbon", "thickness": 0.002}
    found = critload.analyze(i_beam([THRUST | {"value": -1.0}], walls=walls))
    assert found.strength == approx(found.failure_load, rel=0.01)
    assert "first ply failure of carbon" in found.strength_detail and "of 4, at 90°" in found.strength_detail


def test_a_strength_well_below_the_buckling_load_is_warned_of_unless_it_is_sized_for():
    study = i_beam([THRUST], bow=0.01)
    assert WEAKER in critload.analyze(study | {"limits": {"critical_load": {"min": 5e4}}}).warnings
    assert WEAKER not in critload.analyze(study | {"limits": {"strength": {"min": 5e4}}}).warnings
    assert WEAKER not in critload.analyze(i_beam([THRUST], bow=1e-4)).warnings


@pytest.mark.parametrize("theory", ["plates", "beam"])
@pytest.mark.parametrize(("length", "is_warned"), [(0.4, True), (2.0, False)])
def test_a_material_with_no_strength_is_warned_of_at_a_large_strain(theory, length, is_warned):
    found = critload.analyze(i_beam([THRUST], length, walls={"material": "steel", "thickness": 0.006}, theory=theory))
    assert (OVERSTRAINED in found.warnings) == is_warned and found.strength is None


def test_a_ply_that_the_cure_alone_fails_is_warned_of():
    walls = {"layup": "[0/90]s", "fiber": "carbon", "thickness": 0.002, "cure_temperature": "400 degC"}
    found = critload.analyze(i_beam([THRUST], walls=walls))
    assert found.strength == found.failure_load == 0 and any("Cure and service" in text for text in found.warnings)


def test_only_what_is_asked_for_is_worked_out(nonlinear_runs):
    study = i_beam([THRUST], bow=0.002, walls=FREE_WALLS)
    critload.sweep(study, points=2)
    assert not nonlinear_runs
    critload.sweep(study | {"limits": {"strength": {"min": 5e4}}}, points=2)
    assert len(nonlinear_runs) == 2


def test_a_search_that_does_not_ask_for_it_has_none(nonlinear_runs):
    study = critload.load(i_beam([THRUST], bow=0.002, walls=FREE_WALLS))
    assert not measure(study, study.space.samples()[:1]).has_failed.any() and not nonlinear_runs


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [{}, {"member": {"section": "plate", "length": 0.4, "width": 0.4}, "load": [{"type": "in-plane", "nx": 6.0}]}],
)
def test_a_search_sizes_for_strength(changes):
    aims = {"goal": {"minimize": "mass"}, "limits": {"reserve_factor": {"min": 1e5}}, "search": {"trials": 300}}
    best = critload.run(i_beam([THRUST], bow=0.002, local=0.001, walls=FREE_WALLS) | aims | changes, "sqlite://").best
    assert 1e5 <= best.reserve_factor < 1.02e5
    assert critload.analyze(best).reserve_factor == approx(best.reserve_factor)
