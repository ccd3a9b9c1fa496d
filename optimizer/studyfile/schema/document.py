"""Declares the keys of a study file. docs/study-file.md explains each."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from ...models.bays import MAX_BAYS
from ...models.geometry.shapes import FALLBACKS
from ...models.response_table import RESPONSES
from ...models.supports import MAX_STIFFENERS, MAX_SUPPORTS
from .bays import BayTable
from .cases import CaseKeys, Cases
from .fields import REQUIRED, Label, Table, TableRows, Temperature, key, listed
from .loads import MAX_LOADS, Load
from .materials import MaterialTable
from .member import MemberTable
from .restraints import MAX_BRACES, Brace, StiffenerTable, SupportTable
from .settings import MAX_TRIALS as MAX_TRIALS
from .settings import (
    FailureTable,
    GoalTable,
    ImperfectionsTable,
    LimitTable,
    OwnResponse,
    SearchTable,
    SolverTable,
    SweepTable,
)
from .values import Word
from .walls import WallsTable, ZonedWallTable

FIRST_COLUMNS = (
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
RESULT_COLUMNS = tuple(dict.fromkeys([*FIRST_COLUMNS, *(name for name in RESPONSES if name != "metal_fraction")]))
"""Those of a table of results. The first keep their places, since programs read them by position.

A column metal_fraction sets the walls' key, so a table that had it could not be read back as the same designs.
"""
SHORT_WALLS = ("flange", "web")
"""The walls whose tables may also stand at the top level."""
Path = tuple[str | int, ...]


class StudyTable(Table):
    """A critload study: a member, its loads, and what may vary."""

    unlike: ClassVar[dict[str, str]] = {
        "topflange bottomflange lip skin": "is a wall; describe it under [walls.NAME], as in [walls.top_flange]",
        "section": "belongs under [member]",
    }

    # Free values are numbered in the order of the keys, here and in every table; stored trials rely on that order.
    name: Label | None = key("The stored study's name. Default: the file's.")
    theory: Annotated[str, Word(("published", "beam", "plates"), fixed=True)] | None = key(
        "The model. Default: plates, or beam for a nonlocal member."
    )
    units: Annotated[str, Word(("SI",), fixed=True)] | None = key("SI allows numbers with no unit.")
    materials: dict[str, MaterialTable] = key("Materials by name, beside or over the library's.", {})
    member: MemberTable = key("The member's shape and its end supports.", REQUIRED)
    walls: WallsTable | None = key("Keys for all walls, and a table for each wall by its name.", also="wall")
    flange: ZonedWallTable | None = key("The flanges; a box's top and bottom.", also="flanges")
    web: ZonedWallTable | None = key("The web; a box's sides.", also="webs")
    load: Annotated[list[Load], Field(min_length=1, max_length=MAX_LOADS), BeforeValidator(listed)] = key(
        "The loads. Positive is down, sagging or compression.", [], also="loads"
    )
    cases: Cases = key(
        "Load cases by name: combinations, and a case's own limits and temperature.", {}, also="combinations load_cases"
    )
    bay: Annotated[list[BayTable], Field(max_length=MAX_BAYS), BeforeValidator(listed)] = key(
        'The plates of section = "bays", which carry their own loads.', [], also="bays"
    )
    brace: Annotated[list[Brace], Field(max_length=MAX_BRACES), BeforeValidator(listed)] = key(
        "Restraints against moving sideways or twisting.", [], also="braces"
    )
    support: Annotated[list[SupportTable], Field(max_length=MAX_SUPPORTS), BeforeValidator(listed)] = key(
        "Forks within the span.", [], also="supports"
    )
    stiffener: Annotated[list[StiffenerTable], Field(max_length=MAX_STIFFENERS), BeforeValidator(listed)] = key(
        "Transverse plates; in a box, diaphragms.", [], also="stiffeners diaphragm diaphragms rib ribs"
    )
    imperfections: ImperfectionsTable = key(
        "The imperfections that strength allows for.", ImperfectionsTable(), also="imperfection"
    )
    temperature: Temperature = key("In service. Default: 20 °C.", also="service_temperature")
    responses: dict[str, OwnResponse] = key(
        "Your own responses by name, for goals, limits and columns: formulas such as 3 * mass + 1, or functions.",
        {},
        also="response",
    )
    goal: GoalTable = key("What a search makes large or small.", GoalTable(), also="goals objective objectives")
    limits: dict[str, LimitTable] = key("Bounds on responses.", {}, also="limit constraints")
    search: SearchTable = key("When a search stops, and how it samples.", SearchTable())
    sweep: SweepTable = key("The grid of a sweep.", SweepTable())
    solver: SolverTable = key("How finely the member is modelled.", SolverTable())
    failure: FailureTable = key("How the material's failure is judged.", FailureTable())
    catalogue: TableRows = key("A CSV file, or its rows, of which the search picks one.", also="catalog")
    case_table: TableRows = key("A CSV file, or its rows, each of which is a load case.")


def json_schema() -> dict[str, Any]:
    """For editors. It has the keys as documented; the reader also takes other cases and spellings."""
    schema = StudyTable.model_json_schema()
    # Under [walls] any other key names a wall, and so may `core` and `skin`.
    walls, wall = schema["$defs"][WallsTable.__name__], {"$ref": f"#/$defs/{ZonedWallTable.__name__}"}
    walls["additionalProperties"] = wall
    walls["propertyNames"] = {"examples": [*SHORT_WALLS, *FALLBACKS, "skin"]}
    of_a_case = [name for name, response in RESPONSES.items() if response.worst]
    for owner, names in ((schema, list(RESPONSES)), (schema["$defs"][CaseKeys.__name__], of_a_case)):
        limits = owner["properties"]["limits"]
        limits["propertyNames"] = limits.get("propertyNames", {}) | {"examples": names}
    for name in ("core", "skin"):
        walls["properties"][name]["anyOf"].append(wall)
    for table in (schema, *schema["$defs"].values()):
        # Pydantic leaves out a key's description where its table has the same.
        for field in (field for field in table["properties"].values() if "description" not in field):
            field["description"] = schema["$defs"][field["$ref"].rpartition("/")[2]]["description"]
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
