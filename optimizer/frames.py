"""Trials as pandas frames, in SI."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .db.store import Address
from .db.trials import FAIL, STATES, Trials
from .models.batch import Array
from .models.layup import Ply, format_layup
from .search.design_space.fingerprints import hashed
from .search.evaluation.scores import shortfall
from .stored import Stored, opened
from .studyfile.design_space.variables import Rows
from .studyfile.study import Study


def results(name: str | Study, db: Address = None, *, optimal: bool = False) -> pd.DataFrame:
    """Reads the trials of a stored study.

    Parameters
    ----------
    name : str or Study
        The study, its name or its file.
    db : str or path, optional
        The database's URL or file.
    optimal : bool
        Whether to give only the best trial, or the front.

    Returns
    -------
    pandas.DataFrame
        A row for each trial, with its state, its free values and its responses, in SI.

    Raises
    ------
    InputError
        If no study is stored under that name.
    StoreError
        If the database cannot be read.

    Examples
    --------
    >>> import critload
    >>> _ = critload.run("graded-column", "columns.db", trials=50)
    >>> len(critload.results("graded-column", "columns.db"))
    50
    """
    with opened(name, db) as stored:
        if optimal:
            leading = stored.archive.current[: None if stored.archive.feasible else 0]
            return trial_frame(stored, leading).assign(outdated=False)
        return trial_frame(stored, Trials.joined(list(stored.history.generations())))


def trial_frames(stored: Stored) -> Iterator[pd.DataFrame]:
    """A generation at a time; one empty frame if there is none."""
    if not stored.entry.trials:
        yield trial_frame(stored, Trials.joined([]))
    for trials in stored.history.generations():
        yield trial_frame(stored, trials)


def trial_frame(stored: Stored, trials: Trials) -> pd.DataFrame:
    study, archive, revision = stored.study, stored.archive, stored.history.revision
    if not len(trials):
        empty = np.zeros(0, dtype=int)
        trials = Trials(np.zeros((0, len(study.space))), np.zeros((0, len(study.value_names))), empty, empty, empty)
    failures = trials.numbers[trials.states == FAIL].tolist()
    errors = stored.store.notes(stored.entry, "error", failures if len(failures) < 5000 else None) if failures else {}
    shown = dict.fromkeys([*study.responses, "critical_load", "load_factor", "mass", *study.own_responses])
    columns: dict[str, Any] = {
        "number": trials.numbers,
        "state": pd.Categorical.from_codes(trials.states, pd.Index([state.lower() for state in STATES])),
        "feasible": shortfall(study, trials) == 0,
        "optimal": np.isin(trials.numbers, archive.current.numbers) & archive.feasible,
        **{name: trials.values[:, study.value_names.index(name)] for name in shown},
        **design_columns(study, trials.x),
        "error": pd.Series(trials.numbers).map(errors).astype(object).fillna("").astype(str),
        "outdated": trials.numbers <= (revision.last if revision else -1),
    }
    return pd.DataFrame(columns)


def json_rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """With None for NaN and infinity, which JSON lacks."""
    return list(json.loads(json.dumps(frame.to_dict("records")), parse_constant=lambda _: None))


def design_columns(study: Study, x: Array) -> dict[str, Any]:
    """A column for each variable, and each free stack in lay-up notation."""
    columns: dict[str, Any] = {}
    for stack in (stack for stack in study.stacks if not stack.template.is_fixed):
        plies, counts = stack.choices(Rows(study.space, x))
        _, first, which = np.unique(hashed(np.c_[plies, counts]), return_index=True, return_inverse=True)
        names = stack.materials
        stacks = zip(*(part.tolist() for part in stack.fill(plies[first], counts[first])), strict=True)
        texts = [
            format_layup(
                [
                    Ply(a, name, name in stack.sheet_names)
                    for a, name, there in zip(angles, names, present, strict=True)
                    if there
                ]
            )
            for angles, present in stacks
        ]
        columns[f"{stack.owner}.layup"] = pd.Categorical(texts).take(which)
    for variable, values in zip(study.space.variables, x.T, strict=True):
        if variable.labels:
            columns[variable.name] = pd.Categorical.from_codes(values.astype(int), pd.Index(variable.labels))
        else:
            columns[variable.name] = np.rint(values).astype(int) if variable.whole else values
    return columns
