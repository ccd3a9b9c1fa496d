"""Optuna's own samplers, driving the same batched solvers through a study in memory."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import optuna
from optuna.study import StudyDirection
from optuna.trial import TrialState

from ...db.trials import COMPLETE, Trials
from ...models.batch import Array
from ...models.errors import InputError
from ...studyfile.study import Study
from ..algorithms.strategy import Start, Strategy
from ..design_space.domain import Domain
from ..evaluation.evaluator import Evaluator
from ..evaluation.scores import constraints, logarithm, objectives, shortfall
from .distributions import design, distributions, parameters

_PENALTY = 10  # on the share by which limits are missed; well above any real trade against the goal
# TPE learns from each trial, and the others want their usual populations.
_GENERATION = {"tpe": 8, "nsga2": 50, "cmaes": 16, "random": 128}


class Stock(Strategy):
    """Only its `starts` are stored: a resumed one is asked and told its whole history again.

    TPE and random sampling need only the trials, so they are seeded afresh for each generation instead.
    """

    name = "stock"

    def __init__(self, study: Study, domain: Domain) -> None:
        super().__init__(study, domain)
        self.kind, self.size = study.table.search.sampler, _GENERATION[study.table.search.sampler]
        if self.kind == "cmaes" and (len(study.goals) > 1 or len(domain.genome.real) + len(domain.genome.stepped) < 2):
            raise InputError("search.sampler", 'cmaes needs one goal and two numeric ranges or more; use "auto"')
        self.distributions = distributions(study.space)
        self.asked: list[optuna.Trial] = []
        self.starts, self._has_begun = np.zeros((0, len(study.space))), False
        with _quiet():
            directions = [StudyDirection.MAXIMIZE if goal.maximize else StudyDirection.MINIMIZE for goal in study.goals]
            self.memory = optuna.create_study(directions=directions, sampler=self._sampler(0))

    def begin(self, start: Start) -> None:
        if not self._has_begun:
            self.starts = self.domain.genome.decode(start.genes[: self.size])

    def state(self) -> dict[str, Array]:
        return {"starts": self.starts}

    def restore(self, state: dict[str, Array]) -> None:
        self.starts = state["starts"]

    def generation(self, evaluator: Evaluator, rng: np.random.Generator, done: int) -> Trials:
        with _quiet():
            if self.kind in ("tpe", "random"):
                self.memory.sampler = self._sampler(done)
            self._ask()
            x = np.array([design(self.study.space, trial.params) for trial in self.asked])
            trials = evaluator(x).trials(x, self.domain.fingerprints(x))
            self._tell(trials)
        return trials

    def remember(self, trials: Trials) -> None:
        if self.kind in ("random", "tpe"):
            self._has_begun |= bool(len(trials))
        if self.kind == "random":
            return
        with _quiet():
            while len(trials):
                if self.kind == "tpe":
                    for x in trials.x:
                        self.memory.enqueue_trial(parameters(self.study.space, x))
                    self._ask(len(trials))
                elif not self.asked:
                    self._ask()
                told = len(self.asked)
                self._tell(trials[:told])
                trials = trials[told:]

    def _ask(self, count: int | None = None) -> None:
        for x in () if self._has_begun else self.starts:
            self.memory.enqueue_trial(parameters(self.study.space, x))
        self._has_begun = True
        self.asked = [self.memory.ask(self.distributions) for _ in range(count or self.size)]

    def _tell(self, trials: Trials) -> None:
        missed, values = {} if self.kind == "cmaes" else constraints(self.study, trials), self._values(trials)
        for row in range(len(trials)):
            trial = self.asked.pop(0)
            if trials.states[row] != COMPLETE:
                self.memory.tell(trial, state=TrialState.FAIL)
                continue
            for name, found in missed.items():
                trial.set_constraint(name, float(found[row]))
            self.memory.tell(trial, values[row].tolist())

    def _values(self, trials: Trials) -> Array:
        values = objectives(self.study, trials)
        if self.kind != "cmaes":
            return values
        # CMA-ES ignores constraints, so it is told a penalized value. The stored one is the true one.
        penalty = _PENALTY * np.nan_to_num(shortfall(self.study, trials), posinf=0)[:, None]
        return np.asarray(logarithm(values) + (-penalty if self.study.goals[0].maximize else penalty))

    def _sampler(self, done: int) -> optuna.samplers.BaseSampler:
        seed = int(np.random.SeedSequence([self.study.table.search.seed, done]).generate_state(1)[0] >> 1)
        match self.kind:
            case "tpe":
                return optuna.samplers.TPESampler(seed=seed, constant_liar=True)
            case "nsga2":
                return optuna.samplers.NSGAIISampler(seed=seed, population_size=self.size)
            case "cmaes":
                return optuna.samplers.CmaEsSampler(seed=seed, popsize=self.size, warn_independent_sampling=False)
        return optuna.samplers.RandomSampler(seed=seed)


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
