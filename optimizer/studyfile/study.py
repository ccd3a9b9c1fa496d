"""Reads and checks a study file, and builds the designs that rows of its variables stand for."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache, partial
from importlib import resources
from itertools import filterfalse
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ..display import Displayed
from ..models.batch import Array
from ..models.checks.fit import fitting
from ..models.collapse.residual_stress import require_pattern
from ..models.design import Combination, Design
from ..models.errors import InputError, InputWarning, SuspectInputError, under
from ..models.materials import Material
from ..models.response_table import RESPONSES, Response, work_of
from ..models.theories import Effort
from ..models.walls import Wall
from . import objectives
from .builders.bays import build_bays, completed_bays, planned_bays
from .builders.loads import build_combination, build_loads
from .builders.materials import Materials
from .builders.members import build_member
from .builders.places import Places
from .builders.restraints import Restraints, build_restraints, check_stiffeners
from .builders.sections import completed_member, idle_walls, wall_names
from .builders.settings import build_settings
from .builders.wall_inheritance import WallReader
from .builders.walls import Plan, WallPlan
from .design_space.samples import built_samples, check_needs
from .design_space.stack import Stack
from .design_space.variables import Rows, Space, Variable
from .load_cases import case_warnings, checked_cases, study_reference
from .parsing.file_limits import MAX_BYTES_WITH_ROWS, as_json
from .parsing.key_paths import assign, path_of
from .parsing.reader import read_table, with_rows
from .parsing.spelling import suggestion
from .parsing.text import Document, parse_document, read_text
from .quantities.units import Unit
from .responses.design_numbers import check_names
from .responses.functions import FunctionName, with_functions
from .responses.own import PARTS_OF_A_DESIGN, Definitions, case_in, response_in
from .schema.document import key_of, leaves
from .schema.values import Choices, Range, possible
from .table_rows import MOST_ROWS_IN_FULL, check_rows, optional_rows
from .validation.input_warnings import input_warnings
from .validation.load_warnings import load_warnings
from .validation.size_limits import check_ceilings

MAX_NAME = 200
MAX_RESPONSES = 100


class Study(Displayed):
    """A member, its loads, and what may vary. `critload.load` makes one.

    Parameters
    ----------
    document : dict
        Of the study file's shape.
    default_name : str
        Its name, if the document gives none.

    Attributes
    ----------
    name : str
        That under which it is stored.
    theory : str
        "plates", "beam" or "published".
    warnings : list of str
        Where its input may not mean what it says.

    Raises
    ------
    InputError
        If the study is wrong.

    Examples
    --------
    >>> import critload
    >>> critload.load("light-girder").name
    'light-girder'
    """

    _is_stored = False

    def __init__(self, document: Document, default_name: str = "study") -> None:
        self._document = with_functions(as_json(document), partial(FunctionName.of, is_allowed=not self._is_stored))
        table = completed_bays(read_table(self._document))
        if len(table.responses) > MAX_RESPONSES:
            raise InputError("responses", f"takes at most {MAX_RESPONSES} entries")
        self._definitions = Definitions(table)
        table = objectives.with_known_names(table)
        if not self._is_stored:
            check_ceilings(table)
        self._materials = Materials(table.materials)
        member = completed_member(table)
        check_stiffeners(table.stiffener)
        walls = WallReader(table, self._materials)
        self.walls = planned_bays(table.bay, walls) if table.bay else walls.walls(wall_names(table), idle_walls(member))
        self.blends = walls.blender.blends
        self.stiffeners = [walls.separate(f"stiffener[{i}]", own) for i, own in enumerate(table.stiffener, 1)]
        walls.finish()
        self.name: str = table.name or default_name
        if len(self.name) > MAX_NAME or not self.name.isprintable() or not self.name.strip("."):
            raise InputError("name", f"must be printable text of at most {MAX_NAME} characters, not only dots")
        self.theory: Any = table.theory or ("beam" if any(possible(member.nonlocal_mu)) else "plates")
        self.cases = checked_cases(table)
        self.reference = study_reference(table, self.cases)
        settled = {"name": self.name, "theory": self.theory, "member": member}
        settled |= objectives.parsed_limits(table, self._definitions.tables, self.cases)
        self.table = table.model_copy(update=settled | {"materials": dict(sorted(self._materials.tables.items()))})
        self.goals, self.limits = objectives.read_goals(table, self.cases), objectives.limits_of(self.table)
        built_in = objectives.built_in_responses(self.cases, self._naming_keys)
        self.own_responses = self._definitions.responses(built_in, list(filter(None, self.cases)))
        self.response_table: dict[str, Response] = built_in | self.own_responses
        in_cases = {aim.response: (aim.quantity, aim.case) for aim in (*self.goals, *self.limits) if aim.case}
        for name, (quantity, case) in in_cases.items():
            self.response_table[name] = (RESPONSES | self.own_responses)[quantity].in_case(case)
        self.functions = self._definitions.functions
        self.value_names = (*self.response_table, "rules")
        self._units_by_dimension: dict[object, dict[str, Unit]] = {}
        self.units = objectives.display_units(self.table, self.reference)
        self.units |= {name: Unit(own.unit) for name, own in self.own_responses.items()}
        self.units |= {name: self.units_in(case)[quantity] for name, (quantity, case) in in_cases.items()}
        self.stacks = list(dict.fromkeys(layup.stack for part in self.parts for layup in part.layups.values()))
        self.space = Space(self._variables())
        self.warnings = self._heeded(self._warnings())
        self.optional_cases, self.first_cases = self._optional_cases()
        self._required_cases = list(filterfalse(set(self.optional_cases).__contains__, self.cases))
        self.samples = built_samples(self.space, self.under(self.first_cases)._sample)
        if table.case_table and not self._is_stored:
            check_rows(
                self.table, self.samples[0].design, partial(self.combination, rows=self.one(self.space.samples()[0]))
            )
        built = [(sample.design.member, sample.design.loads) for sample in self.samples]
        self.warnings += self._heeded(load_warnings(self.table, self._document, built))
        self._check_needs()
        check_names(self, (pair for pair in self._definitions.named() if pair[1][0] in PARTS_OF_A_DESIGN))

    def __repr__(self) -> str:
        return f"Study({self.name!r}, theory={self.theory!r}, variables={len(self.space)})"

    def to_dict(self) -> Document:
        """The study as it was given, in JSON's types. `critload.load` takes it.

        Returns
        -------
        dict

        Raises
        ------
        InputError
            Never for a study that has loaded.

        Examples
        --------
        >>> import critload
        >>> critload.load("graded-column").to_dict()["name"]
        'graded-column'
        """
        document: Document = as_json(self._document)
        assign(document, ("name",), self.name)
        return document

    def replace(self, changes: Mapping[str, Any]) -> "Study":
        """A new study with some keys changed.

        Parameters
        ----------
        changes : mapping
            Each dotted key with its value, as the file would give it. None removes a key.

        Returns
        -------
        Study

        Raises
        ------
        InputError
            If a key is unknown, or the changed study is wrong.

        Examples
        --------
        >>> import critload
        >>> critload.load("light-girder").replace({"member.length": "4 m"}).to_dict()["member"]["length"]
        '4 m'
        """
        document = self.to_dict()
        for key, value in as_json(changes).items():
            if not path_of(key):
                raise InputError("", 'a change needs a key, such as "member.length"')
            assign(document, path_of(key), value)
        return Study(with_rows(document, Path()), self.name)

    def with_params(self, params: Mapping[str, Any]) -> "Study":
        """The one design that a trial stands for, as a study with no ranges.

        Parameters
        ----------
        params : mapping
            An Optuna trial's `params`, or a result's `values`: each free value by its key, in SI. Other keys are
            passed over.

        Returns
        -------
        Study
            For `analyze`, `export` or `report`.

        Raises
        ------
        InputError
            If a free value is missing, or is none that the study allows.

        Examples
        --------
        >>> import critload
        >>> study = critload.load({
        ...     "units": "SI", "theory": "beam", "walls": {"material": "steel", "thickness": 0.005},
        ...     "member": {"length": 3, "depth": {"min": 0.1, "max": 0.3}, "width": 0.1}, "load": [{"type": "axial"}],
        ... })
        >>> critload.analyze(study.with_params({"member.depth": 0.2})).member["depth"]
        0.2
        """
        # The writer describes a Study.
        from .serialization.writer import fixed_document

        x = np.array([_value_of(variable, params) for variable in self.space.variables], dtype=float)
        return Study(fixed_document(self, x, self.name))

    def check_functions(self) -> None:
        """Imports the functions under [responses], so that one which is missing is refused before any work."""
        for name, function in self.functions.items():
            with under(f"responses.{name}.function"):
                _ = function.function

    @property
    def responses(self) -> list[str]:
        """Those that the goals and limits name."""
        return list(dict.fromkeys([goal.response for goal in self.goals] + [limit.response for limit in self.limits]))

    @property
    def work(self) -> set[str]:
        """What the goals, the limits and the study's formulas need beyond the buckling load."""
        return work_of(self.response_table[name] for name in (*self.responses, *self.own_responses))

    @property
    def has_long_table(self) -> bool:
        """Whether its load table has too many rows for second-order work that no goal or limit asks for."""
        return bool(self.table.case_table) and len(self.table.case_table.cases) > MOST_ROWS_IN_FULL

    def under(self, names: Iterable[str]) -> "Study":
        """The same study with only these of its `optional_cases`, and all of its other load cases."""
        if not self.optional_cases:
            return self
        part = copy(self)
        part.cases = {name: self.cases[name] for name in (*names, *self._required_cases)}
        return part

    def units_in(self, case: str | None) -> dict[str, Unit]:
        """The `units` of one load case, whose loads are sizes of its own first load that scales."""
        load = self.cases[case].reference if case in self.cases else None
        own, usual = (objectives.dimensions(each or self.reference)["critical_load"] for each in (load, None))
        if own != usual and own not in self._units_by_dimension:
            self._units_by_dimension[own] = objectives.display_units(self.table, load, is_of_a_case=True)
        return self.units | self._units_by_dimension[own] if own != usual else self.units

    @property
    def effort(self) -> Effort:
        """That of the slowest solver that it uses."""
        design = self.samples[0].design
        if "collapse" in self.work or (
            "strength" in self.work and (design.member.is_panel or design.softens_before_yield)
        ):
            # However quickly the buckling load is found, collapse and a plate's strength take a shell model.
            return "shell"
        efforts = (solver.effort for sample in self.samples for solver in sample.solvers.values())
        return max(efforts, key=get_args(Effort).index)

    @property
    def parts(self) -> list[WallPlan]:
        """Every wall that has no zones, every zone and every stiffener's wall, once each."""
        return list(dict.fromkeys(part for plan in (*self.walls.values(), *self.stiffeners) for part in plan.parts))

    def stacks_of(self, rows: Rows) -> list[Stack]:
        """Those that the first design has."""
        return list(dict.fromkeys(part.layup(rows).stack for part in self.parts if part.layups))

    def broken_rules(self, rows: Rows) -> Iterator[tuple[str, Array]]:
        """Each lay-up rule where it applies, as a message names it, and about how many plies break it, (n,)."""
        blended = {stack for blend in self.blends for stack in blend.stacks}
        for stack in self.stacks_of(rows):
            for rule, wrong in () if stack in blended else stack.violations(*stack.choices(rows)).items():
                yield f"{stack.owner}.rules.{rule}", wrong
        for blend in self.blends:
            yield from blend.broken(rows)

    def design(self, rows: Rows) -> Design:
        table, places, build = self.table, self.places(rows), self._wall_builder(rows)
        walls = {name: build(plan) for name, plan in self.walls.items()}
        if table.bay:
            return Design(*build_bays(table.bay, walls, rows), self.theory, settings=build_settings(table, rows))
        member = build_member(table.member, walls, self.restraints(rows, list(map(build, self.stiffeners))), places)
        is_cantilever = rows(table.member.supports) == "cantilever"
        loads, settings = build_loads(table.load, is_cantilever, places), build_settings(table, rows)
        if all(case.is_plain for case in self.cases.values()):
            return Design(member, loads, self.theory, settings=settings, case_names=tuple(self.cases))
        combinations = {name: self.combination(name, rows) for name in self.cases}
        return Design(member, loads, self.theory, settings=settings, combinations=combinations)

    def combination(self, name: str, rows: Rows) -> Combination:
        """One load case, which is built far sooner than a design with all the rows of a load table."""
        case, is_cantilever = self.cases[name], rows(self.table.member.supports) == "cantilever"
        return build_combination(name, case.loads, case.temperature, is_cantilever, self.places(rows))

    def places(self, rows: Rows) -> Places:
        member = self.table.member
        return Places(rows, None if member.stations else rows(member.length))

    def restraints(self, rows: Rows, stiffener_walls: Sequence[Wall]) -> Restraints:
        return build_restraints(self.table, stiffener_walls, self.places(rows))

    def build_walls(self, rows: Rows) -> dict[str, Wall]:
        build = self._wall_builder(rows)
        return {name: build(plan) for name, plan in self.walls.items()}

    def build_wall(self, plan: Plan, rows: Rows) -> Wall:
        return self._wall_builder(rows)(plan)

    def fiber(self, plan: WallPlan, rows: Rows) -> str | None:
        """The material of a laminate's plies that name none, spelled as it was defined."""
        name = rows(plan.layup(rows).keys.get("fiber"))
        return None if name is None else self._materials.find(name, "")

    def one(self, x: Array) -> Rows:
        """The single design x (variables,)."""
        return Rows(self.space, np.asarray(x, dtype=float)[None])

    def _optional_cases(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """A row that a limit or a formula names is always solved.

        So is every row if a goal or a limit calls a function, since nothing says which cases that reads.
        """
        in_all_cases = [goal.response for goal in self.goals] + [own.response for own in self.limits if not own.case]
        if any(self.own_responses[name].calls for name in in_all_cases if name in self.own_responses):
            return (), ()
        return optional_rows(self.table, {*self.table.cases, *(case_in(path) for _, path in self._definitions.named())})

    def _sample(self, x: Array) -> Design:
        design = self.design(self.one(x))
        return design if self._is_stored else fitting(design)

    def _wall_builder(self, rows: Rows) -> Callable[[Plan], Wall]:
        """It builds each material and each plan once."""

        @cache
        def named(name: str) -> Material:
            return self._materials.build(self._materials.find(name, ""), rows)

        return cache(lambda plan: plan.build(self.places(rows), lambda leaf: named(rows(leaf))))

    def _variables(self) -> Iterator[Variable]:
        for path, leaf in leaves(self.table):
            if isinstance(leaf, Range | Choices) and path[-1] != "angles":
                is_count = path[-1] == "count"
                has_words = any(isinstance(value, str) for value in possible(leaf)) and path[-1] != "layup"
                yield Variable(key_of(path), leaf, structural=has_words or is_count, whole=is_count)
        for stack in self.stacks:
            yield from (*stack.counts, *stack.plies)

    @property
    def _naming_keys(self) -> dict[str, str]:
        """Each response that the study names, with the key that names it."""
        keys = {str(path[0]): f"responses.{name}" for name, path in self._definitions.named() if len(path) == 1}
        return keys | {name: f"limits.{name}" if name in self.table.limits else "goal" for name in self.responses}

    def _check_needs(self) -> None:
        in_formulas = {response_in(path): f"responses.{name}" for name, path in self._definitions.named()}
        in_cases = {own.quantity: f"cases.{own.case}.limits.{own.quantity}" for own in self.limits if own.case}
        in_cases |= {goal.quantity: "goal" for goal in self.goals if goal.case}
        keys = {name: key for name, key in (in_formulas | in_cases | self._naming_keys).items() if name in RESPONSES}
        check_needs(keys, self.samples)
        for design in (sample.design for sample in self.samples):
            require_pattern(design.member, design.settings.imperfections.residual_stress)
        for require in filter(None, (RESPONSES[name].require for name in keys)):
            for sample in self.samples:
                require(sample.design)

    def _warnings(self) -> list[InputWarning]:
        warnings = input_warnings(self.table, self.parts, self._materials)
        warnings += [*case_warnings(self.table, self.cases), *objectives.span_warnings(self.table)]
        warnings += objectives.reference_load_warnings(self.table, self.cases, self._naming_keys)
        return warnings

    def _heeded(self, warnings: list[InputWarning]) -> list[str]:
        for warning in warnings:
            if warning.grave and not self._is_stored:
                raise SuspectInputError(warning.key, warning.problem)
        return [f"{warning.key}: {warning.problem}." for warning in warnings]


def _value_of(variable: Variable, params: Mapping[str, Any]) -> float:
    """Its entry in a row of free values."""
    if variable.name not in params:
        raise InputError(variable.name, "is free in this study, and missing from the params; give its value")
    given, (low, high) = params[variable.name], variable.bounds
    if variable.labels:
        if given not in variable.labels:
            raise InputError(variable.name, f"cannot be {given!r:.40}; {suggestion(str(given), variable.labels)}")
        return variable.labels.index(given)
    slack = 1e-9 * max(abs(low), abs(high))
    if not isinstance(given, Real) or not low - slack <= float(given) <= high + slack:
        raise InputError(variable.name, f"cannot be {given!r:.40}; give a number from {low:g} to {high:g}, in SI")
    value = np.array([float(given)])
    nearest = variable.at(variable.index(value)) if variable.count else value
    if abs(nearest - value)[0] > slack:
        raise InputError(variable.name, f"cannot be {value[0]:g}; the nearest that it may be is {nearest[0]:g}")
    return float(nearest[0])


class _StoredStudy(Study):
    _is_stored = True


def reopened(document: Document) -> Study:
    """A study from the document that was stored of it. It means what it meant then, and no warning or limit bars it."""
    return _StoredStudy(_with_first_meanings(document))


def _with_first_meanings(node: Any) -> Any:
    """Format 1 read mNm as MN·m. Since then a milli-newton-metre is stored as mN*m."""
    if isinstance(node, dict):
        return {
            key: child if key in ("name", "case", "responses") else _with_first_meanings(child)
            for key, child in node.items()
        }
    if isinstance(node, list):
        return list(map(_with_first_meanings, node))
    return re.sub(r"^([-+\d.e]+ \(?)m[nN][mM](?![mM])", r"\1MNm", node) if isinstance(node, str) else node


Source = Study | Document | str | PathLike[str]


def load(source: Source) -> Study:
    """Reads and checks a study. The functions that it names are imported only once it is analyzed or run.

    Parameters
    ----------
    source : path, str, dict or Study
        A TOML or JSON file, a ready study's name, or a dict of the file's shape.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        Naming the key that is wrong, and the mend.

    Examples
    --------
    >>> import critload
    >>> critload.load("light-girder").theory
    'plates'
    """
    if isinstance(source, Study):
        return source
    if isinstance(source, dict):
        return Study(with_rows(source, Path()))
    return Study(read_document(source), Path(source).stem)


def read_document(source: str | PathLike[str]) -> Document:
    path = Path(source)
    if str(source) in ready_studies() and not path.is_file():
        return parse_document(ready_studies()[str(source)])
    if not path.suffix and not path.exists():
        raise InputError(
            "", f"'{source}' is neither a file nor a ready study; {suggestion(str(source), ready_studies())}"
        )
    document = with_rows(parse_document(read_text(path, MAX_BYTES_WITH_ROWS)), path.parent)
    return with_functions(document, partial(FunctionName.of, folder=path.parent))


@cache
def ready_studies() -> dict[str, str]:
    """The text of each, by name."""
    files = sorted(resources.files("critload.studies").iterdir(), key=lambda file: file.name)
    return {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in files if file.name.endswith(".toml")}
