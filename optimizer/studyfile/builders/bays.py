"""Checks the [[bay]] tables, and builds the skin of bays that they describe."""

from dataclasses import replace

from ...models.bays import BayLoad, Bays
from ...models.errors import InputError
from ...models.loads import Loads
from ...models.members import Panel
from ...models.walls import Wall
from ..design_space.blending import Patch
from ..design_space.variables import Rows
from ..parsing.spelling import suggestion
from ..schema.bays import BAYS, BayTable
from ..schema.document import SHORT_WALLS, StudyTable
from ..schema.values import Choices, Range, possible
from .wall_inheritance import WallReader
from .walls import Plan

# Left free under [walls], these are chosen for each bay. The rest, such as the material, are one choice for all.
_SIZED_BY_BAY = ("thickness", "layup", "metal_fraction", "core_ratio", "grading_index")
_LONGEST_NAME = 60
# A hundred for each of the most bays. A generation's arrays grow with it.
MAX_BAY_PLIES = 20_000


def completed_bays(table: StudyTable) -> StudyTable:
    """Checks that the file fits its kind, names every bay, and gives each the free sizes of [walls] as its own."""
    _check_kind(table)
    if not table.bay:
        return table
    shared = table.walls.given() if table.walls else {}
    free = {key: shared[key] for key in _SIZED_BY_BAY if isinstance(shared.get(key), Range | Choices)}
    bays = [
        bay.model_copy(
            update={key: replace(leaf) for key, leaf in free.items() if getattr(bay, key) is None}
            | {"name": bay.name or str(number)}
        )
        for number, bay in enumerate(table.bay, 1)
    ]
    walls = table.walls and table.walls.model_copy(update=dict.fromkeys(free))
    return table.model_copy(update={"bay": bays, "walls": walls})


def planned_bays(bays: list[BayTable], reader: WallReader) -> dict[str, Plan]:
    """Each one's wall, by its name."""
    pairs, patches, plies = _pairs(bays), [], 0
    for number, bay in enumerate(bays, 1):
        key = f"bay[{number}]"
        patches.append(Patch(str(bay.name), key, reader.separate(key, bay)))
        plies += sum(layup.stack.most_plies for layup in patches[-1].plan.layups.values())
        if plies > MAX_BAY_PLIES:
            raise InputError(key, f"takes the bays past {MAX_BAY_PLIES:,} plies; give fewer bays or lower counts")
    plans = reader.blender.tied("walls", "bay", patches, pairs)
    return {patch.name: plan for patch, plan in zip(patches, plans, strict=True)}


def build_bays(bays: list[BayTable], walls: dict[str, Wall], rows: Rows) -> tuple[Bays, Loads]:
    plates = {
        name: Panel(rows(bay.length), rows(bay.width), walls[name]) for bay, name in zip(bays, walls, strict=True)
    }
    return Bays(plates), tuple(BayLoad(rows(bay.nx), rows(bay.ny), rows(bay.nxy)) for bay in bays)


def _check_kind(table: StudyTable) -> None:
    if table.member.section != BAYS:
        if table.bay:
            raise InputError("bay", f'is for section = "{BAYS}"; set that under [member], or remove it')
        if not table.load:
            raise InputError("load", "is missing; add it")
        return
    for key in table.member.given().keys() - {"section"}:
        raise InputError(f"member.{key}", "does not apply to bays, which have sizes of their own; remove it")
    if not table.bay:
        raise InputError("bay", "is missing; add a [[bay]] with its length, width, and nx, ny or nxy")
    if table.load:
        raise InputError("load", "does not apply to bays; give nx, ny and nxy in each [[bay]]")
    walls = table.walls
    misplaced = [key for key in ("cases", "brace", "support", "stiffener", *SHORT_WALLS) if getattr(table, key)]
    misplaced += [f"walls.{key}" for key in (*walls.named, *["zones"] * bool(walls.zones))] if walls else []
    for key in misplaced:
        raise InputError(key, "does not apply to bays, which are plain plates described by [walls]; remove it")
    if not any(value for bay in table.bay for leaf in (bay.nx, bay.ny, bay.nxy) for value in possible(leaf)):
        raise InputError("bay", "none has a load; give nx, ny or nxy")


def _pairs(bays: list[BayTable]) -> list[tuple[int, int]]:
    places: dict[str, int] = {}
    for place, name in enumerate(str(bay.name) for bay in bays):
        if len(name) > _LONGEST_NAME or not name.isprintable() or ";" in name:
            raise InputError(f"bay[{place + 1}].name", f"must be up to {_LONGEST_NAME} printable characters, with no ;")
        if places.setdefault(name, place) != place:
            raise InputError(f"bay[{place + 1}].name", f"'{name}' is also bay[{places[name] + 1}]'s; rename one")
    pairs = set()
    for place, bay in enumerate(bays):
        for name in bay.touches:
            if name not in places:
                raise InputError(
                    f"bay[{place + 1}].touches", f"no bay is named '{name[:40]}'; {suggestion(name, places)}"
                )
            if places[name] == place:
                raise InputError(f"bay[{place + 1}].touches", "names the bay itself; list only its neighbours")
            pairs.add((min(place, places[name]), max(place, places[name])))
    return sorted(pairs)
