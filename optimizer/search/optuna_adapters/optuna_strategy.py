"""Any Optuna sampler as a strategy, through Optuna's ask-and-tell interface on a study in memory."""

import warnings
from _thread import LockType
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy

import numpy as np
import optuna
from optuna.samplers import BaseSampler, CmaEsSampler, NSGAIISampler, RandomSampler, TPESampler
from optuna.study import StudyDirection
from optuna.trial import TrialState

from ...db.trials import COMPLETE, PRUNED, Trials
from ...models.batch import Array
from ...models.errors import InputError
from ...studyfile.study import Study
from ..algorithms.strategy import Strategy, WarmStart
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..evaluation.scores import constraints, logarithmic_goals, objectives, shortfall
from .distributions import design, distributions, parameters

_PENALTY = 10  # on the share by which limits are missed; well above any real trade against the goal
# TPE learns from each trial, and the others want their usual populations.
_GENERATION, _OTHER_GENERATION = {"tpe": 8, "nsga2": 50, "cmaes": 16, "random": 128}, 8


class _Memory(optuna.Study):
    """An exhaustive sampler calls `stop` at its end, which Optuna's own study allows only within `optimize`."""

    is_exhausted = False

    def stop(self) -> None:
        self.is_exhausted = True


class OptunaSearch(Strategy):
    """Runs a copy of the user's `sampler`, or else the one that `search.sampler` names.

    No state is stored. On resuming, the sampler is asked once for each stored trial, which brings a seeded one back to
    where it was, and is told the stored design and its result, whatever it has asked for. `tpe` and `random` depend on
    the trials alone, so they are seeded afresh for each generation, which is quicker.
    """

    name = "stock"

    def __init__(self, study: Study, domain: Domain, sampler: BaseSampler | None = None) -> None:
        super().__init__(study, domain)
        self._kind = study.table.search.sampler if sampler is None else None
        self._size = _GENERATION[self._kind] if self._kind else _generation_size(study, sampler)
        self._distributions, self._storage = distributions(study.space), optuna.storages.InMemoryStorage()
        self._asked: list[optuna.Trial] = []
        self._starts = np.zeros((0, len(study.space)))
        with _quiet():
            directions = [StudyDirection.MAXIMIZE if goal.maximize else StudyDirection.MINIMIZE for goal in study.goals]
            name = optuna.create_study(storage=self._storage, directions=directions).study_name
            own = RandomSampler() if self._kind == "tpe" else self._named(0) if sampler is None else _copy_of(sampler)
            self._memory = _Memory(name, self._storage, own)
        numeric = len(domain.genome.real) + len(domain.genome.stepped)
        if isinstance(own, CmaEsSampler) and (len(study.goals) > 1 or numeric < 2):
            key = "search.sampler" if self._kind else "sampler"
            raise InputError(key, 'cmaes needs one goal and two numeric ranges or more; use "auto"')

    def begin(self, start: WarmStart) -> None:
        self._starts = self.domain.genome.decode(start.genes[: 0 if start.is_resumed else self._size])

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials | None:
        if self._memory.is_exhausted:
            return None
        with _quiet():
            if self._kind in ("tpe", "random"):
                self._memory.sampler = self._named(done)
            x = np.array([design(self.study.space, trial.params) for trial in self._pending()])
            x[: len(self._starts)], self._starts = self._starts, self._starts[:0]
            self._require_within_ranges(x)
            trials = evaluator(x).trials(x, self.domain.fingerprints(x))
            self._tell(trials)
        return trials

    def remember(self, trials: Trials) -> None:
        if len(trials) and self._kind != "random":
            with _quiet():
                self._tell(trials[trials.states != PRUNED])

    def _pending(self) -> list[optuna.Trial]:
        """The trials that have been asked for and not yet told; a new generation if there is none."""
        self._asked = self._asked or [self._memory.ask(self._distributions) for _ in range(self._size)]
        return self._asked

    def _require_within_ranges(self, x: Array) -> None:
        for row, column in np.argwhere(~self.domain.genome.contains(x))[:1]:
            name, problem = self.study.space.variables[column].name, "which the study does not allow"
            raise InputError("sampler", f"it proposed {name} = {x[row, column]:g}, {problem}; give its values in SI")

    def _tell(self, trials: Trials) -> None:
        missed, values = constraints(self.study, trials), objectives(self.study, trials)
        if isinstance(self._memory.sampler, CmaEsSampler):
            # CMA-ES ignores constraints, so it is told a penalized value. The stored one is the true one.
            penalty = _PENALTY * np.nan_to_num(shortfall(self.study, trials), posinf=0)[:, None]
            sign = -1 if self.study.goals[0].maximize else 1
            missed, values = {}, sign * (logarithmic_goals(self.study, trials) + penalty)
        for row, x in enumerate(trials.x):
            trial = self._pending().pop(0)
            asked = trial.params
            for name, value in parameters(self.study.space, x).items():
                if value != asked[name]:
                    # In a storage that holds one study, a trial's number is its id.
                    kind = self._distributions[name]
                    self._storage.set_trial_param(trial.number, name, kind.to_internal_repr(value), kind)
            if trials.states[row] != COMPLETE:
                self._memory.tell(trial, state=TrialState.FAIL)
                continue
            for name, found in missed.items():
                trial.set_constraint(name, float(found[row]))
            self._memory.tell(trial, values[row].tolist())

    def _named(self, done: int) -> BaseSampler:
        seed = int(np.random.SeedSequence([self.study.table.search.seed, done]).generate_state(1)[0] >> 1)
        match self._kind:
            case "tpe":
                return TPESampler(seed=seed, constant_liar=True)
            case "nsga2":
                return NSGAIISampler(seed=seed, population_size=self._size)
            case "cmaes":
                return CmaEsSampler(seed=seed, popsize=self._size, warn_independent_sampling=False)
        return RandomSampler(seed=seed)


def _generation_size(study: Study, sampler: BaseSampler | None) -> int:
    if "solves" in study.table.search.given():
        return study.table.search.solves
    return getattr(sampler, "population_size", None) or _OTHER_GENERATION


def _copy_of(sampler: BaseSampler) -> BaseSampler:
    """So that the same object can be given again to resume. One that cannot be copied is used as it is."""
    if not isinstance(sampler, BaseSampler):
        raise InputError("sampler", "must be a sampler object, such as optuna.samplers.TPESampler(seed=1)")
    with suppress(TypeError):
        # Some of Optuna's samplers hold a lock, which cannot be copied and may be shared.
        return deepcopy(sampler, {id(part): part for part in vars(sampler).values() if isinstance(part, LockType)})
    return sampler


@contextmanager
def _quiet() -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(level)
