"""A study file, read and checked: its variables, and the designs that they stand for."""

from collections.abc import Iterator
from functools import cache
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ..models.batch import Array
from ..models.design import Design, Settings
from ..models.errors import InputError
from ..models.materials import Material
from ..models.responses import Responses
from ..models.theories import Effort
from ..models.walls import Wall
from . import aims
from .loads import build_loads
from .materials import Materials
from .members import build_member, completed_member
from .reader import read_table
from .schema import key_of, leaves
from .text import Document, parse_document, read_text, suggestion
from .values import Choices, Range, possible
from .variables import Rows, Space, Variable
from .walls import read_walls

MAX_NAME = 200


class Study:
    """A member, its loads, and what may vary. `critload.load` makes one."""

    def __init__(self, document: Document, default_name: str = "study") -> None:
        table = read_table(document)
        self._materials = Materials(table.materials)
        member = completed_member(table)
        self.walls = read_walls(table, self._materials)
        self.name: str = table.name or default_name
        if len(self.name) > MAX_NAME or not self.name.isprintable() or not self.name.strip("."):
            raise InputError("name", f"must be printable text of at most {MAX_NAME} characters, not only dots")
        self.theory: Any = table.theory or ("beam" if any(possible(member.nonlocal_mu)) else "plates")
        settled = {"name": self.name, "theory": self.theory, "member": member, "limits": aims.parsed_limits(table)}
        self.table = table.model_copy(update=settled | {"materials": dict(sorted(self._materials.tables.items()))})
        self.goals, self.limits = aims.read_goals(table), aims.limits_of(self.table)
        self.units = aims.display_units(self.table)
        self.stacks = list(dict.fromkeys(layup.stack for plan in self.walls.values() for layup in plan.layups.values()))
        self.space = Space(self._variables())
        self.samples = self._samples()

    def __repr__(self) -> str:
        return f"Study({self.name!r}, theory={self.theory!r}, variables={len(self.space)})"

    @property
    def responses(self) -> list[str]:
        """Those that the goals and limits name."""
        return list(dict.fromkeys([goal.response for goal in self.goals] + [limit.response for limit in self.limits]))

    @property
    def effort(self) -> Effort:
        """That of the slowest solver that it uses."""
        efforts = (solver.effort for sample in self.samples for solver in sample.solvers.values())
        return max(efforts, key=get_args(Effort).index)

    def design(self, rows: Rows) -> Design:
        table = self.table
        member = build_member(table.member, table.brace, self.build_walls(rows), rows)
        loads = build_loads(table.load, rows(table.member.supports) == "cantilever", rows)
        criterion: Any = table.failure.criterion or "tsai-wu"
        settings = Settings(**dict(table.solver), criterion=criterion, safety_factor=table.failure.safety_factor)
        return Design(member, loads, self.theory, settings=settings)

    def build_walls(self, rows: Rows) -> dict[str, Wall]:
        @cache
        def named(name: str) -> Material:
            return self._materials.build(self._materials.find(name, ""), rows)

        return {name: plan.build(rows, lambda leaf: named(rows(leaf))) for name, plan in self.walls.items()}

    def fiber(self, wall: str, rows: Rows) -> str | None:
        """The material of a laminate's plies that name none, spelled as it was defined."""
        name = rows(self.walls[wall].layup(rows).keys.get("fiber"))
        return None if name is None else self._materials.find(name, "")

    def one(self, x: Array) -> Rows:
        """The single design x (variables,)."""
        return Rows(self.space, np.asarray(x, dtype=float)[None])

    def _variables(self) -> Iterator[Variable]:
        for path, leaf in leaves(self.table):
            if isinstance(leaf, Range | Choices) and path[-1] != "angles":
                has_words = any(isinstance(value, str) for value in possible(leaf))
                yield Variable(key_of(path), leaf, structural=has_words and path[-1] != "layup")
        for stack in self.stacks:
            yield from (*stack.counts, *stack.plies)

    def _samples(self) -> list[Responses]:
        """Builds a few designs, so that a study which cannot be built is refused at once."""
        found, errors = [], []
        for x in np.unique(self.space.samples(), axis=0) if len(self.space) else np.zeros((1, 0)):
            try:
                found.append(Responses(self.design(self.one(x))))
            except InputError as error:
                # Ranges of positions may overlap, and a load may pass through zero: such a trial fails alone.
                if not error.key.endswith(("_at", ".stations", "load")):
                    raise
                errors.append(error)
        if not found:
            raise errors[0]
        self._check_responses(found)
        return found

    def _check_responses(self, samples: list[Responses]) -> None:
        for response in self.responses:
            key = f"limits.{response}" if response in self.table.limits else "goal"
            if response == "deflection" and self.table.member.section == "plate":
                raise InputError(key, "a plate under edge loads has no deflection; remove it")
            walls = [wall for sample in samples for wall in sample.design.member.walls.values()]
            for material in (layer.material for wall in walls for layer in wall.layers()):
                if response == "cost" and material.cost is None:
                    raise InputError(
                        f"materials.{material.name}.cost", "is missing, and cost needs it; give the price per kg"
                    )
                if response in ("failure_load", "capacity") and not material.has_strength:
                    raise InputError(
                        f"materials.{material.name}",
                        f"has no strength, and {response} needs one; give yield_strength for a metal, "
                        "and Xt, Xc, Yt, Yc and S or strain_limits for a ply",
                    )


Source = Study | Document | str | PathLike[str]


def load(source: Source) -> Study:
    """A study from a TOML or JSON file, a ready study's name, or a dict of the file's shape."""
    if isinstance(source, Study):
        return source
    if isinstance(source, dict):
        return Study(source)
    return Study(read_document(source), Path(source).stem)


def read_document(source: str | PathLike[str]) -> Document:
    path = Path(source)
    if str(source) in ready_studies() and not path.is_file():
        return parse_document(ready_studies()[str(source)])
    if not path.suffix and not path.exists():
        raise InputError(
            "", f"'{source}' is neither a file nor a ready study; {suggestion(str(source), ready_studies())}"
        )
    return parse_document(read_text(path))


@cache
def ready_studies() -> dict[str, str]:
    """The text of each, by name."""
    files = sorted(resources.files("critload.studies").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in files if file.name.endswith(".toml")}
