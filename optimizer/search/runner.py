"""The coordinator of one study: it commits each generation together with the search's state."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime

import numpy as np

from ..db.errors import ConnectionLostError, NameTakenError, StoreError
from ..db.store import Entry, Store
from ..db.trials import Trials
from ..models.batch import Array
from ..models.errors import InputError
from ..studyfile.study import Study
from ..studyfile.writer import differences, document_of
from .budget import Budget
from .distributions import columns
from .domain import Domain
from .evolution import section
from .leaders import Leaders
from .screening import Screening
from .stock import Stock
from .strategies import Enumerating, Evolving, Strategy
from .workers import Evaluator

Watcher = Callable[[Entry, Leaders], None]
_OUTAGE_SECONDS = 120
_HOPELESS = 200


class ChangedStudyError(InputError):
    """The file poses another problem than the stored study of its name."""


def check_searchable(study: Study) -> None:
    _strategy(study, 0)


def enrol(store: Store, study: Study, budget: Budget, served: bool = False) -> Entry:
    """The stored study of this name, made if there is none. One that poses another problem is refused."""
    entry = store.find(study.name)
    if entry is None:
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
    return Study(store.document(entry) | {"name": entry.name})


def search(
    store: Store, entry: Entry, evaluator: Evaluator, budget: Budget | None, watch: Watcher | None = None
) -> None:
    """Runs until the budget is spent or the study is paused. With no `budget`, it runs a queued study on its own.

    It rides out a restart of the database server.
    """
    started, lost_at = time.monotonic(), None
    while True:
        try:
            with store.lock(entry):
                lost_at = None
                if budget is not None:
                    store.change(entry, state="running", served=False, budget=asdict(budget), reason="")
                    budget = None
                elif not store.change(entry, ("queued", "running"), state="running", reason=""):
                    return
                with evaluator:
                    _search_locked(store, entry, evaluator, started, watch)
                return
        except ConnectionLostError:
            lost_at = lost_at or time.monotonic()
            if time.monotonic() - lost_at > _OUTAGE_SECONDS:
                raise
            time.sleep(0.5)


def _search_locked(store: Store, entry: Entry, evaluator: Evaluator, started: float, watch: Watcher | None) -> None:
    try:
        _Run(store, store.find(entry.name) or entry, evaluator).go(started, watch)
    except ConnectionLostError:
        raise
    except Exception as error:
        with suppress(StoreError):
            store.change(entry, ("running",), state="failed", reason=str(error) or type(error).__name__)
        raise


class _Run:
    """A generation is evaluated whole. What the budget has no room for waits in the checkpoint as `surplus`.

    So the trials never depend on where a run stopped.
    """

    def __init__(self, store: Store, entry: Entry, evaluator: Evaluator) -> None:
        self.store, self.entry, self.evaluator, self.study = store, entry, evaluator, evaluator.study
        self.leaders = Leaders(self.study, store.records(entry))
        self.strategy = _strategy(self.study, Budget(**entry.budget).trials)
        checkpoint = store.checkpoint(entry)
        self.surplus = _restored_trials(section(checkpoint, "surplus"))
        for trials in (*store.generations(entry), self.surplus):
            self.strategy.remember(trials)
        if state := section(checkpoint, self.strategy.name):
            self.strategy.restore(state)

    def go(self, started: float, watch: Watcher | None) -> None:
        while self.entry.state == "running":
            if watch:
                watch(self.entry, self.leaders)
            reason = self._spent(started) or self._advance()
            if reason:
                # If an extension has just put the study back in the queue, it stays there.
                self.store.change(self.entry, ("running",), state="finished", reason=reason)
                return

    def _spent(self, started: float) -> str:
        budget, done = Budget(**self.entry.budget), self.entry.trials
        if done >= _HOPELESS and not self.leaders.count:
            self._give_up()
        if done >= budget.trials:
            return "proven" if self.strategy.has_proven() and not len(self.surplus) else "trials"
        if budget.stall and done - self.leaders.last_progress() > budget.stall:
            return "stall"
        return "time" if budget.time and done and time.monotonic() - started > budget.time else ""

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
        if trials is None:
            return "proven" if self.strategy.has_proven() else "exhausted"
        room = entry.budget["trials"] - entry.trials
        new, self.surplus = trials[:room], trials[room:]
        records = self.leaders.records_among(new)
        state = {f"{self.strategy.name}.{key}": array for key, array in self.strategy.state().items()}
        if len(self.surplus):
            waiting = self.surplus.arrays() | {
                "notes": np.frombuffer(json.dumps(self.surplus.notes).encode(), np.uint8)
            }
            state |= {f"surplus.{key}": array for key, array in waiting.items()}
        numbers = self.store.append(entry, new, columns(self.study, new), records, state, began)
        if numbers is None:
            self.entry = replace(entry, state="paused")
        else:
            self.entry = replace(entry, trials=entry.trials + len(new))
            self.leaders.add(replace(new, numbers=numbers, notes={})[records])
        return ""


def _restored_trials(arrays: dict[str, Array]) -> Trials:
    if not arrays:
        return Trials.joined([])
    notes = json.loads(arrays.pop("notes").tobytes())
    return Trials(**arrays, notes={int(row): note for row, note in notes.items()})


def _strategy(study: Study, trials: int) -> Strategy:
    domain = Domain.of(study)
    if study.table.search.sampler != "auto":
        return Stock(study, domain)
    return Enumerating.within(study, domain, trials) or (Screening if study.effort == "shell" else Evolving)(
        study, domain
    )
