"""Declares the keys of a wall."""

from typing import Annotated, Any

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from ...models.errors import InputError
from ...models.walls.zoned import MAX_ZONES
from ..parsing.spelling import plain_key, squeezed
from ..quantities import units
from .fields import Fraction, Index, Name, Position, Switch, Table, Temperature, Thickness, Unparsed, key, one_or_list
from .special_values import LayupText
from .values import FRACTION, NOT_NEGATIVE, Count, Number

MAX_ANGLES = 360
_RANGE_KEYS = {"min", "max", "step", "choices"}
_TABLE_KEYS = ("rules", "zones")
_LONGEST_NAME = 60


class RulesTable(Table):
    """What a stack must keep to. Every rule is off by default."""

    balanced: Switch = key("As many plies at −θ as at +θ.", False)
    max_contiguous: Annotated[int, Count(1, 1000)] | None = key("At most this many like angles in a row.")
    min_share: Annotated[float, Number(bounds=FRACTION, fixed=True)] | None = key(
        "The least share of the plies at each of 0, 45, −45 and 90."
    )
    max_disorientation: Annotated[float, Number(units.ANGLE, NOT_NEGATIVE, fixed=True)] | None = key(
        "The greatest turn between touching plies, in degrees."
    )
    outer_45: Switch = key("±45 for the outermost fiber ply on each face.", False)
    blended: Switch | None = key("Of two neighbours, the thinner stack is the thicker with plies taken out.")
    symmetric: Switch | None = key("Mirror a total stack, so that its count may be odd or even.")


Angles: Any = one_or_list(Annotated[Any, Number(units.ANGLE)], 1, MAX_ANGLES, Unparsed)


class WallTable(Table):
    """One material, a laminate, or a graded sandwich."""

    thickness: Thickness = key("The whole wall's thickness.", also="t thk total_thickness")
    material: Name = key("The material of a plain wall.")
    layup: Annotated[Any, LayupText()] = key(
        "A laminate's plies, such as [al/0_2/±45]s, or a GLARE name.", also="stacking stacking_sequence stack laminate"
    )
    fiber: Name = key("The material of plies that are given by their angle.", also="ply_material prepreg lamina")
    metal: Name = key("The material of sheets written as metal, and of GLARE's. Default: al.")
    angles: Angles = key("What a free ply may be. Default: 0, 45, −45, 90.")
    metal_fraction: Fraction = key("The sheets' share of the thickness.", also="mvf metal_volume_fraction")
    ply_thickness: Thickness = key("Of each fiber ply, in place of thickness.", also="t_ply cpt cured_ply_thickness")
    sheet_thickness: Thickness = key("Of each metal sheet, beside ply_thickness.", also="metal_thickness")
    rules: RulesTable | None = key("What the stack must keep to.")
    core: Name = key("The material at a graded sandwich's core.")
    skin: Name = key("The material at a graded sandwich's faces.")
    core_ratio: Fraction = key("The core's share of a graded sandwich's thickness.")
    grading_index: Index = key("The power by which a sandwich's skins change from core to face.")
    cure_temperature: Temperature = key("At which a laminate is free of stress. Default: 120 °C for named GLARE.")


class ZoneTable(WallTable):
    """A stretch of a wall, with the keys that differ there."""

    to: Position = key("Where it ends. The last runs to the member's end.")


class ZonedWallTable(WallTable):
    """A wall of the section, which may change in steps along the member."""

    zones: Annotated[list[ZoneTable], Field(max_length=MAX_ZONES)] | None = key("Its stretches, in order from x = 0.")


class WallsTable(ZonedWallTable):
    """Keys for all walls, and under any other name the table of that wall."""

    named: SkipJsonSchema[dict[str, ZonedWallTable]] = Field(default_factory=dict)

    @classmethod
    def respelled(cls, given: dict[str, Any]) -> dict[str, Any]:
        named = {name: value for name, value in given.items() if cls._is_wall(name, value)}
        for name in named:
            checked_wall_name(name, name[:40])
        return super().respelled({name: value for name, value in given.items() if name not in named}) | {"named": named}

    @staticmethod
    def _is_wall(name: str, value: Any) -> bool:
        is_range = isinstance(value, dict) and not _RANGE_KEYS.isdisjoint(map(plain_key, value))
        return isinstance(value, dict) and not is_range and squeezed(name) not in _TABLE_KEYS

    def given(self, defaults: bool = False) -> dict[str, Any]:
        return super().given(defaults) | self.named


def checked_wall_name(name: str, key: str = "") -> str:
    if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME and set(name).isdisjoint(".[]")):
        raise InputError(key, f"needs a name of up to {_LONGEST_NAME} characters, with no . [ or ]")
    if squeezed(name) in _TABLE_KEYS:
        raise InputError(key, f"'{name}' is a key of [walls]; give the wall another name")
    return name
