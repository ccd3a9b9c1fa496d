"""`run(sampler=)` with Optuna's samplers and with one of the user's own."""

import numpy as np
import optuna
import pytest
from optuna import samplers
from pytest import approx
from samples import changed, front, lightest, optuna_trials

import critload

pytestmark = [
    pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning"),
    pytest.mark.usefixtures("no_unasked_strength"),
]

PLATE = {
    "name": "plate",
    "theory": "published",
    "member": {"section": "plate", "length": "1 m", "width": {"min": "0.5 m", "max": "1 m"}},
    "walls": {"material": "steel", "thickness": {"min": "1 mm", "max": "20 mm"}},
    "load": [{"type": "in-plane", "nx": "100 kN/m"}],
    "goal": {"minimize": "mass"},
    "limits": {"load_factor": {"min": 1}},
}
# A plate twice as long as wide buckles at 4 π² D / b².
THINNEST = (1e5 * 0.5**2 * 12 * 0.91 / (4 * np.pi**2 * 210e9)) ** (1 / 3)
CASES = {
    "tpe": (PLATE, lambda: samplers.TPESampler(seed=1, n_startup_trials=4)),
    "nsga3-front": (front(), lambda: samplers.NSGAIIISampler(seed=1, population_size=6)),
    "cmaes": (PLATE, lambda: samplers.CmaEsSampler(seed=1)),
    "critload": (PLATE, lambda: critload.Sampler(PLATE, seed=1)),
}


@pytest.mark.parametrize("case", CASES)
def test_the_same_seeded_sampler_resumes_exactly(case):
    study, make = CASES[case]
    sampler = make()
    for trials in (11, 26):
        found = critload.run(study, trials=trials, sampler=sampler)
    critload.run(study, "unbroken.db", trials=26, sampler=make())
    assert optuna_trials(study["name"], None) == optuna_trials(study["name"], "unbroken.db")
    assert found.trials == 26 and (len(found.front) > 1 if "front" in case else found.best.load_factor >= 1)


def test_a_grid_ends_at_its_lightest_point_that_holds():
    grid = {"member.width": [0.5, 1.0], "walls.thickness": [THINNEST * share for share in (0.9, 0.99, 1.01, 1.5)]}
    for _ in range(2):
        found = critload.run(PLATE, sampler=samplers.GridSampler(grid, seed=1))
        assert (found.stopped, found.trials, found.proven) == ("exhausted", 8, False)
    assert found.best.values == approx({"member.width": 0.5, "walls.thickness": 1.01 * THINNEST})


def test_a_sampler_is_told_the_designs_and_limits_of_the_trials_that_others_made():
    told = []

    class Listening(samplers.RandomSampler):
        def after_trial(self, study, trial, state, values):
            told.append((trial.params, values, trial.constraints))

    critload.run(lightest(), trials=32)
    critload.run(lightest(), trials=40, sampler=Listening())
    assert told == [trial[2:] for trial in optuna_trials("lightest", None)]


def test_samplers_may_take_turns_and_repeat_no_design():
    seeded = samplers.RandomSampler(seed=1)
    for trials, sampler in ((11, seeded), (50, None), (90, seeded), (110, seeded), (300, None)):
        found = critload.run(PLATE, trials=trials, sampler=sampler)
    assert not critload.results("plate").duplicated(["member.width", "walls.thickness"]).any()
    assert found.best.values["walls.thickness"] == approx(THINNEST, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "sampler", "message"),
    [
        ({}, "tpe", "sampler: must be a sampler object"),
        ({}, samplers.TPESampler, "sampler: must be a sampler object"),
        ({"goal.maximize": "critical_load"}, samplers.CmaEsSampler(), "sampler: cmaes needs one goal"),
    ],
)
def test_an_unsuitable_sampler_is_refused_before_anything_is_stored(changes, sampler, message, tmp_path):
    with pytest.raises(critload.InputError, match=message):
        critload.run(changed(PLATE, changes), sampler=sampler)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore:.*out of range")
def test_a_value_outside_the_studys_range_is_never_stored():
    in_millimetres = optuna.samplers.GridSampler({"member.width": [0.5], "walls.thickness": [3, 4]})
    with pytest.raises(critload.InputError, match=r"walls\.thickness = \d.*in SI"):
        critload.run(PLATE, sampler=in_millimetres)
    assert critload.outcome("plate").trials == 0
