"""Warm start from the designs and the stored studies that `search.start` names. It only reads them."""

import logging
from collections.abc import Sequence

import numpy as np

from ...db.store import Entry, Store
from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...models.errors import InputError
from ...studyfile.parsing.spelling import suggestion
from ...studyfile.study import Study, reopened
from ..algorithms.multifidelity import MultiFidelitySearch, Progress
from ..algorithms.strategy import Discrepancies, WarmStart
from ..archive.history import History
from ..archive.incumbents import Archive, records_of
from ..design_space.domain import Domain
from ..design_space.encoding import Genome
from ..evaluation.scores import Column, Scorer, objectives
from ..multiobjective import pareto
from ..optuna_adapters.distributions import parameters
from ..records import from_arrays, usable_state
from .projection import Fitted, fitted

_FROM_A_FRONT = 48
_FORMER_INCUMBENTS = 4  # they keep a little variety beside the best
_CHANGES_SHOWN = 4
_log = logging.getLogger("critload")


def require_stored(store: Store, study: Study) -> None:
    for name in study.table.search.start or ():
        if isinstance(name, str) and store.find(name) is None:
            names = [entry.name for entry in store.entries()]
            advice = suggestion(name, names[:30]) if names else "run that one first, or remove it"
            raise InputError("search.start", f"{store.database} has no study named '{name[:200]}'; {advice}")


def own_start(history: History, domain: Domain) -> WarmStart:
    """For a study whose state is of no use any more. A former best may now just miss a limit, and is still a start."""
    revised = [history.revision.before] if history.revision else []
    x = np.concatenate([_best_of(history.study, trials) for trials in (history.records, *revised)])
    return WarmStart(domain.genome.encode(np.unique(x, axis=0)), is_resumed=True)


def restart(history: History, domain: Domain) -> WarmStart:
    """For a study that has taken in a load case. It goes by the trials alone, and not by where runs have stopped."""
    study, trials = history.study, Trials.joined([part[part.states == COMPLETE] for part in history.generations()])
    genes = domain.genome.encode(np.unique(_best_of(study, records_of(study, trials)), axis=0))
    return WarmStart(genes, tuple(_discrepancies(history.store, history.entry, study, study, domain)), is_resumed=True)


def named_start(store: Store, study: Study, domain: Domain) -> WarmStart:
    rng = np.random.default_rng(study.table.search.seed)
    genes: list[Array] = []
    discrepancies: list[Discrepancies] = []
    for place, given in enumerate(study.table.search.start or (), 1):
        if not isinstance(given, str):
            genes += _reported(f"design {place}", [fitted(study, domain, given, rng)])
        elif entry := store.find(given):
            earlier = reopened(store.document(entry) | {"name": entry.name})
            records = Trials.joined([part.with_columns(earlier.value_names) for part in store.records(entry)])
            designs = [parameters(earlier.space, x) for x in _best_of(earlier, records)]
            genes += _reported(f"'{given}'", [fitted(study, domain, design, rng) for design in designs])
            discrepancies += _discrepancies(store, entry, earlier, study, domain)
        else:
            _log.warning("search.start: '%s' is left out: it is no longer stored", given)
    return WarmStart(np.array(genes).reshape(-1, len(study.space)), tuple(discrepancies))


def _best_of(study: Study, records: Trials) -> Array:
    """Rows of values: the best design or some of the front, then those that led just before."""
    if not len(records):
        return np.zeros((0, len(study.space)))
    leading = Archive(study, records).current
    leading = leading[pareto.spread_out(objectives(study, leading), _FROM_A_FRONT)]
    former = records[~np.isin(records.numbers, leading.numbers)][-_FORMER_INCUMBENTS:]
    return np.concatenate([leading.x, former.x])


def _reported(source: str, designs: Sequence[Fitted]) -> list[Array]:
    """The genes of those that can be used. The user hears of the first that did not fit."""
    usable = [design.genes for design in designs if design.genes is not None]
    changes = next((design.changes for design in designs if design.changes), [])
    if changes or not usable:
        shown = "; ".join(changes[:_CHANGES_SHOWN]) or "it has no solved trial"
        more = f"; and {len(changes) - _CHANGES_SHOWN} more" if len(changes) > _CHANGES_SHOWN else ""
        _log.warning("search.start: %s is %s: %s%s", source, "repaired" if usable else "left out", shown, more)
    return usable


def _discrepancies(store: Store, entry: Entry, earlier: Study, study: Study, domain: Domain) -> list[Discrepancies]:
    """The low-fidelity model's errors in the earlier study, if it had the same variables and estimates."""
    state, scorer = usable_state(store.checkpoint(entry), MultiFidelitySearch.name), Scorer(study)
    if study.effort != "shell" or not state:
        return []
    before = [_subject(column) for column in Scorer(earlier).columns]
    wanted = [_subject(column) for column in scorer.columns if not column.is_exact]
    kinds = [[(variable.name, variable.labels) for variable in each.space.variables] for each in (earlier, study)]
    if kinds[0] != kinds[1] or not set(wanted) <= set(before):
        return []
    solved = from_arrays(Progress, state, "progress").solved
    solved, places = solved[solved.is_usable], [before.index(subject) for subject in wanted]
    errors, is_bound = (np.zeros((len(solved), len(scorer.columns)), dtype=kind) for kind in (float, bool))
    errors[:, ~scorer.is_exact] = (solved.designs.estimates - solved.scores)[:, places]
    is_bound[:, ~scorer.is_exact] = solved.is_bound[:, places]
    x = Genome(earlier.space).decode(solved.designs.genes)
    genes, fits = np.clip(domain.genome.encode(x), 0, domain.genome.top), domain.genome.contains(x).all(axis=1)
    for stack in domain.stacks:
        fits &= stack.wrong(genes[:, stack.columns].astype(int)) == 0
    return [(genes[fits], errors[fits], is_bound[fits])]


def _subject(column: Column) -> tuple[str, str]:
    """What a column estimates. A load and its factor have the same error."""
    return column.piece or column.response, column.branch
