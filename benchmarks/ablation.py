"""Which parts of the search earn their place: each is switched off in turn, by patching it from here.

shell        the multi-fidelity search, to a tolerance of 0.5 % or for 48 solves (over a CPU minute a row and seed)
batched      the genetic algorithm, for 1,000 trials (10 s a row and seed)
bays         simulated annealing, for 3,000 trials (10 s a row and seed)
stops        the same for up to 128 solves (2 minutes a row and seed)
calibration  the stopping rule's factor, from the runs of `stops`

Searches run in memory on one core. Each run is kept in --folder as it ends, and so is each shell solve, so the script
goes on where it was stopped. Run by the Python of the release 46c79c4, it adds that release's row.
"""

import argparse
import json
import pickle
import time
from contextlib import ExitStack
from functools import partial
from hashlib import sha256
from pathlib import Path
from pkgutil import resolve_name
from unittest.mock import patch

import common
import held_out
import numpy as np
import problems
from moocore import hypervolume
from references import le_riche_haftka

from critload import load
from critload.db.trials import Trials
from critload.search.runner import _strategy

try:
    from critload.search.evaluation.measurements import Measured, measure
    from critload.search.evaluation.scores import shortfall, to_minimize
    from critload.search.multiobjective import pareto
except ImportError:
    from critload.search import pareto
    from critload.search.measures import Measured, measure
    from critload.search.scores import shortfall, to_minimize

WHOLE, RELEASE = "Nothing", "The release `46c79c4`"
IS_RELEASE = not pareto.__name__.endswith("multiobjective.pareto")
TOLERANCE, ABLATED_SOLVES, MOST_SOLVES = 0.005, 48, 128
TRIALS = {"shell": np.inf, "batched": 1000, "bays": 3000}
FACTORS, TOLERANCES = (0.5, 1, 1.5, 2), (0.02, 0.01, TOLERANCE)
_BY_BEAM = ("light-girder", "glare-girder", "fml-weight-vs-stability")
_HORSESHOE = problems.ready("horseshoe")
_STRICT = {
    "rules": _HORSESHOE["walls"]["rules"]
    | {"balanced": True, "max_contiguous": 2, "max_disorientation": 45, "outer_45": True}
}
TUNED_ON = {
    "shell": problems.PROBLEMS,
    "batched": {name: problems.ready(name) | {"theory": "beam"} for name in _BY_BEAM}
    | {"64 plies": le_riche_haftka(64, 10, 1.0), "48 plies": le_riche_haftka(48, 5, 0.5)}
    | {"zones": problems.BATCHED["carbon cantilever (zones)"]},
    "bays": {"horseshoe": _HORSESHOE, "horseshoe, strict": _HORSESHOE | {"walls": _HORSESHOE["walls"] | _STRICT}},
}
HELD_OUT = {"shell": held_out.SHELL, "batched": held_out.BATCHED, "bays": held_out.BAYS}


def returning(value):
    return lambda original: lambda *_: value


def set_to(value):
    return lambda original: value


def without_multistart(original):
    def build(self, *arguments):
        original(self, *arguments)
        none, proposal = self._by_bound.genes[:0], resolve_name("critload.search.algorithms.population:Proposal")
        self._by_bound.ask = lambda *_: proposal(none, none, np.zeros(0), np.zeros(0, dtype=bool))
        self._by_bound.tell = lambda *_: None
        self._by_bound.next_starts = lambda rng: self._by_bound.genes

    return build


# For each part, what is patched within critload.search, and how its replacement comes from the original.
PARTS = {
    "shell": {
        "Multistart local search": {"surrogate.acquisition:AcquisitionSearch.__init__": without_multistart},
        "Censored observations": {
            "surrogate.gaussian_process:_as_values": set_to(lambda m, c, bounds, n: (bounds, bounds + np.inf))
        },
        "Fitting the kernels": {"surrogate.gaussian_process:Kernel.fitted": set_to(lambda self, *_: self)},
        "An SQP step for each candidate": {"surrogate.acquisition:RADIUS": set_to(1e-9)},
        "Projection onto the limits": {
            "surrogate.expected_improvement:BatchSelection._projected": set_to(
                lambda self, places, _: self._candidates.designs.genes[places]
            )
        },
        "Safe choices": {"surrogate.expected_improvement:BatchSelection._safe_choices": returning([])},
        "Wall stiffness as features": {"surrogate.low_fidelity:_described": returning(0)},
        "The confidence bound": {"surrogate.acquisition:CONFIDENCE_BOUND": set_to(0.0)},
    },
    "batched": {
        "SQP for one goal": {"algorithms.population:Evolution._on_best": returning(())},
        "SQP along a front": {"algorithms.population:Evolution._on_front": returning(())},
        "Weighted sums for a front": {"algorithms.genetic:_TURN": set_to(1)},
        "Restarts": {"algorithms.population:Evolution.restart_if_stagnant": returning(None)},
        "A population that grows when idle": {"operators.selection:_IDLE_TRIALS_A_PLACE": set_to(10**9)},
        "Ranking by augmented Lagrangian": {
            "operators.selection:ranked": set_to(
                lambda layout, scores, _: resolve_name("critload.search.operators.selection:feasible_first")(
                    layout, scores
                )
            )
        },
        "Mating across a front's gaps": {"operators.selection:_FROM_ANYWHERE": set_to(np.ones((2, 1)))},
        "Crossover": {"operators.variation:_segment": returning(False)},
        "Fingerprints by stiffness": {
            "design_space.domain:Fingerprints": lambda _: (
                lambda study: resolve_name("critload.search.design_space.fingerprints:hashed")
            )
        },
    },
    "bays": {
        "Annealing, for the genetic algorithm": {"runner:can_be_sized": returning(False)},
        "Vetting moves by the rules": {"algorithms.annealing:_VETTED": set_to(0)},
        "Culling the worst chain": {"algorithms.annealing:_CULLED_EVERY": set_to(10**9)},
        "Credit for spare capacity": {"algorithms.annealing:_CREDITS": set_to((0, 0))},
        "Moving ±θ plies in pairs": {"operators.blending:_PAIRED": set_to({True: 0, False: 0})},
    },
}


