"""The coordinator of one study: it commits each generation together with the search's state."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime

import numpy as np
from optuna.samplers import BaseSampler

from ..db.errors import ConnectionLostError, NameTakenError, StoreError
from ..db.generation import Generation
from ..db.locks import Lock
from ..db.store import Entry, State, Store
from ..db.trials import PRUNED, Trials
from ..models.batch import Array
from ..models.errors import InputError
from ..models.solver_version import SOLVER_VERSION
from ..studyfile.serialization.writer import differences, document_of
from ..studyfile.study import Study, reopened
from .algorithms.annealing import BayAnnealing
from .algorithms.bay_sizing import can_be_sized
from .algorithms.enumeration import Enumeration
from .algorithms.genetic import GeneticSearch
from .algorithms.multifidelity import MultiFidelitySearch
from .algorithms.strategy import Strategy
from .archive.history import History, as_generation
from .archive.incumbents import Archive
from .design_space.domain import Domain
from .evaluation.cluster import ClusterError
from .evaluation.evaluator import Evaluator
from .load_cases.verification import last_verified, stored_working_set, verified
from .load_cases.working_set import WorkingSet
from .optuna_adapters.distributions import columns
from .optuna_adapters.optuna_strategy import OptunaSearch
from .records import checkpoint_of, section, to_arrays, usable_state
from .termination import Budget
from .warm_start.sources import named_start, own_start, require_stored, restart

Watcher = Callable[[Entry, Archive], None]
_OUTAGE_SECONDS = 120
# A lock that is lost this often with no generation stored in between will never last long enough.
_LOSSES = 3
_AFTER_A_MISS = 1.5  # the least factor by which the trials then grow
_HOPELESS = 200  # trials in a row that all fail show a fault of the study, not of some designs


class ChangedStudyError(InputError):
    """The file poses another problem than the stored study of its name."""


class _StoppedWaitingError(Exception):
    """The run ended while its generation waited for a worker."""


def check_searchable(study: Study, sampler: BaseSampler | None = None) -> None:
    """Raises InputError if nothing is free, no lay-up meets the rules, or the sampler does not suit the study."""
    _strategy(study.under(study.first_cases), 0, sampler)


def enrol(store: Store, study: Study, budget: Budget, served: bool = False) -> Entry:
    """The stored study of this name, made if there is none. One that poses another problem is refused."""
    entry = store.find(study.name)
    if entry is None:
        require_stored(store, study)
        try:
            goals = {goal.response: goal.maximize for goal in study.goals}
            return store.create(study.name, document_of(study), goals, asdict(budget), served)
        except NameTakenError as error:
            entry = store.find(study.name)
            if entry is None:
                raise ChangedStudyError("name", str(error)) from None
    if changed := differences(stored_study(store, entry), study):
        raise ChangedStudyError(
            "name",
            f"'{study.name}' is stored with another problem; give this one a new name, or undo these changes:\n  "
            + "\n  ".join(changed),
        )
    return entry


def stored_study(store: Store, entry: Entry) -> Study:
    return reopened(store.document(entry) | {"name": entry.name})


def search(
    store: Store, entry: Entry, evaluator: Evaluator, budget: Budget | None, watch: Watcher | None = None,
    sampler: BaseSampler | None = None,
) -> None:  # fmt: skip
    """Runs until the budget is spent or the study is paused. With no `budget`, it runs a queued study on its own.

    It rides out a restart of the database server, and takes a lost lock again unless another runner has it by then.
    """
    started, lost_at = time.monotonic(), None
    attempts: Counter[int] = Counter()
    while True:
        try:
            with store.lock(entry) as lock:
                lost_at = None
                if budget is not None:
                    store.change(entry, state="running", served=False, budget=asdict(budget), reason="")
                    budget = None
                elif not store.change(entry, ("queued", "running"), state="running", reason=""):
                    return
                entry = store.find(entry.name) or entry
                attempts[entry.trials] += 1
                with evaluator:
                    _Run(store, entry, lock, evaluator, started).go(watch, sampler)
                return
        except ConnectionLostError:
            lost_at = lost_at or time.monotonic()
            if time.monotonic() - lost_at > _OUTAGE_SECONDS or attempts[entry.trials] >= _LOSSES:
                raise
            time.sleep(0.5)


class _Run:
    """A generation is evaluated whole. What the budget has no room for waits in the checkpoint as `surplus`.

    So the trials never depend on where a run stopped. Of a long load table only the `working` set is solved. When that
    grows the strategy `is_outdated`, and starts afresh from the best designs as soon as its generation is stored.
    """

    working: WorkingSet | None = None
    is_outdated, missed_at = False, 0

    def __init__(self, store: Store, entry: Entry, lock: Lock, evaluator: Evaluator, started: float) -> None:
        self.store, self.entry, self.lock, self.started = store, entry, lock, started
        self.evaluator, self.study = evaluator, evaluator.study
        evaluator.while_waiting = self._keep_waiting

    def go(self, watch: Watcher | None, sampler: BaseSampler | None) -> None:
        try:
            self._resume(sampler)
            while self.entry.state == "running":
                if watch:
                    watch(self.entry, self.archive)
                reason = self._spent() or self._advance()
                if reason and not self._has_missed_a_case():
                    self._end("finished", reason)
                elif reason or (self.is_outdated and not len(self.surplus) and self.entry.state == "running"):
                    self._resume(sampler)
        except _StoppedWaitingError:
            self._end("finished", "time")
        except ConnectionLostError:
            raise
        except Exception as error:
            with suppress(StoreError):
                self._end("failed", str(error) or type(error).__name__)
            raise

    def _end(self, state: State, reason: str) -> None:
        self.lock.confirm()
        # If the study has just been paused, or an extension has put it back in the queue, it stays there.
        self.store.change(self.entry, ("running",), state=state, reason=reason)
        self.entry = replace(self.entry, state=state)

    def _resume(self, sampler: BaseSampler | None) -> None:
        history = History(self.store, self.entry, self.study, self.evaluator)
        self.archive = Archive(self.study, history.records)
        checkpoint = self.store.checkpoint(self.entry)
        self._restore_working_set(history, checkpoint)
        study = self.study.under(self.evaluator.cases)
        self.strategy = _strategy(study, Budget(**self.entry.budget).trials, sampler)
        self.surplus = self._restored_surplus(section(checkpoint, "surplus"))
        restarts = self.is_outdated and not len(self.surplus)
        state = {} if restarts else usable_state(checkpoint, self.strategy.name)
        if state:
            self.strategy.restore(state)
        for trials in (*history.generations(), self.surplus):
            self.strategy.remember(trials)
        if restarts:
            self.strategy.begin(restart(history, self.strategy.domain))
            self.is_outdated = False
        elif not state:
            domain = self.strategy.domain
            start = own_start(history, domain) if self.entry.trials else named_start(self.store, study, domain)
            self.strategy.begin(start)

    def _restore_working_set(self, history: History, checkpoint: dict[str, Array]) -> None:
        if not self.study.optional_cases:
            return
        found = last_verified(history)
        if found.missed:
            found = verified(history, self.evaluator)
            self.archive = Archive(self.study, found.records)
        self.working, self.missed_at = stored_working_set(history, self.evaluator, found.missed), found.missed_at
        self.evaluator.cases = self.working.names
        has_grown = len(self.working.places) > len(checkpoint.get("working_set", self.working.places))
        self.is_outdated = has_grown or bool(checkpoint.get("is_outdated", False))

    def _has_missed_a_case(self) -> bool:
        """Whether the answer fails in a row of the load table that screening had cleared."""
        if not self.working:
            return False
        missed = verified(History(self.store, self.entry, self.study, self.evaluator), self.evaluator).missed
        return not set(missed) <= set(self.working.places)

    def _restored_surplus(self, arrays: dict[str, Array]) -> Trials:
        if not arrays:
            return Trials.joined([])
        waiting = Generation.from_arrays(arrays)
        trials = waiting.with_columns(self.study.value_names)
        if waiting.solver_version == SOLVER_VERSION:
            return trials
        solved = trials[trials.states != PRUNED]
        return self.evaluator(solved.x).trials(solved.x, solved.fingerprints) if len(solved) else solved

    def _keep_waiting(self) -> None:
        stored = self.store.find(self.entry.name)
        if stored is None or stored.state != "running" or (self._is_late() and self.entry.trials):
            raise _StoppedWaitingError
        if self._is_late():
            raise ClusterError("the time ran out while the Dask scheduler had no worker; start one, and run again")

    def _is_late(self) -> bool:
        seconds = Budget(**self.entry.budget).time
        return seconds is not None and time.monotonic() - self.started > seconds

    def _spent(self) -> str:
        budget, done = Budget(**self.entry.budget), self.entry.trials
        if done >= _HOPELESS and not self.archive.count:
            self._give_up()
        if done >= budget.trials:
            return "proven" if self.strategy.has_proven() and not len(self.surplus) else "trials"
        # The gains from before a case was missed say nothing of those to come.
        if done < _AFTER_A_MISS * self.missed_at and (done == self.missed_at or self.strategy.remaining_gain() is None):
            return "time" if self._is_late() else ""
        if budget.stall and done - self.archive.last_progress() > budget.stall:
            return "stall"
        if budget.tolerance and not len(self.surplus) and self._remaining_gain() <= budget.tolerance:
            return "tolerance"
        return "time" if done and self._is_late() else ""

    def _remaining_gain(self) -> float:
        """It follows from what is stored alone, so a stop falls on the same trial however often the run was broken."""
        predicted = self.strategy.remaining_gain()
        return (
            self.archive.recent_gain(self.entry.trials) if predicted is None or not self.archive.feasible else predicted
        )

    def _give_up(self) -> None:
        reasons = self.store.notes(self.entry, "error")
        raise ArithmeticError(
            f"no design of the first {self.entry.trials} could be solved: {next(iter(reasons.values()), '')}"
        )

    def _advance(self) -> str:
        began, entry = datetime.now(UTC), self.entry
        trials: Trials | None = self.surplus
        if not len(self.surplus):
            rng = np.random.default_rng([self.study.table.search.seed, entry.trials])
            trials = self.strategy.generation(self.evaluator, rng, entry.trials)
            if self.working and trials is not None:
                trials = self.working.screened(trials, self.archive)
                self.is_outdated = self.working.names != self.evaluator.cases
        if trials is None:
            return "proven" if self.strategy.has_proven() else self.strategy.ending
        room = entry.budget["trials"] - entry.trials
        new, self.surplus = trials[:room], trials[room:]
        records = self.archive.records_among(new)
        state = checkpoint_of(self.strategy.state(), self.strategy.name)
        if self.working:
            state |= {"working_set": np.array(self.working.places), "is_outdated": np.array(self.is_outdated)}
        if len(self.surplus):
            state |= to_arrays(as_generation(self.study, self.surplus).arrays(), "surplus")
        generation, shown = as_generation(self.study, new), columns(self.study, new)
        numbers = self.store.append(entry, self.lock, generation, shown, records, state, began)
        if numbers is None:
            self.entry = replace(entry, state="paused")
        else:
            self.entry = replace(entry, trials=entry.trials + len(new))
            self.archive.add(replace(new, numbers=numbers, notes={})[records])
        return ""


def _strategy(study: Study, trials: int, sampler: BaseSampler | None) -> Strategy:
    domain = Domain.of(study)
    if sampler is not None or study.table.search.sampler != "auto":
        return OptunaSearch(study, domain, sampler)
    kind = BayAnnealing if can_be_sized(study) else MultiFidelitySearch if study.effort == "shell" else GeneticSearch
    return Enumeration.within(study, domain, trials) or kind(study, domain)
