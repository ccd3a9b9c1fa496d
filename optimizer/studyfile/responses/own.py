"""Makes the user's own responses into `Response` objects like the built-in ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError, under
from ...models.response_table import RESPONSES, Piece, Reader, Response
from ..parsing.spelling import suggestion
from ..schema.document import Path, StudyTable, key_of
from ..schema.settings import ResponseTable
from . import formula
from .formula import Formula, Sides
from .functions import FunctionName

PARTS_OF_A_DESIGN = ("member", "section", "walls", "bays", "braces", "stiffeners")
"""The fields of a result whose numbers a formula may name."""
_OTHER_FIELDS = """name theory mode mode_detail case position by_mode modes strength_detail strength_case reserve_detail
strength_path collapse_detail collapse_path imperfections cases governing_cases governing_limit limits warnings
displacements wall_stresses
trial values sensitivities catalogue to_dict to_study shape signature rules number state feasible optimal
error outdated layup angles source length depth thickness"""
_DETAILS = [f"{name}_detail" for name, response in RESPONSES.items() if response.detail]
TAKEN_NAMES = frozenset((*RESPONSES, *_DETAILS, *PARTS_OF_A_DESIGN, *_OTHER_FIELDS.split(), *formula.FUNCTIONS))
"""Results or their tables have these already."""
_LONGEST_NAME = 60


def _needs_the_study(_: Any) -> Array:
    raise TypeError("this piece is read through an Evaluation")


@dataclass(frozen=True, eq=False)
class DesignNumber(Piece):
    """A number of the resolved design, such as walls.web.thickness. It costs no solve."""

    path: Path = ()

    def in_case(self, case: str) -> Piece:
        return self


@dataclass(frozen=True, eq=False)
class FunctionCall(Piece):
    """What a function returns. Its `estimate` is what it returns for a design whose responses are estimates."""

    function: FunctionName = field(default_factory=FunctionName)
    response: str = ""
    case: str | None = None

    def in_case(self, case: str) -> Piece:
        return self if self.case else replace(self, name=f"{self.name} in {case}", case=case)


@dataclass(frozen=True)
class OwnResponse(Response):
    """A formula; a function is the formula that names its call. `unit` is only a label, and `pieces` all that it reads.

    `terms` are the responses and pieces that it names, directly or through other formulas, and `steps` those other
    formulas, each after the ones that it names.
    """

    formula: Formula = 0.0
    terms: Mapping[Path, Response] = field(default_factory=dict)
    steps: Mapping[Path, Formula] = field(default_factory=dict)

    @property
    def is_load(self) -> bool:
        return False

    @cached_property
    def inputs(self) -> tuple[Piece, ...]:
        return tuple({piece.name: piece for term in self.terms.values() for piece in term.inputs}.values())

    @cached_property
    def calls(self) -> tuple[FunctionCall, ...]:
        return tuple(piece for piece in self.inputs if isinstance(piece, FunctionCall))

    def value(self, read: Reader) -> Array:
        with np.errstate(all="ignore"):
            return formula.evaluate(self.formula, self._values(read))

    def branches(self, read: Reader) -> Array:
        return self.value(read)[:, None]

    def sides(self, read: Reader) -> Sides:
        """What it adds and what it subtracts, each (n,) or (1,) and not negative."""
        with np.errstate(all="ignore"):
            values, known = self._values(read), dict[Path, Sides]()
            for name, step in self.steps.items():
                known[name] = formula.sides(step, values, known)
            return formula.sides(self.formula, values, known)

    def alternatives(self) -> list[Self]:
        """Its smooth branches, one for each way in which its `min` and `max` can choose."""
        return [self._with_formula(branch) for branch in formula.alternatives(self.formula)]

    def in_case(self, case: str) -> Self:
        terms = {name: term.in_case(case) if term.worst else term for name, term in self.terms.items()}
        named = replace(self, name=f"cases.{case}.{self.name}", label=f"{self.label} in case {case}", terms=terms)
        return named._with_formula(self.formula)

    def _with_formula(self, own: Formula) -> Self:
        """With only the terms and steps that this formula needs."""
        needed = set(formula.names_in(own))
        for name in reversed(list(self.steps)):
            needed |= set(formula.names_in(self.steps[name])) if name in needed else set()
        terms = {name: term for name, term in self.terms.items() if name in needed}
        steps = {name: step for name, step in self.steps.items() if name in needed}
        pieces = tuple({piece.name: piece for term in terms.values() for piece in term.pieces}.values())
        return replace(self, formula=own, terms=terms, steps=steps, pieces=pieces)

    def _values(self, read: Reader) -> dict[Path, Array]:
        values = {name: term.value(read) for name, term in self.terms.items()}
        for name, step in self.steps.items():
            values[name] = formula.evaluate(step, values)
        return values


class Definitions:
    """[responses], parsed and checked but for the names of the design's own numbers."""

    def __init__(self, table: StudyTable) -> None:
        self.tables = {
            name: given if isinstance(given, ResponseTable) else ResponseTable.model_construct(formula=given)
            for name, given in table.responses.items()
        }
        self.formulas: dict[str, Formula] = {}
        for name, own in self.tables.items():
            with under(f"responses.{name[:_LONGEST_NAME]}"):
                _check(name, own)
                self.formulas[name] = ("", name) if own.formula is None else formula.parse(own.formula)
        self.order = self._in_order()

    @property
    def functions(self) -> dict[str, FunctionName]:
        return {name: own.function for name, own in self.tables.items() if own.function is not None}

    def named(self) -> Iterator[tuple[str, Path]]:
        """Each name in a formula, after the response whose formula it is."""
        return ((name, path) for name, own in self.formulas.items() for path in formula.names_in(own))

    def responses(self, built_in: Mapping[str, Response], cases: list[str]) -> dict[str, OwnResponse]:
        found: dict[str, OwnResponse] = {}
        for name in self.order:
            terms, steps = dict[Path, Response](), dict[Path, Formula]()
            for path in formula.names_in(self.formulas[name]):
                if path[0] in found and len(path) == 1:
                    other = found[str(path[0])]
                    terms, steps = terms | dict(other.terms), steps | dict(other.steps) | {path: other.formula}
                else:
                    with under(f"responses.{name}"):
                        terms[path] = self._term(path, built_in, found, cases)
            own = self.tables[name]
            label = own.label or name[:1].upper() + name[1:].replace("_", " ")
            whole = OwnResponse(name, label, own.unit or "", (), worst=None, terms=terms, steps=steps)
            found[name] = whole._with_formula(self.formulas[name])
        return {name: found[name] for name in self.tables}

    def _term(
        self, path: Path, built_in: Mapping[str, Response], own: Mapping[str, OwnResponse], cases: list[str]
    ) -> Response:
        key, known = key_of(path), [*built_in, *self.tables]
        match path:
            case ("", str(name)):
                function = self.tables[name].function
                call = FunctionCall(f"{name}()", _needs_the_study, _needs_the_study, function=function, response=name)
                return Response(name, name, "", (call,))
            case (str(name),) if name in built_in:
                return built_in[name]
            case (part, _, *_) if part in PARTS_OF_A_DESIGN:
                return Response(key, key, "", (DesignNumber(repr(path), _needs_the_study, path=path),), worst=None)
            case ("cases", _, str(name)):
                case = case_in(path)
                if case not in cases:
                    advice = suggestion(case, cases) if cases else "give the loads their `case`"
                    raise InputError("", f"'{case[:40]}' is not a load case that is checked; {advice}")
                if name not in known:
                    raise InputError("", f"'{name[:40]}' is not a response; {suggestion(name, known)}")
                # As a term of another formula, it keeps its own terms to itself.
                return replace((own[name] if name in own else RESPONSES[name]).in_case(case), worst=None)
        advice = suggestion(str(path[0]), [*known, "cases.NAME.RESPONSE", *(f"{p}.*" for p in PARTS_OF_A_DESIGN)])
        raise InputError("", f"'{key[:60]}' is not a known name; {advice}")

    def _in_order(self) -> list[str]:
        sorter = TopologicalSorter[str](dict.fromkeys(self.tables, ()))
        for name, path in self.named():
            if (other := response_in(path)) in self.tables:
                sorter.add(name, other)
        try:
            return list(sorter.static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            problem = f"is defined by itself, in a circle: {' → '.join(circle)}; write one of them without the next"
            raise InputError(f"responses.{circle[0]}", problem) from None


def response_in(path: Path) -> str:
    """The response that a name in a formula stands for, in any case or in one; "" if it is none."""
    return str(path[-1]) if len(path) == 1 or (len(path) == 3 and path[0] == "cases") else ""


def case_in(path: Path) -> str:
    """The load case that a name in a formula is of; "" if it is of all."""
    case = path[1] if len(path) == 3 and path[0] == "cases" else ""
    return str(case + 1) if isinstance(case, int) else case


def _check(name: str, table: ResponseTable) -> None:
    if not (name.isidentifier() and name[0] != "_" and len(name) <= _LONGEST_NAME):
        raise InputError("", f"needs a name of up to {_LONGEST_NAME} letters, digits and _, with a letter first")
    if name in TAKEN_NAMES:
        raise InputError("", f"is a name that results have already; choose another, such as my_{name}")
    if (table.formula is not None) == isinstance(table.function, FunctionName) or (table.formula and table.function):
        raise InputError("", 'needs either formula = "..." or function = "module:name"')