class Solver:
    """Stands in for the evaluator. `seconds` is what its solves took when they were first made."""

    def __init__(self, study, folder):
        self.study, self.folder, self.solves, self.seconds, self.elapsed = study, folder, 0, 0.0, 0.0

    def start(self, x):
        return partial(self, x)

    def __call__(self, x):
        self.solves += len(x)
        if self.study.effort != "shell" or not len(x):
            return measure(self.study, x)
        started = time.process_time()
        found, seconds = zip(*map(self._cached, x[:, None]), strict=True)
        self.seconds, self.elapsed = self.seconds + sum(seconds), self.elapsed + time.process_time() - started
        return Measured.joined(found)

    def _cached(self, x):
        file = self.folder / sha256(f"{self.study.name} {IS_RELEASE}".encode() + x.tobytes()).hexdigest()
        if not file.exists():
            started = time.process_time()
            file.write_bytes(pickle.dumps((measure(self.study, x), time.process_time() - started)))
        return pickle.loads(file.read_bytes())


def searched(kind, name, seed, folder, solves):
    """After each generation: the solves, CPU time, best goals, the gain thought to remain, and the predicted one."""
    document = (TUNED_ON[kind] | HELD_OUT[kind])[name]
    study = load(document | {"name": sha256(name.encode()).hexdigest()[:12], "search": {"seed": seed}})
    started, solver, steps, predicted = time.process_time(), Solver(study, folder), [], [0.0]
    strategy, trials = _strategy(study, 0, *[None][IS_RELEASE:]), Trials.joined([])
    if not IS_RELEASE and (gains := getattr(strategy, "_gains", None)):
        strategy._gains = lambda *given: predicted.append(given[-1]) or gains(*given)
    while len(trials) < TRIALS[kind] and (kind != "shell" or solver.solves < solves):
        new = strategy.generation(solver, np.random.default_rng([seed, len(trials)]), len(trials))
        if new is None:
            break
        trials, remaining = Trials.joined([trials, new]) if len(trials) else new, strategy.remaining_gain()
        seconds = time.process_time() - started - solver.elapsed + solver.seconds
        steps.append({"trials": len(trials), "solves": solver.solves, "seconds": seconds})
        steps[-1] |= {"remaining": np.inf if remaining is None else remaining, "predicted": predicted[-1]}
        if steps[-1]["remaining"] <= TOLERANCE:
            break
    goals, is_feasible = to_minimize(study, trials), shortfall(study, trials) == 0
    for step in steps if kind == "shell" else steps[-1:]:
        own = goals[: int(min(step["trials"], TRIALS[kind]))]
        own = own[is_feasible[: len(own)]]
        step["best"] = own[pareto.front(own)].tolist()
    return {"steps": steps if kind == "shell" else steps[-1:], "is_continuous": len(strategy.domain.genome.real) > 0}


def run(kind, part, names, seeds, folder, solves):
    done = {(each["part"], each["problem"], each["seed"]) for each in stored(kind, folder, solves)}
    with ExitStack() as patches:
        for target, replacement in PARTS[kind].get(part, {}).items():
            target = f"critload.search.{target}"
            patches.enter_context(patch(target.replace(":", "."), replacement(resolve_name(target))))
        for key in ((part, name, seed) for seed in seeds for name in names):
            if key not in done:
                found = searched(kind, *key[1:], folder / "solves", solves)
                with (folder / f"{kind}.jsonl").open("a") as file:
                    print(json.dumps(dict(zip(("part", "problem", "seed"), key, strict=True)) | found), file=file)


