"""A study evaluated on a grid over all that it leaves free."""

import math

import numpy as np
import pandas as pd

from .analysis import describe, result_row
from .frames import design_columns
from .models.batch import Array
from .models.errors import InputError
from .studyfile.design_space.variables import Variable
from .studyfile.schema.values import Range
from .studyfile.study import Source, Study, load

MAX_POINTS = 100_000


def sweep(source: Source, *, points: int | None = None) -> pd.DataFrame:
    """Evaluates a study at every combination of its free values. Nothing is stored.

    Parameters
    ----------
    source : Study, dict, path or str
        The study: anything that `load` takes.
    points : int, optional
        How many values a continuous range takes. By default the file's `sweep.points`, or 11.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, with its free values and its responses in SI, or the reason why it has none.

    Raises
    ------
    InputError
        If the study is wrong, has nothing free, or gives a grid of over 100,000 designs.

    Examples
    --------
    >>> import critload
    >>> plate = {
    ...     "member": {"section": "plate", "length": "300 mm", "width": "200 mm"},
    ...     "walls": {"material": "al", "thickness": {"min": "1 mm", "max": "2 mm"}},
    ...     "load": [{"type": "in-plane", "nx": "10 kN/m"}],
    ... }
    >>> critload.sweep(plate, points=2)["mass"].round(3).tolist()
    [0.167, 0.334]
    """
    study = load(source)
    if not len(study.space):
        raise InputError("", "nothing in this file is free; give a value a range or choices to sweep over")
    points = study.table.sweep.points if points is None else points
    size = math.prod(variable.count or points for variable in study.space.variables)
    if points < 2 or size > MAX_POINTS:
        raise InputError(
            "sweep.points", f"gives a grid of {size:,}; use 2 or more a range, and at most {MAX_POINTS:,} in all"
        )
    axes = [_axis(variable, points) for variable in study.space.variables]
    x = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(size, -1)
    rows = [row for start in range(0, size, 256) for row in _rows(study, x[start : start + 256])]
    return pd.concat([pd.DataFrame(design_columns(study, x)), pd.DataFrame(rows)], axis=1)


def _axis(variable: Variable, points: int) -> Array:
    if variable.count:
        return variable.at(np.arange(variable.count))
    spacing = np.geomspace if isinstance(variable.source, Range) and variable.source.log else np.linspace
    return np.array([float(f"{value:.14g}") for value in spacing(*variable.bounds, points)])


def _rows(study: Study, x: Array) -> list[dict[str, object]]:
    try:
        return [result_row(analysis) for analysis in describe(study, x, brief=True)]
    except (InputError, ArithmeticError, np.linalg.LinAlgError) as error:
        if len(x) == 1:
            return [result_row(error)]
        return [row for half in np.array_split(x, 2) for row in _rows(study, half)]
