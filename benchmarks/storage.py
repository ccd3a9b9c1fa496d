"""How fast trials are stored and read, against plain Optuna on the same SQLite and the same 12-parameter study."""

import argparse
import tempfile
import time
from pathlib import Path

import common
import numpy as np
import optuna
from references import twelve_parameter_study

import critload
from critload.search.evaluation.evaluator import Evaluator
from critload.search.termination import Budget
from critload.stored import run_watched

NAME = "twelve-auto"


def rates(folder):
    ours, _ = common.seconds(lambda: critload.run(twelve_parameter_study(30_000), folder / "rate.db"))
    sampler = optuna.samplers.NSGAIISampler(seed=1)
    plain = optuna.create_study(
        storage=f"sqlite:///{folder}/plain.db", sampler=sampler, directions=["minimize", "maximize"]
    )
    # Its first 500 trials, which are its fastest.
    theirs, _ = common.seconds(lambda: plain.optimize(critload.objective(twelve_parameter_study(500)), 500))
    yield "30,000 trials, solved and stored", f"{30_000 / ours:,.0f} a second"
    yield "Optuna's NSGA-II, 500 trials", f"{500 / theirs:,.1f} a second"
    yield "Ratio", f"{30_000 / ours / (500 / theirs):.0f}"


def reading(folder):
    critload.run(twelve_parameter_study(100_000), folder / "read.db")
    ours, frame = common.seconds(lambda: critload.results(NAME, folder / "read.db"))
    theirs, plain = common.seconds(
        optuna.load_study(study_name=NAME, storage=f"sqlite:///{folder}/read.db").trials_dataframe
    )
    assert len(frame) == len(plain) == 100_000
    yield "A frame of 100,000 trials", f"{ours:.2f} s"
    yield "Plain Optuna's frame", f"{theirs:.0f} s"
    yield "Ratio", f"{theirs / ours:.0f}"


def million(db, folder):
    study, marks = critload.load(twelve_parameter_study(1_000_000)), []
    run_watched(
        study,
        db,
        Budget.of(study),
        Evaluator(study),
        lambda entry, _: marks.append((entry.trials, time.perf_counter())),
    )
    tenths = 100_000 / np.diff(np.interp(np.arange(11) * 100_000, *np.array(marks).T))
    yield "First tenth of a million trials", f"{tenths[0]:,.0f} a second"
    yield "Last tenth", f"{tenths[-1]:,.0f} a second: {100 * tenths[-1] / tenths[0]:.0f} %"
    yield (
        "Resume, add one trial, and describe the front",
        f"{common.seconds(lambda: critload.run(study, db, trials=1_000_001))[0]:.1f} s",
    )
    taken, outcome = common.seconds(lambda: critload.outcome(NAME, db))
    yield f"Show the front ({outcome.front_size:,} designs)", f"{taken:.1f} s"
    yield "Write the report", f"{common.seconds(lambda: critload.report(NAME, folder / 'report.html', db))[0]:.1f} s"
    yield "Peak memory", f"{common.peak_megabytes():.0f} MB"
    if isinstance(db, Path):
        yield "On disk", f"{db.stat().st_size / 1e9:.1f} GB"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("rates", "reading", "million"))
    parser.add_argument("--db", help="an empty database for the million; by default a temporary SQLite file")
    given = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        parts = {
            "rates": rates(folder),
            "reading": reading(folder),
            "million": million(given.db or folder / "million.db", folder),
        }
        common.print_rows(["Measure", "Result"], parts[given.part])