def stored(kind, folder, solves):
    """Without the runs by shell that were cut off before so many solves."""
    file = folder / f"{kind}.jsonl"
    runs = [json.loads(line) for line in file.read_text().splitlines()] if file.exists() else []
    return [each for each in runs if kind != "shell" or has_ended(each["steps"][-1], solves)]


def has_ended(step, solves):
    return step["remaining"] <= TOLERANCE or step["solves"] >= solves


def excess(step, problem, runs):
    """How far short of the best of all runs it is; for a front, in hypervolume. With nothing feasible, 100 %."""
    every = np.array([point for each in runs if each["problem"] == problem for point in each["steps"][-1]["best"]])
    if not step["best"]:
        return 1.0
    own, best = np.array(step["best"]), every[pareto.front(every)]
    if best.shape[1] == 1:
        return abs(np.log(own[0, 0] / best[0, 0]))
    area, whole = (hypervolume(pareto.normalized(points, best), ref=[1.1, 1.1]) for points in (own, best))
    return 1 - area / whole


def ablation_rows(runs, solves, parts, names, seeds, new):
    """Solves and time are against the runs with every part, on the same problems and seeds."""
    yield "Switched off", "Runs", "Tuned on: excess, mean (worst)", "Held out", "Within 0.5 %", "Solves", "CPU time"
    stops = {
        (each["part"], each["problem"], each["seed"]): next(
            (step for step in each["steps"] if has_ended(step, solves)),
            each["steps"][-1],
        )
        for each in runs
    }
    for part in parts:
        keys = [(part, name, seed) for name in names for seed in seeds]
        if not all(key in stops and (WHOLE, *key[1:]) in stops for key in keys):
            continue
        gaps = np.array([100 * excess(stops[key], key[1], runs) for key in keys])
        is_new = np.array([key[1] in new for key in keys])
        cells = [f"{own.mean():.2f} % ({own.max():.1f})" if len(own) else "" for own in (gaps[~is_new], gaps[is_new])]
        costs = [
            sum(stops[key][cost] for key in keys) / sum(stops[WHOLE, *key[1:]][cost] for key in keys)
            for cost in ("solves", "seconds")
        ]
        yield part, len(keys), *cells, np.sum(gaps <= 100 * TOLERANCE), *(f"{cost:.2f}" for cost in costs)


def stop_with(factor, tolerance, found):
    """The step at which the run would have stopped with this factor. The trials do not depend on it."""
    quiet = resolve_name("critload.search.algorithms.multifidelity:_QUIET_TURNS")[found["is_continuous"]]
    gains, before = [np.inf] * quiet, None
    for step in found["steps"]:
        made = abs(np.log(step["best"][0][0] / before[0][0])) if before else np.inf
        gains, before = [*gains, max(made, factor * step["predicted"])], step["best"]
        if max(gains[-quiet:]) <= tolerance:
            break
    return step


def calibration_rows(runs):
    yield "Factor", "Tuned on: stops within their tolerance, mean solves", "Held out"
    for factor in FACTORS:
        cells = []
        for names in (TUNED_ON["shell"], HELD_OUT["shell"]):
            own = [each for each in runs if each["part"] == WHOLE and each["problem"] in names]
            stops = [(stop_with(factor, each, found), each, found["problem"]) for found in own for each in TOLERANCES]
            held = sum(excess(step, problem, runs) <= tolerance for step, tolerance, problem in stops)
            cells.append(f"{held} of {len(stops)}, {np.mean([step['solves'] for step, *_ in stops]):.0f}")
        yield factor, *cells


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", choices=[*PARTS, "stops", "calibration"])
    parser.add_argument("--folder", type=Path, default=Path("ablation"))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--parts", nargs="+", default=[""], help="only those whose names start so")
    parser.add_argument("--only", default="", help="the problems whose names hold this text")
    given = parser.parse_args()
    kind = given.table if given.table in PARTS else "shell"
    (given.folder / "solves").mkdir(parents=True, exist_ok=True)
    solves = ABLATED_SOLVES if given.table == "shell" else MOST_SOLVES
    names, seeds = [name for name in TUNED_ON[kind] | HELD_OUT[kind] if given.only in name], range(1, given.seeds + 1)
    for part in [RELEASE] if IS_RELEASE else [WHOLE] if given.table == "calibration" else [WHOLE, *PARTS[kind]]:
        if part.startswith(tuple(given.parts)):
            run(kind, part, names, seeds, given.folder, solves)
    if not IS_RELEASE:
        runs = stored(kind, given.folder, solves)
        rows = ablation_rows(runs, solves, [WHOLE, RELEASE, *PARTS[kind]], names, seeds, HELD_OUT[kind])
        rows = calibration_rows(runs) if given.table == "calibration" else rows
        common.print_rows(next(rows), rows)
