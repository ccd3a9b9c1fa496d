"""critload's search against Optuna's TPE and NSGA-II and pymoo's mixed-variable GA.

All four run in memory and call the same batched solver a generation at a time. Times are CPU times. Every
evaluation counts, gradient probes too. The peers get the lay-up rules as a constraint. A peer's cell has its
quality, its time, and the share of that time in which critload reaches that quality.
"""

import argparse
import time

import common
import numpy as np
from moocore import hypervolume
from problems import BATCHED
from pymoo.algorithms.moo.nsga2 import RankAndCrowding
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize
from references import le_riche_haftka, ready

from critload import load
from critload.db.trials import Trials
from critload.search.algorithms.genetic import GeneticSearch
from critload.search.design_space.domain import Domain
from critload.search.evaluation.measurements import measure
from critload.search.evaluation.scores import constraints, shortfall, to_minimize
from critload.search.multiobjective import pareto
from critload.search.optuna_adapters.optuna_strategy import OptunaSearch

PROBLEMS = {
    "64-ply panel (lay-up)": le_riche_haftka(64, 10, 1.0),
    "48-ply panel (lay-up, rules)": le_riche_haftka(48, 5, 0.5),
    "light-girder (mixed, limited)": ready("light-girder", theory="beam"),
    "glare-girder (discrete, limited)": ready("glare-girder", theory="beam"),
    "fml-weight-vs-stability (Pareto)": ready("fml-weight-vs-stability", theory="beam"),
    **BATCHED,
}
PEERS = ("tpe", "nsga2", "pymoo")
TIE = 1e-4


class Log:
    """Evaluates designs, and notes when."""

    def __init__(self, study):
        self.study, self.parts, self.times, self.start = study, [], [], time.process_time()

    def __call__(self, x):
        measured = measure(self.study, x)
        self.parts.append(measured.trials(x, np.zeros(len(x))))
        self.times += [time.process_time() - self.start] * len(x)
        return measured

    def history(self, budget):
        """Times and goals of the feasible trials within the budget, and the time of the last trial."""
        trials = Trials.joined(self.parts)[:budget]
        feasible = shortfall(self.study, trials) == 0
        times = np.array(self.times[:budget])
        return times[feasible], to_minimize(self.study, trials)[feasible], times[-1]


class ForPymoo(Problem):
    def __init__(self, log):
        self.log, self.variables = log, log.study.space.variables
        kinds = {
            v.name: Choice(options=list(range(v.count)))
            if v.labels
            else Integer(bounds=(0, v.count - 1))
            if v.count
            else Real(bounds=v.bounds)
            for v in self.variables
        }
        limits = len(log.study.limits) + any(stack.rules.active for stack in log.study.stacks)
        super().__init__(vars=kinds, n_obj=len(log.study.goals), n_ieq_constr=limits)

    def _evaluate(self, designs, out):
        columns = [np.array([design[v.name] for design in designs], dtype=float) for v in self.variables]
        self.log(np.array([v.at(c) if v.count else c for v, c in zip(self.variables, columns, strict=True)]).T)
        out["F"] = to_minimize(self.log.study, self.log.parts[-1])
        if self.n_ieq_constr:
            out["G"] = np.array(list(constraints(self.log.study, self.log.parts[-1]).values())).T


def search(document, sampler, seed, budget):
    study = load(document | {"search": {"seed": seed, "sampler": sampler if sampler in PEERS[:2] else "auto"}})
    log = Log(study)
    if sampler == "pymoo":
        algorithm = MixedVariableGA(**({"survival": RankAndCrowding()} if len(study.goals) > 1 else {}))
        minimize(ForPymoo(log), algorithm, ("n_eval", budget), seed=seed)
    else:
        strategy = (GeneticSearch if sampler == "critload" else OptunaSearch)(study, Domain.of(study))
        while len(log.times) < budget:
            strategy.generation(log, np.random.default_rng([seed, len(log.times)]), len(log.times))
    return log.history(budget)


def compare(name, document, seeds, budget, peers):
    runs = {
        sampler: [search(document, sampler, seed, budget) for seed in range(seeds)] for sampler in ("critload", *peers)
    }
    everything = np.concatenate([goals for found in runs.values() for _, goals, _ in found])
    best = everything[pareto.front(everything)]

    def quality(goals):
        """As a share of the best that any run found; for a front, of the hypervolume of all runs together."""
        if not len(goals):
            return 0.0
        if goals.shape[1] == 1:
            return min(goals.min() / best[0, 0], best[0, 0] / goals.min())
        area, whole = (hypervolume(pareto.normalized(points, best), ref=[1.1, 1.1]) for points in (goals, best))
        return area / whole

    final = {sampler: np.median([quality(goals) for _, goals, _ in found]) for sampler, found in runs.items()}
    taken = {sampler: np.median([total for *_, total in found]) for sampler, found in runs.items()}

    def matched(peer):
        """critload's median time to reach the peer's final quality, with a feasible design."""
        return np.median(
            [
                next((t for t in np.unique(times) if quality(goals[times <= t]) >= final[peer] * (1 - TIE)), np.inf)
                for times, goals, _ in runs["critload"]
            ]
        )

    cells = {sampler: f"{100 * final[sampler]:.2f} %, {taken[sampler]:.1f} s" for sampler in runs}
    return name, cells["critload"], *(f"{cells[peer]}, 1/{taken[peer] / matched(peer):.0f}" for peer in peers)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--evaluations", type=int, default=1000)
    parser.add_argument("--peers", nargs="+", default=PEERS, choices=PEERS)
    parser.add_argument("--only", default="", help="the problems whose names hold this text")
    given = parser.parse_args()
    chosen = {name: document for name, document in PROBLEMS.items() if given.only in name}
    rows = (compare(name, document, given.seeds, given.evaluations, given.peers) for name, document in chosen.items())
    common.print_rows(["Problem", "critload", *given.peers], rows)
