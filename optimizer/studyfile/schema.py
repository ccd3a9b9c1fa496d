"""The keys of a study file. docs/study-file.md explains each."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ..models.supports import SUPPORTS
from . import units
from .fields import (
    Coordinate,
    Fraction,
    Index,
    Name,
    Plain,
    Ratio,
    Size,
    Strain,
    Stress,
    Switch,
    Table,
    Unparsed,
    by_shape,
    listed,
)
from .load_tables import BRACE_TYPES, LOAD_TYPES, BraceTable, LoadTable, typed
from .text import plain_key
from .values import FRACTION, NOT_NEGATIVE, POSITIVE, Bounds, Count, Number, Text, Word

MAX_TRIALS = 10**9
RESPONSES = ("critical_load", "load_factor", "mass", "cost", "failure_load", "capacity", "deflection", "load_per_mass")
RESULT_COLUMNS = (
    "critical_load",
    "load_factor",
    "mode",
    "mass",
    "failure_load",
    "deflection",
    "theory",
    "warnings",
    "error",
)
SAMPLERS = ("auto", "tpe", "nsga2", "cmaes", "random")
Path = tuple[str | int, ...]

Response = Annotated[str, Word(RESPONSES, {"weight": "mass", "buckling_load": "critical_load"}, fixed=True)]


class MaterialTable(Table):
    E: Stress = None
    nu: Plain = None
    E1: Stress = None
    E2: Stress = None
    G12: Stress = None
    nu12: Plain = None
    density: Annotated[Any, Number(units.DENSITY, POSITIVE)] = None
    yield_strength: Stress = None
    Xt: Stress = None
    Xc: Stress = None
    Yt: Stress = None
    Yc: Stress = None
    S: Stress = None
    strain_limits: Annotated[list[Strain], Field(min_length=3, max_length=3)] | None = None
    cost: Annotated[Any, Number(units.per_mass(units.NUMBER), NOT_NEGATIVE, bare=True)] = None
    source: Annotated[str, Text(fixed=True)] | None = None


class EndTable(Table):
    deflection: Switch = False
    rotation: Switch = False
    lateral_deflection: Switch | None = None
    lateral_rotation: Switch | None = None
    twist: Switch = False
    warping: Switch = False


_END_NAMES = Word(
    ("fork", "fixed", "free"), {"pinned": "fork", "clamped": "fixed", "simply_supported": "fork"}, fixed=True
)
End = Annotated[
    Annotated[EndTable, Tag("<table>")] | Annotated[Any, _END_NAMES, Tag("<one>")],
    Discriminator(lambda given: "<table>" if isinstance(given, dict) else "<one>"),
]


class SupportsTable(Table):
    start: End
    end: End


def _supports_shape(given: Any) -> str:
    return "<table>" if isinstance(given, dict) and "choices" not in map(plain_key, given) else "<one>"


_SUPPORT_ALIASES = dict.fromkeys(("forks", "fork", "pinned", "pinned_pinned"), "simply-supported")
_SUPPORT_NAMES = Word(tuple(SUPPORTS), _SUPPORT_ALIASES | dict.fromkeys(("fixed_fixed", "clamped"), "fixed"))
Sizes = Annotated[
    Annotated[list[Size], Field(min_length=2, max_length=50), Tag("<list>")] | Annotated[Size, Tag("<one>")],
    Discriminator(by_shape),
]
Corner = Annotated[list[Coordinate], Field(min_length=3, max_length=3)]


class GradingTable(Table):
    start: Name
    end: Name
    index: Index


class StationTable(Table):
    at: Annotated[float, Number(bounds=FRACTION, fixed=True)]
    corners: Annotated[list[Corner], Field(min_length=4, max_length=4)]


class MemberTable(Table):
    section: Annotated[str, Word(("I", "box", "plate"), {"i_beam": "I", "panel": "plate"}, fixed=True)] = "I"
    length: Size = None
    supports: Annotated[
        Annotated[SupportsTable, Tag("<table>")] | Annotated[Any, _SUPPORT_NAMES, Tag("<one>")],
        Discriminator(_supports_shape),
    ] = None
    depth: Sizes = None
    width: Sizes = None
    depth_ratio: Ratio = None
    width_ratio: Ratio = None
    depth_at: list[Fraction] | None = None
    width_at: list[Fraction] | None = None
    stations: Annotated[list[StationTable], Field(min_length=2, max_length=50)] | None = None
    grading: GradingTable | None = None
    nonlocal_mu: Annotated[Any, Number(units.AREA, NOT_NEGATIVE)] = None


class RulesTable(Table):
    balanced: Switch = False
    max_contiguous: Annotated[int, Count(1, 1000)] | None = None
    min_share: Annotated[float, Number(bounds=FRACTION, fixed=True)] | None = None
    max_disorientation: Annotated[float, Number(units.ANGLE, NOT_NEGATIVE, fixed=True)] | None = None
    outer_45: Switch = False


class WallTable(Table):
    thickness: Size = None
    material: Name = None
    layup: Name = None
    fiber: Name = None
    metal: Name = None
    angles: Annotated[
        Annotated[list[Unparsed], Field(min_length=1, max_length=360), Tag("<list>")]
        | Annotated[Any, Number(units.ANGLE), Tag("<one>")],
        Discriminator(by_shape),
    ] = None
    metal_fraction: Fraction = None
    ply_thickness: Size = None
    sheet_thickness: Size = None
    rules: RulesTable | None = None
    core: Name = None
    skin: Name = None
    core_ratio: Fraction = None
    grading_index: Index = None


class GoalTable(Table):
    maximize: Annotated[list[Response], BeforeValidator(listed, json_schema_input_type=Response | list[Response])] = []
    minimize: Annotated[list[Response], BeforeValidator(listed, json_schema_input_type=Response | list[Response])] = []


class LimitTable(Table):
    min: Unparsed = None
    max: Unparsed = None


class SearchTable(Table):
    trials: Annotated[int, Count(1, MAX_TRIALS)] | None = None
    time: Annotated[float, Number(units.TIME, POSITIVE, fixed=True)] | None = None
    stall: Annotated[int, Count(1, MAX_TRIALS)] | None = None
    seed: Annotated[int, Count(0, 2**63 - 1)] = 0
    sampler: Annotated[str, Word(SAMPLERS, {"nsga_ii": "nsga2", "nsgaii": "nsga2", "cma_es": "cmaes"}, fixed=True)] = (
        "auto"
    )
    solves: Annotated[int, Count(1, 1024)] = 16


class SweepTable(Table):
    points: Annotated[int, Count(2, 10**6)] = 11


class SolverTable(Table):
    modes: Annotated[int, Count(1, 20)] = 1
    grid_points: Annotated[int, Count(7, 100)] = 40
    refinement: Annotated[
        float, Number(bounds=Bounds(lambda value: 1 <= value <= 4, "lie between 1 and 4"), fixed=True)
    ] = 1.0


class FailureTable(Table):
    criterion: Annotated[str, Word(("tsai-wu", "max-strain"), {"maximum_strain": "max-strain"}, fixed=True)] | None = (
        None
    )
    safety_factor: Annotated[float, Number(bounds=POSITIVE, fixed=True)] = 1.0


class StudyTable(Table):
    """A critload study: a member, its loads, and what may vary."""

    name: Annotated[str, Text(fixed=True)] | None = None
    theory: Annotated[str, Word(("published", "beam", "plates"), fixed=True)] | None = None
    units: Annotated[str, Word(("SI",), fixed=True)] | None = None
    materials: dict[str, MaterialTable] = {}
    member: MemberTable
    walls: WallTable | None = None
    flange: WallTable | None = None
    web: WallTable | None = None
    load: Annotated[
        list[Annotated[LoadTable, Field(discriminator="type"), typed(LOAD_TYPES)]],
        Field(min_length=1, max_length=50),
        BeforeValidator(listed),
    ]
    brace: Annotated[
        list[Annotated[BraceTable, Field(discriminator="type"), typed(BRACE_TYPES, "lateral")]],
        Field(max_length=50),
        BeforeValidator(listed),
    ] = []
    goal: GoalTable = GoalTable()
    limits: dict[Response, LimitTable] = {}
    search: SearchTable = SearchTable()
    sweep: SweepTable = SweepTable()
    solver: SolverTable = SolverTable()
    failure: FailureTable = FailureTable()


def json_schema() -> dict[str, Any]:
    """For editors. It has the keys as documented; the reader also takes other cases and spellings."""
    schema = StudyTable.model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | {"title": "critload study"}


def leaves(node: Any, path: Path = (), defaults: bool = False) -> Iterator[tuple[Path, Any]]:
    """Every value that the file gives, with the path to it."""
    children = (
        node.given(defaults) if isinstance(node, Table) else dict(enumerate(node)) if isinstance(node, list) else node
    )
    if not isinstance(children, dict):
        yield path, node
        return
    for name, child in children.items():
        yield from leaves(child, (*path, name), defaults)


def key_of(path: Path) -> str:
    """As messages and results name it: member.depth, load[1].value. Lists count from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
