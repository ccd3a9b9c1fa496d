"""How much of a search by `plates` is serial, and what more workers gain. It takes about two minutes."""

import argparse
import time
from collections import Counter

import common
from problems import PROBLEMS

import critload
from critload.db.store import Store
from critload.search.evaluation.evaluator import Evaluator
from critload.search.evaluation.measurements import Measured, measure
from critload.search.runner import enrol, search
from critload.search.termination import Budget


class Stopwatch(Evaluator):
    """Solves in this process, and books its CPU time by what any workers would be doing meanwhile."""

    def __init__(self, study):
        super().__init__(study)
        self.spent, self._since, self._is_handed_out = Counter(), time.process_time(), False

    def book(self, account=None):
        now, account = time.process_time(), account or ("beside" if self._is_handed_out else "serial")
        self.spent[account] += now - self._since
        self._since = now

    def start(self, x):
        self.book()
        self._is_handed_out = bool(len(x))

        def result():
            self.book()
            found = [Measured.filled(self.study, 0), *(measure(self.study, row[None]) for row in x)]
            self.book("solving")
            self._is_handed_out = False
            return Measured.joined(found)

        return result


def shares(document):
    study = critload.load(document)
    with Store("sqlite://", create=True) as store:
        entry, watch = enrol(store, study, Budget.of(study)), Stopwatch(study)
        search(store, entry, watch, Budget.of(study))
    watch.book()
    labels = {"solving": "Solving", "beside": "Acquisition search and storing, beside the solves", "serial": "Serial"}
    for account, label in labels.items():
        yield label, f"{watch.spent[account]:.1f} s", f"{100 * watch.spent[account] / watch.spent.total():.1f} %"


def speed_ups(document):
    runs = {
        label: common.seconds(lambda workers=workers: critload.run(document, "sqlite://", workers=workers))
        for label, workers in {"`--workers 1`": 1, "`--workers 2`": 2, "Default": None}.items()
    }
    alone, first = runs["`--workers 1`"]
    assert all(outcome.best == first.best for _, outcome in runs.values())
    return ((label, f"{seconds:.0f} s", f"{alone / seconds:.2f}") for label, (seconds, _) in runs.items())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=6000)
    parser.add_argument("--shares-only", action="store_true")
    given = parser.parse_args()
    girder = PROBLEMS["light-girder"] | {"search": {"trials": given.trials, "seed": 1}}
    common.print_rows(["Part", "CPU time", "Share"], shares(girder))
    if not given.shares_only:
        common.print_rows(["Workers", "Time", "Speed-up"], speed_ups(girder))
