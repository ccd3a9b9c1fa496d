"""The multi-fidelity search against a stand-in for the shell model, which is quick enough to solve a whole grid."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from samples import changed, front, girder

import critload
from critload.db.trials import COMPLETE, FAIL, PRUNED, pack, unpack
from critload.search.algorithms.multifidelity import MultiFidelitySearch
from critload.search.design_space.domain import Domain
from critload.search.evaluation import evaluator as workers
from critload.search.evaluation import measurements as measures

SIZED = girder(
    {
        "theory": "plates",
        "member.width": {"min": "60 mm", "max": "160 mm"},
        "flange.thickness": {"min": "1.5 mm", "max": "6 mm"},
        "goal": {"minimize": "mass"},
        "limits": {"critical_load": {"min": "2 kN/m"}},
        "search": {"seed": 1, "tolerance": "0.5 %"},
    }
)


def distorted(study, x):
    """The estimates, off by up to a third in a way that varies over the space; only the lowest is told."""
    found = measures.measure(study, x, "estimate")
    loads = found.pieces["buckling"]
    loads = loads * np.exp(0.3 * np.sin(20 * x[:, :1] + np.arange(loads.shape[1])))
    lowest = loads.min(axis=1, keepdims=True)
    return replace(
        found,
        pieces=found.pieces | {"buckling": lowest + 0 * loads},
        values=found.values | {"critical_load": lowest[:, 0] * found.size},
        is_bound=found.is_bound | {"buckling": loads > lowest},
    )


class StandIn(workers.Evaluator):
    def start(self, x):
        return lambda: distorted(self.study, x)


def generations(document, strategy=None, done=0):
    study = critload.load(document)
    strategy = strategy or MultiFidelitySearch(study, Domain.of(study))
    while trials := strategy.generation(StandIn(study), np.random.default_rng([1, done]), done):
        done += len(trials)
        yield strategy, trials


def test_it_stops_within_the_tolerance_of_the_best_of_a_fine_grid():
    study, best, solves = critload.load(SIZED), np.inf, 0
    grid = np.stack(np.meshgrid(*(np.linspace(*v.bounds, 120) for v in study.space.variables)), axis=-1).reshape(-1, 2)
    truth = distorted(study, grid)
    lightest = truth.response("mass")[truth.response("critical_load") >= 2000].min()
    for strategy, trials in generations(SIZED):
        solved = distorted(study, trials.x[trials.states == COMPLETE])
        best = min(best, solved.response("mass")[solved.response("critical_load") >= 2000].min(initial=np.inf))
        solves += len(solved)
        if strategy.remaining_gain() <= 0.005 or solves > 80:
            break
    assert solves <= 80 and 0.98 * lightest < best < 1.005 * lightest


@pytest.mark.parametrize("document", [SIZED, front({"theory": "plates"})], ids=["one-goal", "front"])
def test_a_restored_search_goes_on_exactly_and_stores_no_design_twice(document):
    unbroken = generations(document)
    strategy, first = next(unbroken)
    study = critload.load(document)
    restored = MultiFidelitySearch(study, Domain.of(study))
    restored.restore(unpack(pack(strategy.state())))
    restored.remember(first)
    (_, again), (_, second) = next(generations(document, restored, len(first))), next(unbroken)
    assert np.array_equal(again.x, second.x) and restored.remaining_gain() == strategy.remaining_gain()
    assert len({*first.fingerprints, *second.fingerprints}) == len(first) + len(second)


def test_designs_that_cannot_be_built_are_infeasible_trials_and_cost_no_solve():
    lipped = {"member.section": "C", "member.lip": {"min": "10 mm", "max": "140 mm"}, "member.depth_ratio": 1}
    document = changed(SIZED, lipped | {"flange": SIZED["web"], "member.depth": "150 mm"})
    study = critload.load(document)
    lip = [variable.name for variable in study.space.variables].index("member.lip")
    x = np.tile(study.space.samples()[0], (4, 1))
    x[:, lip] = 0.02, 0.1, 0.03, 0.12
    trials = measures.measure(study, x, "estimate").trials(x, np.zeros(4))
    assert trials.states.tolist() == [COMPLETE, FAIL, COMPLETE, FAIL]
    assert "cannot be built" in trials.notes[1]["error"] and "lip" in trials.notes[3]["error"]
    assert trials.values[2] == approx(measures.measure(study, x[2:3], "estimate").trials(x, x).values[0], nan_ok=True)
    _, trials = next(generations(document))
    solves = np.sum(trials.states == COMPLETE)
    assert solves > 5 and np.all(trials.states[:solves] == COMPLETE) and FAIL in trials.states[solves:]
    assert np.all(trials.x[trials.states == PRUNED, lip] < 0.075)
