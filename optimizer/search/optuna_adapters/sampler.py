"""critload's sampler and solvers, for anyone's own Optuna study."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ...db.trials import COMPLETE
from ...models.batch import Array
from ...studyfile.design_space.variables import Space, Variable
from ...studyfile.quantities.units import Quantity
from ...studyfile.schema.values import Choices, Range
from ...studyfile.study import Source, load
from ..algorithms.genetic import generation_size
from ..algorithms.population import Evolution, Proposal
from ..design_space.domain import Domain
from ..evaluation.measurements import measure
from ..evaluation.scores import LIMIT, Layout, constraints, objectives
from .distributions import design, distributions, parameters


def objective(source: Source) -> Callable[[optuna.Trial], float | list[float]]:
    """Makes a study into a function for `optuna.Study.optimize`.

    Parameters
    ----------
    source : Study, dict, path or str
        The study: anything that `load` takes.

    Returns
    -------
    callable
        Of an Optuna trial. It returns the goals in SI, those to minimize first, and sets each limit as a constraint.
        A design that cannot be solved fails its trial, and has the reason as its user attribute "error".

    Raises
    ------
    InputError
        If the study is wrong.

    Examples
    --------
    >>> import critload, optuna
    >>> search = optuna.create_study(direction="maximize")
    >>> search.optimize(critload.objective("fml-layup"), n_trials=5)
    >>> all(trial.value > 0 for trial in search.trials)
    True
    """
    study = load(source)
    space = distributions(study.space)

    def evaluate(trial: optuna.Trial) -> float | list[float]:
        x = design(study.space, {name: _suggest(trial, name, kind) for name, kind in space.items()})[None]
        found = measure(study, x).trials(x, np.zeros(1))
        if found.states[0] != COMPLETE:
            # Optuna fails a trial that returns NaN, and goes on.
            trial.set_user_attr("error", found.notes[0]["error"])
        else:
            for name, missed in constraints(study, found).items():
                trial.set_constraint(name, float(missed[0]))
        values: list[float] = objectives(study, found)[0].tolist()
        return values[0] if len(values) == 1 else values

    return evaluate


class Sampler(optuna.samplers.BaseSampler):
    """The default search as an Optuna sampler. It works on any objective.

    Parameters
    ----------
    study : Study, dict, path or str, optional
        The critload study that is searched, so that the sampler knows its lay-ups and their rules.
    seed : int, optional
        Makes the search repeatable.

    Raises
    ------
    InputError
        If the study is wrong.

    Examples
    --------
    >>> import critload, optuna
    >>> search = optuna.create_study(sampler=critload.Sampler(seed=1))
    >>> search.optimize(lambda trial: trial.suggest_float("x", -1, 1) ** 2, n_trials=60)
    >>> search.best_value < 0.01
    True
    """

    def __init__(self, study: Source | None = None, *, seed: int | None = None) -> None:
        self._study = None if study is None else load(study)
        self._seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
        self._random = optuna.samplers.RandomSampler(seed)
        self._lock = threading.Lock()
        self._search: _Search | None = None

    def infer_relative_search_space(self, study: optuna.Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        if self._search is not None:
            return self._search.distributions
        if self._study is not None:
            return distributions(self._study.space)
        found = optuna.search_space.intersection_search_space(study.get_trials(deepcopy=False))
        return {name: kind for name, kind in found.items() if not kind.single()}

    def sample_relative(
        self, study: optuna.Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            if self._search is None:
                space = self._study.space if self._study else Space(map(_variable, search_space.items()))
                self._search = _Search(space, Domain.of(self._study) if self._study else Domain(space), search_space)
            return self._search.next(study, trial.number, np.random.default_rng([self._seed, trial.number]))

    def sample_independent(
        self, study: optuna.Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        return self._random.sample_independent(study, trial, param_name, param_distribution)


class _Search:
    """Hands out a generation a trial at a time, and reads the results when it has run out."""

    def __init__(self, space: Space, domain: Domain, kinds: dict[str, BaseDistribution]) -> None:
        self.space, self.domain, self.distributions = space, domain, kinds
        self.evolution: Evolution | None = None
        self.proposal: Proposal | None = None
        self.numbers: list[int] = []
        self.limits: list[str] = []
        self._scale = np.ones(1)

    def next(self, study: optuna.Study, number: int, rng: np.random.Generator) -> dict[str, Any]:
        if self.proposal is None or len(self.numbers) == len(self.proposal.x):
            self._learn(study)
            fresh = Evolution(self.domain, Layout(np.zeros(1, dtype=int), (0,)))
            self.proposal, self.numbers = (self.evolution or fresh).ask(generation_size(0), rng), []
        if not len(self.proposal.x):
            return self._parameters(self.domain.genome.decode(self.domain.random(1, rng))[0])
        self.numbers.append(number)
        return self._parameters(self.proposal.x[len(self.numbers) - 1])

    def _learn(self, study: optuna.Study) -> None:
        trials = study.get_trials(deepcopy=False)
        if self.evolution is not None and self.proposal is not None:
            self.evolution.tell(self.proposal, self._scores(study, [trials[number] for number in self.numbers]))
            self.evolution.restart_if_stagnant(len(self.numbers))
            return
        done = [t for t in trials if t.state == TrialState.COMPLETE and t.params.keys() >= self.distributions.keys()]
        if not done:
            return
        self.limits = sorted({name for trial in done for name in trial.constraints})
        owners = np.r_[np.arange(len(study.directions)), np.full(len(self.limits), LIMIT)]
        self.evolution = Evolution(self.domain, Layout(owners, (0,) * len(study.directions)))
        self._scale = np.median(np.abs([trial.values for trial in done]), axis=0) + 1e-300
        x = np.array([self._design(trial.params) for trial in done])
        self.domain.claim(x, len(x))
        self.evolution.admit(self.domain.genome.encode(x), self._scores(study, done))

    def _scores(self, study: optuna.Study, trials: Sequence[FrozenTrial]) -> Array:
        """Values may have any size and sign, so they are scaled by the first ones and compressed."""
        signs = np.array([1 if direction == StudyDirection.MINIMIZE else -1 for direction in study.directions])
        scores = np.full((len(trials), len(signs) + len(self.limits)), np.nan)
        for row, trial in enumerate(trials):
            if trial.state == TrialState.COMPLETE:
                missed = [trial.constraints.get(name, 0.0) for name in self.limits]
                scores[row] = np.arcsinh(np.r_[signs * trial.values / self._scale, missed])
        return np.asarray(np.clip(scores, -200, 200))

    def _parameters(self, x: Array) -> dict[str, Any]:
        found = parameters(self.space, x)
        for variable, value in zip(self.space.variables, x.tolist(), strict=True):
            if variable.labels:
                found[variable.name] = self.distributions[variable.name].to_external_repr(value)
        return found

    def _design(self, params: dict[str, Any]) -> Array:
        given = ((v, self.distributions[v.name], params[v.name]) for v in self.space.variables)
        return np.array([kind.to_internal_repr(value) if v.labels else value for v, kind, value in given], dtype=float)


def _variable(parameter: tuple[str, BaseDistribution]) -> Variable:
    name, kind = parameter
    if isinstance(kind, FloatDistribution | IntDistribution):
        low, high = (float.__new__(Quantity, bound) for bound in (kind.low, kind.high))
        step = None if kind.step is None else Quantity(kind.step)
        return Variable(name, Range(low, high, step, kind.log), whole=isinstance(kind, IntDistribution))
    assert isinstance(kind, CategoricalDistribution)
    return Variable(name, Choices(tuple(map(repr, kind.choices))))


def _suggest(trial: optuna.Trial, name: str, kind: BaseDistribution) -> Any:
    if isinstance(kind, FloatDistribution):
        return trial.suggest_float(name, kind.low, kind.high, step=kind.step, log=kind.log)
    if isinstance(kind, IntDistribution):
        return trial.suggest_int(name, kind.low, kind.high)
    assert isinstance(kind, CategoricalDistribution)
    return trial.suggest_categorical(name, kind.choices)
