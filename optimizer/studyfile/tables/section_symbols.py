"""The symbols and phrases that head the columns of section tables: h, b, tw, tf and their like."""

import re
from collections.abc import Collection, Iterable

from ..parsing.spelling import squeezed

_PHRASES = {
    "depth": "overalldepth sectiondepth depthofsection totaldepth overallheight sectionheight heightofsection",
    "width": "overallwidth sectionwidth widthofsection widthofflange flangebreadth",
    "web": "thicknessofweb thicknessweb",
    "flange": "thicknessofflange thicknessflange",
    "walls": "wallthickness designthickness",
    "corner_radius": "innerradius insideradius",
    "diameter": "outerdiameter outsidediameter",
}
_PROPERTIES = re.compile(
    r"(?:[aijswzk]|[ir][xyzuvtw]{1,2}|[wsz](?:el|pl)?[xyz]{0,2}|cw|av[yz]?|a[lg]|h[iow]|r[12]?|g|area|.*(?:mass|weight).*"
    r"|.*(?:inertia|secondmoment|gyration|rootradius|(?:section|elastic|plastic)modulus|constant).*)"
)
# The codes with which makers' labels begin. HSS is round or rectangular, and so is left out.
_FAMILIES = {
    "I": "IPE|IPN|INP|HE[ABM]?|HD|HP|UB|UC|UKB|UKC|ISMB|W",
    "C": "UPN|UNP|UPE|UAP|PFC|ISMC|MC",
    "T": "WT|MT|ST",
    "box": "RHS|SHS",
    "tube": "CHS",
}


def plain_symbol(name: str) -> str:
    """Without marks, and in lower case unless it is one letter: tables tell T from t, and D from d."""
    name = re.sub(r"[\s_{}$]", "", name)
    return name if len(name) == 1 else squeezed(name)


def sizes_named(symbols: Iterable[str], keys: Collection[str]) -> dict[str, str]:
    """What each symbol of one header stands for, by the conventions of EN, BS, DIN and AISC tables.

    Parameters
    ----------
    symbols
        The header's titles without their units, as `plain_symbol` spells them.
    keys
        The sizes that the section has: keys of [member], and "web" and "flange" if it has these walls.

    Returns
    -------
    dict
        For each symbol that is read, one of `keys`, or "walls" for the thickness of every wall.

    Examples
    --------
    >>> sizes_named(["h", "d", "s", "t"], ["depth", "web", "flange"])
    {'h': 'depth', 's': 'web', 't': 'flange'}
    """
    present = set(symbols)
    is_american = "bf" in present
    # Where a table has several, the first is the overall size; the others are flat widths or depths between fillets.
    candidates = {
        "diameter": ["od", "D", "d"],
        "depth": ["ht", *("d" if is_american else ""), "H", "h", "D", "d"],
        "width": ["bf", "B", "b"],
        "length": ["L", *("" if "depth" in keys or "diameter" in keys else "a")],
        "web": ["tw", *("t" if "T" in present else "s" if "t" in present else "")],
        "flange": ["tf", *("T" if "t" in present else ""), *("t" if present & {"s", "tw"} else "")],
        "walls": ["tdes", "t", "T", "tnom"],
        "lip": ["c", "C"],
        "corner_radius": ["ri", "r", "R"],
    }
    found: dict[str, str] = {}
    for size, options in candidates.items():
        taken = {*found.values()}
        if size == "walls":
            applies = not taken & {"web", "flange"}
        else:
            # On a rolled section, which has two thicknesses, r is a fillet, which adds to the walls.
            applies = size in keys and (size != "corner_radius" or "walls" in taken)
        options += _PHRASES.get(size, "").split()
        if applies and (symbol := next((s for s in options if s in present and s not in found), None)):
            found[symbol] = size
    return found


def is_property(symbol: str) -> bool:
    """Whether it heads a property that follows from the sizes, such as A, Iy or the mass per metre."""
    return bool(_PROPERTIES.fullmatch(squeezed(symbol)))


def family_of(label: str) -> str | None:
    """The `member.section` that a maker's label belongs to, if it tells: "C" for "UPN 200"."""
    found = (shape for shape, codes in _FAMILIES.items() if re.match(rf"(?:{codes}) ?\d{{1,4}}(?:\d\d|[xX×])", label))
    return next(found, None)
