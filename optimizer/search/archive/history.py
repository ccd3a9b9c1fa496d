"""A stored study's trials, as today's mechanics judge them. What is stored of a trial is never rewritten."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...db.errors import StoreError
from ...db.generation import Generation
from ...db.store import Entry, Store
from ...db.trials import COMPLETE, Trials
from ...models.solver_version import SOLVER_VERSION
from ...studyfile.study import Study
from ..evaluation.evaluator import Evaluator
from ..records import section, to_arrays
from .incumbents import records_of
from .reassessment import solved_again

_KEPT_AS = f"solved_again:{SOLVER_VERSION}"
_log = logging.getLogger("critload")


@dataclass(frozen=True, eq=False)
class Revision:
    """What came of the first `outdated` trials, up to number `last`, which an earlier solver version solved.

    `before` and `after` are the same trials, as stored and as solved again; `is_whole` if those are all of them.
    """

    outdated: int
    last: int
    is_whole: bool
    before: Trials
    after: Trials


def as_generation(study: Study, trials: Trials) -> Generation:
    """Trials that have just been solved, ready to store."""
    return Generation(trials, study.value_names, SOLVER_VERSION)


class History:
    """Designs are solved again on `evaluator`, which is open; by default on one of its own."""

    def __init__(self, store: Store, entry: Entry, study: Study, evaluator: Evaluator | None = None) -> None:
        self.store, self.entry, self.study, self._evaluator = store, entry, study, evaluator

    def generations(self, start: int = 0, stop: int | None = None) -> Iterator[Trials]:
        """The trials from place `start` to `stop`, with the figures that they were stored with."""
        return map(self._trials, self.store.stored_generations(self.entry, start, stop))

    @cached_property
    def records(self) -> Trials:
        """The trials that led when they came. Today's mechanics have solved each."""
        recent = [
            self._trials(part) for part in self.store.records(self.entry) if part.solver_version == SOLVER_VERSION
        ]
        earlier = [records_of(self.study, replace(self.revision.after, notes={}))] if self.revision else []
        return Trials.joined([part for part in (*earlier, *recent) if len(part)])

    @cached_property
    def revision(self) -> Revision | None:
        """None if no trial is outdated. It is worked out once and kept with the study, where that can be written."""
        if not self._is_outdated(0):
            return None
        # A proof stands only on the figures of every design.
        every = self.entry.reason == "proven"
        kept = self._kept()
        # An earlier release may have added trials since.
        if kept and (kept.is_whole or not every) and not self._is_outdated(kept.outdated):
            return kept
        revision = self._revised(every)
        with suppress(StoreError):
            self._keep(revision)
        return revision

    def solutions(self, numbers: Sequence[int]) -> dict[int, Any]:
        """By trial, what today's shell model found, where that is at hand."""
        if self.revision is None:
            return self.store.notes(self.entry, "solution", numbers)
        after, last = self.revision.after, self.revision.last
        found = {int(after.numbers[row]): note["solution"] for row, note in after.notes.items() if "solution" in note}
        return found | self.store.notes(self.entry, "solution", [number for number in numbers if number > last])

    def _trials(self, generation: Generation) -> Trials:
        return generation.with_columns(self.study.value_names)

    def _is_outdated(self, place: int) -> bool:
        return any(
            part.solver_version != SOLVER_VERSION
            for part in self.store.stored_generations(self.entry, place, place + 1)
        )

    def _revised(self, every: bool) -> Revision:
        parts, outdated, last = [], 0, -1
        for generation in self.store.stored_generations(self.entry):
            if generation.solver_version > SOLVER_VERSION:
                raise StoreError(
                    f"'{self.entry.name}' is from a newer critload and was left untouched; upgrade critload"
                )
            if generation.solver_version == SOLVER_VERSION:
                break
            trials = self._trials(generation)
            parts.append(trials[trials.states == COMPLETE])
            outdated, last = outdated + len(trials), int(trials.numbers[-1])
        old = Trials.joined(parts)
        if self.study.effort == "shell":
            _log.warning("'%s' was stored by an earlier critload; solving its best designs again", self.entry.name)
        with ExitStack() as closing:
            evaluator = self._evaluator or closing.enter_context(Evaluator(self.study))
            after = solved_again(self.study, old, evaluator, every)
        return Revision(outdated, last, len(after) == len(old), old[np.isin(old.numbers, after.numbers)], after)

    def _keep(self, revision: Revision) -> None:
        arrays = {"extent": np.array([revision.outdated, revision.last, revision.is_whole])}
        for name, trials in (("before", revision.before), ("after", revision.after)):
            arrays |= to_arrays(as_generation(self.study, trials).arrays(), name)
        self.store.attach(self.entry, _KEPT_AS, arrays)

    def _kept(self) -> Revision | None:
        arrays = self.store.attachment(self.entry, _KEPT_AS)
        if not arrays:
            return None
        outdated, last, is_whole = arrays["extent"].tolist()
        before, after = (self._trials(Generation.from_arrays(section(arrays, key))) for key in ("before", "after"))
        return Revision(outdated, last, bool(is_whole), before, after)
