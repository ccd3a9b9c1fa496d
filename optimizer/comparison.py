"""Designs and studies side by side."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING

from .analysis import Analysis, origin
from .db.store import Address, Store
from .exporting.api import Subject, design_of
from .models.errors import InputError
from .stored import Outcome
from .studyfile.quantities.units import Quantity, Unit
from .studyfile.schema.document import key_of, leaves
from .studyfile.serialization.writer import fixed_document
from .studyfile.study import Study

if TYPE_CHECKING:
    import pandas as pd

Value = float | str | None
MAX_COMPARED = 32
_ROUNDING = 1e-9
_NOT_OF_THE_DESIGN = ("name", "units", "theory", "goal", "search", "sweep")


@dataclass(frozen=True)
class Comparison:
    """For each key, one value for each of `titles`: a Quantity, text, or None where a design has no such key.

    `results` are what the designs carry and weigh, and `inputs` what they are made of and loaded with.
    """

    titles: list[str]
    results: dict[str, list[Value]]
    inputs: dict[str, list[Value]]
    warnings: list[list[str]]

    @classmethod
    def of(cls, subjects: "list[Subject]", db: Address) -> "Comparison":
        if not 2 <= len(subjects) <= MAX_COMPARED:
            raise InputError("", f"give 2 to {MAX_COMPARED} designs or studies to compare")
        designs = [_design(subject, db) for subject in subjects]
        titles = _distinct([_title(subject, design) for subject, design in zip(subjects, designs, strict=True)])
        results, inputs = (_side_by_side(list(map(facts, designs))) for facts in (_results, _inputs))
        return cls(titles, results, inputs, [design.warnings for design in designs])

    @property
    def rows(self) -> dict[str, list[Value]]:
        return self.results | self.inputs

    @property
    def differing(self) -> list[str]:
        return [key for key, values in self.rows.items() if not all(_is_same(values[0], other) for other in values)]

    def cells(self, key: str) -> list[str]:
        """A number is shown in the unit of its own file, and with its change from the first where their units agree."""
        values = self.rows[key]
        first, cells = values[0], []
        for value in values:
            if not isinstance(value, float):
                cells.append(value or "-")
                continue
            unit = value.unit if isinstance(value, Quantity) else Unit()
            is_alike = isinstance(first, Quantity) and first and first.unit.label == unit.label
            change = 100 * (value / first - 1) if is_alike and isinstance(first, float) else 0
            cells.append(unit.show(value) + (f" ({change:+.2f} %)" if round(change, 2) else ""))
        return cells


def compare(*subjects: Subject, db: Address = None) -> "pd.DataFrame":
    """Sets designs side by side.

    Parameters
    ----------
    *subjects : Analysis, Outcome, Study, dict, path or str
        From 2 to 32 results, studies with no ranges, or stored studies or their names.
    db : str or path, optional
        The URL or file of the database that holds the stored studies.

    Returns
    -------
    pandas.DataFrame
        A column for each subject, and a row for each result and each key, in SI. The last column, `differs`, marks the
        rows in which they are not all the same.

    Raises
    ------
    InputError
        If there are too few or too many subjects, or one is wrong or is not stored.
    StoreError
        If the database cannot be read.

    Examples
    --------
    >>> import critload
    >>> best = critload.run("graded-column", "sqlite://", trials=50).best
    >>> shorter = best.to_study().replace({"member.length": "8 nm"})
    >>> bool(critload.compare(best, shorter).loc["member.length", "differs"])
    True
    """
    import pandas as pd

    found = Comparison.of(list(subjects), db)
    rows = {key: [float(v) if isinstance(v, float) else v for v in values] for key, values in found.rows.items()}
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="key"), found.titles, dtype=object)
    return frame.assign(differs=frame.index.isin(found.differing))


def _design(subject: Subject, db: Address) -> Analysis:
    """Text may be NAME@TRIAL, unless a study has that very name."""
    if isinstance(subject, str) and (match := re.fullmatch(r"(.+)@(\d{1,12})", subject)):
        with Store(db) as store:
            is_a_name = store.find(subject) is not None
        if not is_a_name:
            return design_of(match[1], int(match[2]), db)
    return design_of(subject, None, db)


def _title(subject: Subject, design: Analysis) -> str:
    if isinstance(subject, str | PurePath):
        return str(subject)
    return design.name if isinstance(subject, Outcome) or design.trial is None else f"{design.name}@{design.trial}"


def _distinct(titles: list[str]) -> list[str]:
    counts = Counter([*titles, "differs"])
    return [f"{title} ({place})" if counts[title] > 1 else title for place, title in enumerate(titles, 1)]


def _results(design: Analysis) -> dict[str, Value]:
    study, cases = origin(design)[0], design.governing_cases or {}
    units = {name: study.units_in(cases.get(name))[name] for name in study.response_table}
    found: dict[str, Value] = {name: getattr(design, name) for name in units}
    found = {name: Quantity(value, units[name]) if isinstance(value, float) else None for name, value in found.items()}
    found |= {"mode": design.mode, "case": design.case, "theory": design.theory}
    missed = [name for name, limit in design.limits.items() if not limit["met"]]
    found["limits"] = f"misses {', '.join(missed)}" if missed else "met" if design.limits else None
    return found | {"trial": None if design.trial is None else str(design.trial)}


def _inputs(design: Analysis) -> dict[str, Value]:
    """The keys of the file that `export` would write, and the goal that it was sought for."""
    study, x = origin(design)
    fixed = Study(fixed_document(study, x, design.name)).table
    found: dict[str, Value] = {
        key_of(path): leaf if isinstance(leaf, float | str) else str(leaf).lower()
        for path, leaf in leaves(fixed, defaults=True)
        if path[0] not in _NOT_OF_THE_DESIGN and path[-1] != "source"
    }
    goals = " and ".join(f"{'maximize' if goal.maximize else 'minimize'} {goal.response}" for goal in study.goals)
    return found | {"goal": None if design.trial is None else goals}


def _side_by_side(facts: list[dict[str, Value]]) -> dict[str, list[Value]]:
    keys = dict.fromkeys(key for own in facts for key, value in own.items() if value is not None)
    return {key: [own.get(key) for own in facts] for key in keys}


def _is_same(first: Value, second: Value) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_ROUNDING)
    return first == second
