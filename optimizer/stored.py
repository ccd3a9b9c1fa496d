"""Runs a study, and reads its answer back."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from threadpoolctl import threadpool_limits

from .analysis import Analysis, describe
from .catalogue import with_next_row
from .db.store import Address, Store
from .db.trials import COMPLETE, FAIL, Trials
from .display import Displayed, notebook_progress
from .models.errors import InputError
from .models.solution import Solution
from .search.archive import notices
from .search.archive.history import History
from .search.archive.incumbents import Archive
from .search.evaluation.evaluator import Evaluator
from .search.evaluation.measurements import UNBUILDABLE
from .search.evaluation.scores import logarithmic_goals, objectives
from .search.multiobjective import pareto
from .search.runner import Watcher, check_searchable, enrol, search, stored_study
from .search.termination import Budget, whole_number
from .sensitivity import with_sensitivities
from .studyfile.parsing.spelling import suggestion
from .studyfile.study import Source, Study, load

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

MAX_FRONT = 1000
_HIGHLIGHTS = 7


class UnknownStudyError(InputError):
    """The database has no such study, or the study no such trial."""


@dataclass(frozen=True, kw_only=True)
class Outcome(Displayed):
    """A study's answer: `best` for one goal, `front` for several, or `nearest` if no design is feasible.

    `front` has at most 1,000 evenly spread designs of the `front_size` there are; `highlights` are a handful
    of them, with its ends and its knee. `stopped` says why it last stopped; `solves` counts the trials solved in full.
    """

    name: str
    theory: str
    state: str
    stopped: str | None
    trials: int
    proven: bool
    best: Analysis | None
    front: list[Analysis] = field(repr=False)
    front_size: int
    nearest: Analysis | None
    solves: int = 0
    highlights: list[Analysis] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        designs = {
            name: design and design.to_dict() for name, design in (("best", self.best), ("nearest", self.nearest))
        }
        return (
            vars(self)
            | designs
            | {name: [d.to_dict() for d in getattr(self, name)] for name in ("front", "highlights")}
        )


class Stored:
    """A study in an open store, as it stood when this was made."""

    def __init__(self, store: Store, name: str) -> None:
        entry = store.find(name)
        if entry is None:
            names = [other.name for other in store.entries()]
            advice = suggestion(name, names[:30]) if names else "start one with `critload run`"
            raise UnknownStudyError("", f"{store.database} has no study named '{name[:200]}'; {advice}")
        self.store, self.entry = store, entry

    @cached_property
    def study(self) -> Study:
        return stored_study(self.store, self.entry)

    @cached_property
    def history(self) -> History:
        return History(self.store, self.entry, self.study)

    @property
    def records(self) -> Trials:
        return self.history.records

    @cached_property
    def leaders(self) -> Archive:
        return Archive(self.study, self.records)

    @property
    def stopped(self) -> str:
        """Why it last stopped. To have tried every design proves no optimum if the solver failed on one."""
        if self.entry.reason != "proven":
            return self.entry.reason
        if any(not error.startswith(UNBUILDABLE) for error in self.store.notes(self.entry, "error").values()):
            return "unproven"
        return "proven" if self.leaders.feasible else "impossible"

    @cached_property
    def corrections(self) -> list[str]:
        """How a correction of the mechanics has changed the answer, if it has."""
        return notices.corrected_leaders(self.study, self.history.revision)

    @property
    def notices(self) -> list[str]:
        """What must be said along with the answer."""
        return notices.nothing_feasible(self.leaders) + self.corrections

    def outcome(self, most: int = MAX_FRONT, sensitivities: bool = True, evaluator: Evaluator | None = None) -> Outcome:
        """`evaluator`, if given, solves what the sensitivities need."""
        study, entry, leading = self.study, self.entry, self.leaders.current
        is_front = self.leaders.feasible and len(study.goals) > 1
        shown = leading[pareto.spread_out(objectives(study, leading), most)] if is_front else leading
        designs = [_warned(design, self.corrections) for design in self.describe(shown, brief=is_front)]
        marked = pareto.landmarks(logarithmic_goals(study, shown), _HIGHLIGHTS) if is_front else ()
        best = with_next_row(designs[0]) if self.leaders.feasible and not is_front else None
        return Outcome(
            name=entry.name,
            theory=study.theory,
            state=entry.state,
            stopped=self.stopped or None,
            trials=entry.trials,
            proven=self.stopped == "proven",
            best=with_sensitivities(best, evaluator) if best and sensitivities else best,
            front=designs if is_front else [],
            front_size=len(leading) if is_front else 0,
            nearest=designs[0] if designs and not self.leaders.feasible else None,
            solves=self.store.count_complete(entry),
            highlights=[designs[place] for place in marked],
        )

    def describe(self, trials: Trials, brief: bool = False) -> list[Analysis]:
        """With `brief`, no nonlinear work is done that the goals and limits do not ask for."""
        study, numbers = self.study, trials.numbers.tolist()
        if study.effort != "shell":
            return describe(study, trials.x, numbers, brief=brief) if numbers else []
        stored = self.history.solutions(numbers)
        solved = [
            {case: Solution.from_json(s) for case, s in stored[n].items()} if n in stored else None for n in numbers
        ]
        return [
            describe(study, x[None], [n], found, brief=brief)[0]
            for x, n, found in zip(trials.x, numbers, solved, strict=True)
        ]

    def design(self, trial: int | None = None) -> Analysis:
        """One trial, solved now if it was screened out. By default the best, or the middle of the front."""
        if trial is None:
            leading = self.leaders.current
            if not len(leading):
                raise UnknownStudyError("", f"'{self.entry.name}' has no solved trial yet; run it first")
            return _warned(self.describe(leading[len(leading) // 2 :][:1])[0], self.notices)
        trial = whole_number("trial", trial)
        # Numbers run ahead of places only where stock Optuna has added trials of its own.
        for start in (trial, 0) if trial >= 0 else ():
            for part in self.history.generations(start, trial + 1):
                found = part[part.numbers == trial]
                if len(found) and found.states[0] == FAIL:
                    reason = self.store.notes(self.entry, "error", [trial]).get(trial)
                    raise UnknownStudyError("trial", f"{trial} failed ({reason}); choose another")
                if len(found):
                    return self._compared_with_stored(found)
        raise UnknownStudyError(
            "trial", f"'{self.entry.name}' has trials 0 to {self.entry.trials - 1}; choose one of them"
        )

    def _compared_with_stored(self, trial: Trials) -> Analysis:
        (design,), revision = self.describe(trial), self.history.revision
        if revision is None or trial.numbers[0] > revision.last or trial.states[0] != COMPLETE:
            return design
        found = {name: getattr(design, name) for name in notices.compared(self.study)}
        return _warned(design, notices.corrected_trial(self.study, trial.values[0], found))


def _warned(design: Analysis, warnings: list[str]) -> Analysis:
    return replace(design, warnings=[*warnings, *design.warnings]) if warnings else design


@contextmanager
def opened(name: str | Study, db: Address) -> Iterator[Stored]:
    """`name` may also be the study's file."""
    with Store(db) as store:
        is_file = isinstance(name, str) and name.endswith((".toml", ".json")) and os.path.isfile(name)
        yield Stored(store, name if isinstance(name, str) and (store.find(name) or not is_file) else load(name).name)


