"""A study's variables as Optuna's parameters."""

from typing import Any

import numpy as np
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
    distribution_to_json,
)

from ...db.optuna_tables import Columns
from ...db.trials import Trials
from ...models.batch import Array
from ...studyfile.design_space.variables import Space, Variable
from ...studyfile.schema.values import Choices
from ...studyfile.study import Study
from ..evaluation.scores import constraints, objectives


def distributions(space: Space) -> dict[str, BaseDistribution]:
    return {variable.name: _distribution(variable) for variable in space.variables}


def parameters(space: Space, x: Array) -> dict[str, Any]:
    """One design as a trial's `params`."""
    given = zip(space.variables, x.tolist(), strict=True)
    return {variable.name: int(value) if variable.is_numbered else variable.plain(value) for variable, value in given}


def design(space: Space, params: dict[str, Any]) -> Array:
    """The inverse of `parameters`."""
    given = ((variable, params[variable.name]) for variable in space.variables)
    return np.array(
        [variable.labels.index(value) if isinstance(value, str) else value for variable, value in given], dtype=float
    )


def columns(study: Study, trials: Trials) -> Columns:
    internal = {
        variable.name: (
            distribution_to_json(_distribution(variable)),
            variable.index(values).astype(float) if isinstance(variable.source, Choices) else values,
        )
        for variable, values in zip(study.space.variables, trials.x.T, strict=True)
    }
    return Columns(internal, objectives(study, trials), constraints(study, trials))


def _distribution(variable: Variable) -> BaseDistribution:
    source = variable.source
    if variable.is_numbered:
        return IntDistribution(0, variable.count - 1)
    if isinstance(source, Choices):
        return CategoricalDistribution(variable.labels or tuple(map(float, source.options)))
    if variable.whole:
        return IntDistribution(int(source.low), int(source.high))
    return FloatDistribution(
        float(source.low), float(source.high), log=source.log, step=source.step and float(source.step)
    )
