"""Solves a search's answer in every row of its load table. Where it fails, the next best trial takes its place."""

import json
import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...db.errors import StoreError
from ...db.generation import Generation
from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...models.solver_version import SOLVER_VERSION
from ..archive.history import History, as_generation
from ..archive.incumbents import leading, records_of, standings
from ..evaluation.evaluator import Evaluator
from ..records import section, to_arrays
from .working_set import WorkingSet

_KEPT_AS = f"load_table:{SOLVER_VERSION}"
_log = logging.getLogger("critload")


@dataclass(frozen=True, eq=False)
class Verified:
    """The `records` among a study's first `trials`, of which the incumbents hold in every row.

    `missed` are the places of the rows that govern though no screening found them, the last after `missed_at` trials.
    """

    trials: int
    records: Trials
    missed: tuple[int, ...] = ()
    missed_at: int = 0


def last_verified(history: History) -> Verified:
    """What is kept with the study, which may be of fewer trials than it has now."""
    arrays = history.store.attachment(history.entry, _KEPT_AS)
    if not arrays:
        return Verified(0, Trials.joined([]))
    records = Generation.from_arrays(section(arrays, "records")).with_columns(history.study.value_names)
    return Verified(int(arrays["trials"]), records, tuple(arrays["missed"].tolist()), int(arrays["missed_at"]))


def stored_working_set(history: History, evaluator: Evaluator, missed: tuple[int, ...]) -> WorkingSet:
    """That of the study's checkpoint, with the rows that were `missed`."""
    places = history.store.checkpoint(history.entry).get("working_set", np.zeros(0, dtype=int))
    return WorkingSet(evaluator, [*places.tolist(), *missed])


def verified(history: History, evaluator: Evaluator) -> Verified:
    """It is worked out once for each state of the study, and kept with it where that can be written."""
    study, before, count = history.study, last_verified(history), history.entry.trials
    if before.trials == count:
        return before
    working, trials = stored_working_set(history, evaluator, before.missed), history.records
    is_current, is_checked = np.zeros((2, len(trials)), dtype=bool)
    missed, has_all = list(before.missed), False
    while len(due := _unchecked_incumbents(history, trials, is_checked)):
        if has_all and not is_current[due].all():
            rows = _contenders(standings(study, trials), due, is_current)
            trials, is_current[rows] = working.solved_again(trials, rows), True
            continue
        # An incumbent that was never screened may fail in the working set itself, so it is solved in that again.
        again = trials if has_all else working.solved_again(trials, due)
        has_changed = not np.allclose(standings(study, trials[due]), standings(study, again[due]), 1e-9, 0)
        if not (has_changed or working.screen(trials.x[due])):
            ratings = _ratings_in_every_row(history, evaluator, trials[due])
            if not (governing := working.take_in(np.arange(ratings.shape[1]), ratings)):
                trials, is_checked[due] = again, True
                continue
            missed += governing
        trials, has_all = trials if has_all else _complete_trials(history), True
        is_current, is_checked = np.zeros((2, len(trials)), dtype=bool)
    records = replace(records_of(study, trials) if has_all else trials, notes={})
    found = Verified(count, records, tuple(missed), count if len(missed) > len(before.missed) else before.missed_at)
    arrays = {"trials": np.array(count), "missed": np.array(missed, dtype=int), "missed_at": np.array(found.missed_at)}
    with suppress(StoreError):
        arrays |= to_arrays(as_generation(study, records).arrays(), "records")
        history.store.attach(history.entry, _KEPT_AS, arrays)
    return found


def kept_solutions(history: History, number: int) -> dict[str, Any]:
    """By row, what the shell model found of a trial that has been verified; empty for any other."""
    arrays = history.store.attachment(history.entry, f"{_KEPT_AS}:{number}")
    return dict(json.loads(arrays["solutions"].tobytes())) if arrays else {}


def _unchecked_incumbents(history: History, trials: Trials, is_checked: Array) -> Array:
    """A design that misses a limit already needs no check."""
    table = standings(history.study, trials)
    places = leading(table)
    return np.asarray(places[(table[0, places] == 0) & ~is_checked[places]])


def _contenders(table: Array, due: Array, is_current: Array) -> Array:
    """Those that are `due`, and the best of the others that are out of date. Batches double."""
    order = np.lexsort(table[::-1])
    order = order[~is_current[order] & (table[0, order] == 0)]
    return np.union1d(due[~is_current[due]], order[: np.count_nonzero(is_current)])


def _complete_trials(history: History) -> Trials:
    revision = history.revision
    parts = [*([revision.after] if revision else []), *history.generations(revision.outdated if revision else 0)]
    return replace(Trials.joined([part[part.states == COMPLETE] for part in parts]), notes={})


def _ratings_in_every_row(history: History, evaluator: Evaluator, trials: Trials) -> Array:
    """A shell model's solutions are kept, so that the answer is shown without solving it again."""
    rows, found = history.study.optional_cases, []
    if history.study.effort != "shell":
        return evaluator.check(trials.x, rows).ratings
    for x, number in zip(trials.x, trials.numbers.tolist(), strict=True):
        if not (arrays := history.store.attachment(history.entry, f"{_KEPT_AS}:{number}")):
            _log.info("Checking trial %d in all %d rows of the load table", number, len(rows))
            checks = evaluator.check(x[None], rows, in_full=True)
            text = json.dumps(checks.solutions).encode()
            arrays = {"ratings": checks.ratings, "solutions": np.frombuffer(text, np.uint8)}
            with suppress(StoreError):
                history.store.attach(history.entry, f"{_KEPT_AS}:{number}", arrays)
        found.append(arrays["ratings"])
    return np.concatenate(found)
