"""Recognizes the symbols and phrases that head the columns of section tables: h, b, tw, tf and their like."""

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
_CODES = "|".join(f"(?P<{shape}>{codes})" for shape, codes in _FAMILIES.items())
_LABEL = re.compile(rf"(?:{_CODES}) ?\d[\d.]{{0,4}}(?:\d\d|[xX×])")
MID_LINE_SIZES = (
    "gives sizes that are taken between the walls' mid-lines, but makers give them over the outside, which makes a "
    'smaller section; say which, with member.measured = "outside" or "mid-line"'
)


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
        The sizes that the section has: keys of [member], the thicknesses "web" and "flange", and "walls" for all.

    Returns
    -------
    dict
        For each symbol that is read, one of `keys`.

    Examples
    --------
    >>> sizes_named(["h", "d", "s", "t"], ["depth", "web", "flange", "walls"])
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
        # On a rolled section, which has two thicknesses, r is a fillet, which adds to the walls.
        is_barred = {"walls": not taken.isdisjoint(("web", "flange")), "corner_radius": "walls" not in taken}
        applies = size in keys and not is_barred.get(size)
        options += _PHRASES.get(size, "").split()
        if applies and (symbol := next((s for s in options if s in present and s not in found), None)):
            found[symbol] = size
    return found


def is_property(symbol: str) -> bool:
    """Whether it heads a property that follows from the sizes, such as A, Iy or the mass per metre."""
    return bool(_PROPERTIES.fullmatch(squeezed(symbol)))


def other_family(labels: Iterable[str], section: str) -> str | None:
    """What to say if a maker's label, such as UPN 200, is of another shape than `section`."""
    for label in labels if section in _FAMILIES else ():
        if (match := _LABEL.match(label)) and match.lastgroup != section:
            shape = f'section = "{match.lastgroup}", but the study has "{section}"'
            return f"has '{label[:40]}', which by its name is of {shape}; give each shape a study of its own"
    return None
