"""Declares the keys of [member]."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from ...models.geometry.layout import MAX_POINTS, MAX_STRIPS
from ...models.geometry.shapes import SHAPES
from ...models.geometry.stiffened import MAX_STRINGERS, STRINGERS
from ...models.supports import SUPPORTS
from ..parsing.spelling import plain_key
from ..quantities import units
from .bays import BAYS
from .fields import (
    REQUIRED,
    Coordinate,
    Index,
    Label,
    Name,
    Position,
    Ratio,
    Size,
    Span,
    Switch,
    Table,
    key,
    one_or_list,
)
from .special_values import Whole
from .values import FRACTION, NOT_NEGATIVE, Number, Text, Word
from .walls import checked_wall_name

MAX_STATIONS = 50


class EndTable(Table):
    """What one end holds."""

    deflection: Switch = key("Deflection, in both planes.", False)
    rotation: Switch = key("Rotation in bending, in both planes.", False)
    lateral_deflection: Switch | None = key("Sideways deflection, where it differs from deflection.")
    lateral_rotation: Switch | None = key("Rotation in plan, where it differs from rotation.")
    twist: Switch = key("Rotation about the member's axis.", False)
    warping: Switch = key("Warping of the section.", False)


_PINNED = ("pinned", "pin", "hinged", "fork", "simple", "roller")
_FIXED = ("fixed", "clamped", "built_in", "encastre", "encastré")


def _pairs(starts: tuple[str, ...], ends: tuple[str, ...]) -> str:
    return " ".join(f"{start}_{end}" for start in starts for end in ends)


_END_NAMES = Word(
    ("fork", "fixed", "free"), {"fork": " ".join([*_PINNED, "simply_supported"]), "fixed": " ".join(_FIXED)}, fixed=True
)
End = Annotated[
    Annotated[EndTable, Tag("<table>")] | Annotated[Any, _END_NAMES, Tag("<one>")],
    Discriminator(lambda given: "<table>" if isinstance(given, dict) else "<one>"),
]


class SupportsTable(Table):
    """Each end by name, or by what it holds."""

    start: End = key("The end at x = 0.", REQUIRED, also="left")
    end: End = key("The end at x = L.", REQUIRED, also="right")


def _table_or_word(given: Any) -> str:
    return "<table>" if isinstance(given, dict) and "choices" not in map(plain_key, given) else "<one>"


_SUPPORT_NAMES = Word(
    tuple(SUPPORTS),
    {
        "simply-supported": f"forks fork pinned hinged simple simple_span ss pin_ended {_pairs(_PINNED, _PINNED)}",
        "cantilever": f"cantilevered {_pairs(_FIXED, ('free',))}",
        "fixed": f"{' '.join(_FIXED)} fixed_ends {_pairs(_FIXED, _FIXED)}",
        "fixed-pinned": f"propped propped_cantilever {_pairs(_FIXED, (*_PINNED, 'simply_supported'))}",
    },
    {
        _pairs(_PINNED, _FIXED): 'is fixed-pinned turned round; write { start = "fork", end = "fixed" }',
        _pairs(("free",), _FIXED): 'is a cantilever turned round; write { start = "free", end = "fixed" }',
    },
)
Supports = Annotated[
    Annotated[SupportsTable, Tag("<table>")] | Annotated[Any, _SUPPORT_NAMES, Tag("<one>")],
    Discriminator(_table_or_word),
]
Sizes: Any = one_or_list(Size, 2, MAX_STATIONS)
SizeOrNone = Annotated[Any, Number(units.THICKNESS, NOT_NEGATIVE)]
Corner = Annotated[list[Coordinate], Field(min_length=3, max_length=3)]


class GradingTable(Table):
    """Two isotropic materials, mixed along the member as (x/L)^index."""

    start: Name = key("The material at x = 0.", REQUIRED)
    end: Name = key("The material at x = L.", REQUIRED)
    index: Index = key("The power of x/L.", REQUIRED)


class StationTable(Table):
    """One section of a general box."""

    at: Annotated[float, Number(bounds=FRACTION, fixed=True)] = key("Its place, as x/L.", REQUIRED)
    corners: Annotated[list[Corner], Field(min_length=4, max_length=4)] = key(
        "[x, y, z] of bottom-left, bottom-right, top-right and top-left.", REQUIRED
    )


_EDGE_NAMES = Word(
    ("simply-supported", "clamped", "free"),
    {"simply-supported": "pinned hinged simple ss", "clamped": " ".join(_FIXED)},
)
Edge = Annotated[Any, _EDGE_NAMES]


class EdgesTable(Table):
    """How each edge of a panel is held."""

    x0: Edge = key("The edge at x = 0.", "simply-supported")
    x1: Edge = key("The edge at x = L.", "simply-supported")
    y0: Edge = key("The edge at y = 0.", "simply-supported")
    y1: Edge = key("The edge across from that.", "simply-supported")


Edges = Annotated[Annotated[EdgesTable, Tag("<table>")] | Annotated[Edge, Tag("<one>")], Discriminator(_table_or_word)]


class StringersTable(Table):
    """Equal stringers along x, the outer ones half a pitch from the edges."""

    type: Annotated[Any, Word(tuple(STRINGERS), {"Z": "zed zee", "T": "tee", "hat": "top_hat"})] = key(
        "Their shape.", REQUIRED, also="shape section"
    )
    count: Annotated[Any, Whole(1, MAX_STRINGERS)] = key("How many.", REQUIRED, also="number")
    depth: Size = key("From the skin's mid-plane to the top.", REQUIRED, also="height")
    width: Size = key("Of the flange, or between a hat's sides. A blade has none.")
    foot: SizeOrNone = key("The width over which each is bonded to the skin, by the wall foot.", also="foot_width")


PointName = Annotated[str, Text(fixed=True), BeforeValidator(lambda name: str(name) if type(name) is int else name)]
Point = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]


class StripTable(Table):
    """Flats of one wall, from each point to the next."""

    through: Annotated[list[PointName], Field(min_length=2, max_length=MAX_STRIPS + 1)] = key(
        "The points' names, in order.", REQUIRED, also="points"
    )
    wall: Annotated[Label, AfterValidator(lambda name: checked_wall_name(name))] = key(
        "The wall's name, as in [walls.NAME].", REQUIRED
    )


PANELS = ("plate", "stiffened-panel")
TUBE = "tube"
_TAPERED_BOTH_WAYS = (*SHAPES, "custom")
_BEAMS = (*SHAPES, TUBE, "custom")
_SECTION_NAMES = Word(
    (*_BEAMS, *PANELS, BAYS),
    {
        "I": "i_beam i_section h h_beam wide_flange plate_girder",
        "T": "tee t_beam t_section",
        "C": "channel c_section lipped_channel cee",
        "Z": "zed zee z_section",
        "L": "angle l_section",
        "hat": "top_hat hat_section",
        "box": "box_beam box_section rhs shs rectangular_tube",
        TUBE: "round_tube circular_tube chs pipe cylinder",
        "plate": "panel",
        "stiffened-panel": "stiffened_plate",
    },
    fixed=True,
)
_MEASURES = Word(("mid-line", "outside"), {"mid-line": "centerline mid_plane", "outside": "outer overall"}, fixed=True)


def _having(size: str) -> list[str]:
    return [name for name, shape in SHAPES.items() if size in shape.sizes]


class MemberTable(Table):
    """The member's shape and its end supports."""

    section: Annotated[str, _SECTION_NAMES] = key("The shape of the section.", "I", also="shape")
    length: Span = key("From end to end.", also="span")
    supports: Supports = key("How the ends are held.", also="boundary_conditions end_conditions bc")
    depth: Sizes = key(
        "Between the mid-lines of top and bottom. A list gives stations.", also="height", sections=SHAPES
    )
    width: Sizes = key(
        "Between mid-lines. A list gives stations.", also="breadth flange_width", sections=(*SHAPES, *PANELS)
    )
    depth_ratio: Ratio = key("The depth at x = L over that at x = 0. Default: 1.", sections=_TAPERED_BOTH_WAYS)
    width_ratio: Ratio = key("The width at x = L over that at x = 0. Default: 1.", sections=_TAPERED_BOTH_WAYS)
    depth_at: list[Position] | None = key("The depth's stations. Default: equally spaced.", sections=SHAPES)
    width_at: list[Position] | None = key("The width's stations. Default: equally spaced.", sections=SHAPES)
    diameter: Sizes = key("Of the wall's mid-line. A list gives stations.", also="dia", sections=[TUBE])
    diameter_ratio: Ratio = key("The diameter at x = L over that at x = 0. Default: 1.", sections=[TUBE])
    diameter_at: list[Position] | None = key("The diameter's stations. Default: equally spaced.", sections=[TUBE])
    stations: Annotated[list[StationTable], Field(min_length=2, max_length=MAX_STATIONS)] | None = key(
        "A general box by its corners, in place of the sizes.", sections=["box"]
    )
    grading: GradingTable | None = key("A material that changes along the member.", sections=_BEAMS)
    nonlocal_mu: Annotated[Any, Number(units.AREA, NOT_NEGATIVE)] = key(
        "Eringen's nonlocal parameter.", sections=_BEAMS
    )
    top_width: Size = key("Of the top flange. Default: width.", sections=_having("top_width"))
    bottom_width: Size = key("Of the bottom flange. Default: width.", sections=_having("bottom_width"))
    lip: SizeOrNone = key(
        "The length of each lip, or of a hat's brim.", also="lips lip_length", sections=_having("lip")
    )
    measured: Annotated[str, _MEASURES] = key(
        "Sizes are between mid-lines, or over the outside as a catalogue gives them.",
        "mid-line",
        sections=(*SHAPES, TUBE),
    )
    corner_radius: SizeOrNone = key(
        "Rounds each fold: the mid-line's radius, or the inner one if measured outside.",
        also="bend_radius",
        sections=[name for name in _BEAMS if name not in ("I", "T", TUBE)],
    )
    points: Annotated[dict[str, Point], Field(min_length=2, max_length=MAX_POINTS)] | None = key(
        "Each point's [y, z], by name.", also="nodes", sections=["custom"]
    )
    strips: Annotated[list[StripTable], Field(min_length=1, max_length=MAX_STRIPS)] | None = key(
        "The flats that join the points.", sections=["custom"]
    )
    edges: Edges = key("How all edges are held, or each. Default: simply-supported.", sections=PANELS)
    radius: Span = key("Of a panel's curve across its width.", sections=PANELS)
    stringers: StringersTable | None = key("The panel's stringers.", sections=["stiffened-panel"])