def outcome(name: str | Study, db: Address = None) -> Outcome:
    """The answer of a stored study, finished or not."""
    with opened(name, db) as stored:
        return stored.outcome()


def run(
    source: Source,
    db: Address = None,
    *,
    trials: int | None = None,
    time: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    sampler: "BaseSampler | None" = None,
) -> Outcome:
    """Searches for a study's best design, or resumes the search.

    Parameters
    ----------
    source : Study, dict, path or str
        The study: anything that `load` takes.
    db : str or path, optional
        The database's URL or file.
    trials : int, optional
        The total of trials, those already stored included.
    time : float, optional
        The seconds that this call may take.
    workers : int, optional
        Starts a Dask cluster of this many processes here.
    scheduler : str, optional
        The address of a Dask scheduler to solve on.
    sampler : optuna.samplers.BaseSampler, optional
        Any Optuna sampler, in place of `search.sampler` for this call. Give it again, with the same seed, to resume
        exactly.

    Returns
    -------
    Outcome

    Raises
    ------
    InputError
        If the study is wrong, or is stored under its name with another problem.

    Examples
    --------
    >>> run("graded-column", "sqlite://", trials=50).trials
    50
    """
    study, workers = load(source), workers and whole_number("workers", workers)
    budget = Budget.of(study, trials, time)
    with notebook_progress(study.name, budget.trials) as watch:
        return run_watched(study, db, budget, Evaluator(study, workers, scheduler), watch, sampler)


def run_watched(
    study: Study,
    db: Address,
    budget: Budget,
    evaluator: Evaluator,
    watch: Watcher | None,
    sampler: "BaseSampler | None" = None,
) -> Outcome:
    check_searchable(study, sampler)
    with evaluator.warm(), Store(db, create=True) as store:
        search(store, enrol(store, study, budget), evaluator, budget, watch, sampler)
        with threadpool_limits(1):
            return Stored(store, study.name).outcome(evaluator=evaluator)
