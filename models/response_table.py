"""The built-in responses, each declared once. A study starts its own table of responses from this one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Literal, Self

import numpy as np

from . import deformation
from .batch import Array
from .cases import least
from .collapse import response as collapse
from .design import Design
from .responses import Responses
from .vibration import response as vibration
from .vibration.loading import require_frequency

Need = Literal["strengths", "prices", "axis"]
"""Every material's strength or price, or a member that is no panel."""
Views = list[tuple[Responses, Array | float]]


def _as_it_is(responses: Responses) -> Views:
    return [(responses, 1.0)]


@dataclass(frozen=True, eq=False)
class Piece:
    """A quantity that varies smoothly with the design, but for a change of mode.

    Parameters
    ----------
    name : str
        No two different pieces share one.
    exact : callable
        Of a batch's `Responses`: its value (n,) in the worst load case, in SI.
    estimate : callable, optional
        The same by a low-fidelity model, which is quick and batched. It is None where `exact` is that already.
    work : str, optional
        Names what `exact` needs beyond the buckling load. Tables of many designs spare it unless it is asked for.
    has_modes : bool
        Whether it is the buckling load factor, which has a smooth branch for each kind of mode.
    views : callable
        The piece is the least, over these load cases, of `exact` times the scale that goes with each.
    """

    name: str
    exact: Callable[[Responses], Array]
    estimate: Callable[[Responses], Array] | None = None
    work: str | None = None
    has_modes: bool = False
    views: Callable[[Responses], Views] = _as_it_is

    def of(self, responses: Responses, estimated: bool = False) -> Array:
        """(n,) or (1,). Where no quick estimate applies it is 1, and the search learns the rest."""
        work = self.estimate if estimated and self.estimate else self.exact
        return least(
            [
                (work(view) if work is self.exact or view.has_estimates else np.ones(1)) * scale
                for view, scale in self.views(responses)
            ]
        )

    def in_case(self, case: str) -> "Piece":
        """The piece in one load case alone."""
        return replace(self, name=f"{self.name} in {case}", views=lambda whole: self.views(whole.of_case(case)))


BUCKLING = Piece("buckling", lambda r: r.load_factor, lambda r: r.estimated_factor, has_modes=True)
FAILURE = Piece("failure", lambda r: r.failure_factor, lambda r: r.estimated_failure_factor, "failure")
DEFLECTION = Piece("deflection", lambda r: r.deflection, lambda r: r.bending_deflection, "deflection")
STRAIN = Piece("strain", deformation.exact("strain"), deformation.estimated("strain"), deformation.WORK)
TWIST = Piece("twist", deformation.exact("twist"), deformation.estimated("twist"), deformation.WORK)
STRENGTH = Piece("strength", lambda r: r.strength_factor, lambda r: r.estimated_strength_factor, "strength")
RESERVE = Piece("reserve", lambda r: r.reserve_factor, lambda r: r.estimated_reserve_factor, "strength")
# The estimates are those of first failure; the search learns the reserve past it.
COLLAPSE = Piece("collapse", lambda r: r.least(lambda case: case.collapse_load_factor), STRENGTH.estimate, "collapse")
COLLAPSE_RESERVE = Piece(
    "collapse reserve", lambda r: r.least(lambda case: case.collapse_reserve_factor), RESERVE.estimate, "collapse"
)
ONLY_IF_ASKED = frozenset(["collapse"])
"""Work that is too dear to do for a study whose goals, limits and formulas do not ask for it."""
VIBRATION = tuple(
    Piece(f"frequency {name}", vibration.exact(name), vibration.estimated(name), vibration.WORK)
    for name in vibration.BRANCHES
)
MASS = Piece("mass", lambda r: r.mass)
COST = Piece("cost", lambda r: r.cost)
METAL_FRACTION = Piece("metal fraction", lambda r: r.metal_fraction)
SIZE = Piece("size", lambda r: r.design.reference_size)
"""Of the first load that scales."""
Reader = Callable[[Piece], Array]
"""Gives the smooth branches of a piece, (n, branches); the piece is the least of each row."""


