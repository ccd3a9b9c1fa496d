"""How soon a search by `plates` has its answer, and how good that is.

time     wall time and mass against the released version, whose `critload` command is given by --released
promise  how often a stop by tolerance is within that tolerance of the best that any seed finds
start    the solves that a search needs after a 10 % change of load, from the earlier study and cold
ends     the ends of the ready front against searches with one goal at their masses

On two cores, `time` takes about a minute a problem and 10 s more for each seed; `promise` and `start` take 20 s for
each problem and seed, and `ends` 90 s a seed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import common
import numpy as np
from problems import PROBLEMS, ready

from critload import load
from critload.db.store import Store
from critload.search.evaluation.evaluator import Evaluator
from critload.search.runner import enrol, search
from critload.search.termination import Budget
from critload.stored import Stored

TOLERANCE = 0.005
TOLERANCES = (0.02, 0.01, TOLERANCE)
REFERENCE_TOLERANCE = 0.001
TRIALS = 20_000


def searched(store, document, name, **keys):
    """In this process, and without the sensitivities. A study that is there already goes on."""
    study = load(document | {"name": name, "search": {"trials": TRIALS} | keys})
    search(store, enrol(store, study, Budget.of(study)), Evaluator(study), Budget.of(study))
    return Stored(store, name).outcome(sensitivities=False)


def timed(command, document, **keys):
    """By the command line, so start-up and the sensitivities count."""
    with tempfile.TemporaryDirectory() as folder:
        trials = document.get("search", {}).get("trials", TRIALS)
        Path(folder, "study.json").write_text(json.dumps(document | {"search": {"trials": trials} | keys}))
        run = [*command, "run", "study.json", "--json"]
        seconds, done = common.seconds(lambda: subprocess.run(run, cwd=folder, capture_output=True, check=True))
    return seconds, json.loads(done.stdout)


def time_rows(_, problems, seeds, released):
    yield "Problem", "Released", "Now, median", "Solves", "Time ratio", "Mass, worst", "Seeds that meet both"
    for name, document in problems.items():
        before, theirs = timed([released], document, seed=1)
        runs = [timed([sys.executable, "-m", "critload"], document, seed=seed, tolerance=TOLERANCE) for seed in seeds]
        seconds, solves = np.array([(taken, found["solves"]) for taken, found in runs]).T
        gaps = np.array([found["best"]["mass"] / theirs["best"]["mass"] - 1 for _, found in runs])
        met = np.sum((gaps <= TOLERANCE) & (seconds <= before / 5))
        yield (
            name, f"{before:.0f} s", f"{np.median(seconds):.1f} s", f"{np.median(solves):.0f}",
            f"{np.median(seconds) / before:.2f}", f"{100 * gaps.max():+.2f} %", f"{met} of {len(seeds)}",
        )  # fmt: skip


def promise_rows(store, problems, seeds, _):
    yield "Problem", *(f"{100 * tolerance:g} %: held, worst, solves" for tolerance in TOLERANCES)
    for name, document in problems.items():
        runs = [
            [searched(store, document, f"{name}-{seed}", seed=seed, tolerance=tolerance) for seed in seeds]
            for tolerance in (*TOLERANCES, REFERENCE_TOLERANCE)
        ]
        best, cells = min(found.best.mass for found in runs[-1]), []
        for tolerance, stops in zip(TOLERANCES, runs, strict=False):
            gaps = np.array([found.best.mass / best - 1 for found in stops])
            solves = np.median([found.solves for found in stops])
            cells.append(f"{np.sum(gaps <= tolerance)} of {len(gaps)}, {100 * gaps.max():.2f} %, {solves:.0f}")
        yield name, *cells


def with_more_load(document):
    """Every least load or load factor rises by a tenth."""
    study = load(document)
    limits = {
        limit.response: {"min": 1.1 * limit.value} if limit.is_min else {"max": limit.value / 1.1}
        for limit in study.limits
    }
    return document | {"units": "SI", "limits": limits}


def start_rows(store, problems, seeds, _):
    yield "Problem", "Cold solves", "With `start`", "Ratio", "Mass against cold, worst"
    for name, document in problems.items():
        pairs, heavier = [], with_more_load(document)
        for seed in seeds:
            keys = {"seed": seed, "tolerance": TOLERANCE}
            first = searched(store, document, f"{name}-{seed}", **keys).name
            cold = searched(store, heavier, f"{first}-cold", **keys)
            pairs.append((cold, searched(store, heavier, f"{first}-warm", start=first, **keys)))
        cold, warm = np.mean([[found.solves for found in pair] for pair in pairs], axis=0)
        worst = max(second.best.mass / first.best.mass - 1 for first, second in pairs)
        yield name, f"{cold:.0f}", f"{warm:.0f}", f"{warm / cold:.2f}", f"{100 * worst:+.2f} %"


def ends_rows(store, _, seeds, __):
    yield "Seed", "Solves", "End", "Mass", "Load, as a share of a one-goal search's"
    document = ready("fml-weight-vs-stability")
    for seed in seeds:
        front = searched(store, document, f"front-{seed}", **document["search"] | {"seed": seed})
        for end, design in (("light", front.front[0]), ("heavy", front.front[-1])):
            # A little more mass, since at the light end there would be no other design at all.
            limits = {"mass": {"max": f"{design.mass * (1 + 1e-6)} kg"}}
            single = document | {"goal": {"maximize": "critical_load"}, "limits": limits}
            best = searched(store, single, f"{end}-{seed}", seed=seed, tolerance=REFERENCE_TOLERANCE).best
            yield (
                seed,
                front.solves,
                end,
                f"{design.mass:.2f} kg",
                f"{100 * design.critical_load / best.critical_load:.1f} %",
            )


if __name__ == "__main__":
    measures = {"time": time_rows, "promise": promise_rows, "start": start_rows, "ends": ends_rows}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--released", help="the released version's `critload` command")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    given = parser.parse_args()
    if given.measure == "time" and not given.released:
        parser.error("`time` needs --released")
    with Store("sqlite://", create=True) as memory:
        chosen = {name: PROBLEMS[name] for name in given.problems}
        rows = measures[given.measure](memory, chosen, range(1, given.seeds + 1), given.released)
        common.print_rows(next(rows), rows)