@dataclass(frozen=True)
class Response:
    """A figure of a design that can be a goal, a limit or a column: the least of its `pieces`.

    Parameters
    ----------
    name, label : str
        Its key in files and results, and its words in reports.
    unit : str
        An SI unit such as "kg" or "m", or "" for a plain number. A "load" or a "load per mass" has the unit of the
        first load that scales, and its pieces are factors on the loads as given.
    pieces : tuple of Piece
    needs : str, optional
        A goal or a limit is refused without this. A `partial` response is still shown then.
    worst : "least", "greatest" or None
        Which load case governs it; None if no load changes it.
    require : callable, optional
        Raises InputError for a `Design` that cannot have it. It is asked only if the study names the response.
    detail : callable, optional
        Of one load case's `Responses` and a row: words on what governs it, which results give as NAME_detail.
    warnings : callable, optional
        Of a batch's `Responses`, and whether the study asks for its work: each message with the designs it concerns.
    """

    name: str
    label: str
    unit: str
    pieces: tuple[Piece, ...]
    needs: Need | None = None
    partial: bool = False
    worst: Literal["least", "greatest"] | None = "least"
    size: Piece = SIZE
    require: Callable[[Design], None] | None = None
    detail: Callable[[Responses, int], str | None] | None = None
    warnings: Callable[[Responses, bool], dict[str, Array]] | None = None

    @property
    def is_load(self) -> bool:
        return self.unit in ("load", "load per mass")

    @property
    def in_words(self) -> str:
        """Its label within a sentence. An abbreviation and a case's name keep their capitals."""
        return self.label if self.label[1:2].isupper() else self.label[:1].lower() + self.label[1:]

    @cached_property
    def inputs(self) -> tuple[Piece, ...]:
        """All that `value` reads."""
        return self.pieces + (self.size,) * self.is_load + (MASS,) * (self.unit == "load per mass")

    def branches(self, read: Reader) -> Array:
        """(n, branches) in its own unit, piece by piece."""
        return self._scaled(_side_by_side(map(read, self.pieces)), read)

    def value(self, read: Reader) -> Array:
        """(n,) in its own unit."""
        return np.asarray(reduce(np.minimum, self.branches(read).T))

    def of(self, responses: Responses, read: Reader | None = None) -> Array:
        """(n,) or (1,), with NaN where it is not known. By default its pieces are worked out exactly."""
        if self.needs == "strengths" and not (self.partial or responses.is_rated):
            return np.full(responses.design.size, np.nan)
        return self.value(read or (lambda piece: piece.of(responses)[:, None]))

    def in_case(self, case: str) -> Self:
        """The response in one load case alone, by the name that a formula gives it."""
        pieces = tuple(piece.in_case(case) for piece in self.pieces)
        name, label = f"cases.{case}.{self.name}", f"{self.label} in case {case}"
        return replace(self, name=name, label=label, pieces=pieces, size=self.size.in_case(case), worst=None)

    def _scaled(self, factors: Array, read: Reader) -> Array:
        loads = factors * read(self.size) if self.is_load else factors
        return np.asarray(loads / read(MASS) if self.unit == "load per mass" else loads)


def _side_by_side(tables: Iterable[Array]) -> Array:
    parts = list(tables)
    count = max(map(len, parts))
    return parts[0] if len(parts) == 1 else np.hstack([np.broadcast_to(p, (count, p.shape[1])) for p in parts])


RESPONSES = {
    response.name: response
    for response in (
        Response("critical_load", "Critical load", "load", (BUCKLING,)),
        Response("load_factor", "Load factor", "", (BUCKLING,)),
        Response("mass", "Mass", "kg", (MASS,), worst=None),
        Response("cost", "Cost", "", (COST,), "prices", worst=None),
        Response("failure_load", "Failure load", "load", (FAILURE,), "strengths", partial=True),
        Response("capacity", "Capacity", "load", (BUCKLING, FAILURE), "strengths"),
        Response("deflection", "Deflection", "m", (DEFLECTION,), "axis", worst="greatest"),
        Response("load_per_mass", "Load per mass", "load per mass", (BUCKLING,)),
        Response("strength", "Strength", "load", (STRENGTH,), "strengths"),
        Response("reserve_factor", "Reserve factor", "", (RESERVE,), "strengths"),
        Response("collapse_load", "Collapse load", "load", (COLLAPSE,), "strengths", warnings=collapse.warnings),
        Response("collapse_factor", "Collapse factor", "", (COLLAPSE_RESERVE,), "strengths"),
        Response(
            "frequency",
            "Natural frequency",
            "Hz",
            VIBRATION,
            require=require_frequency,
            detail=vibration.detail,
            warnings=vibration.warnings,
        ),
        Response("strain", "Strain", "", (STRAIN,), worst="greatest", warnings=deformation.warnings),
        Response("twist", "Twist", "rad", (TWIST,), "axis", worst="greatest"),
        Response("metal_fraction", "Metal fraction", "", (METAL_FRACTION,), worst=None),
    )
}


def work_of(responses: Iterable[Response]) -> set[str]:
    """What these responses need beyond the buckling load."""
    return {piece.work for response in responses for piece in response.pieces if piece.work}
