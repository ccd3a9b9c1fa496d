"""Built-in materials: typical values to start from, not design allowables."""

import math
import re
from dataclasses import replace
from functools import cache

from .materials import Isotropic, Material, Orthotropic

_FML_PAPER = "moduli: Soltani and Soltani (2021); density and strength: typical published values"
_BOX_PAPER = "Nguyen, Nguyen, Le and Le (2021)"
_TYPICAL = "typical published values"
_STEEL = "moduli: Beyer et al. (2015); density: typical published value"
_STAINLESS = "EN 1993-1-4 (2006), cold-rolled strip, along the rolling; density: typical published value"
_THESIS = "the inputs of a TU Delft thesis (IvarvanTeeseling/TUDelft_MSc_Thesis_IvT)"
_GLARE_PREPREG = f"moduli: {_THESIS}; density and strength: those of s-glass, for want of its own"


def _metal(name: str, gpa: float, nu: float, density: float, mpa: float | None, source: str) -> Material:
    return Isotropic(name, gpa * 1e9, nu, density, yield_strength=mpa and mpa * 1e6, source=source)


def _ply(name: str, gpa: tuple[float, ...], nu: float, density: float, mpa: tuple[int, ...], source: str) -> Material:
    along, across, shear = (modulus * 1e9 for modulus in gpa)
    return Orthotropic(name, along, across, shear, nu, density, strength=tuple(s * 1e6 for s in mpa), source=source)


def _expanding(entry: Material, *micro: float, source: str = _TYPICAL) -> Material:
    """With its thermal expansion, in µm/(m K): one value, or along and across the fibers."""
    alphas, sources = [value * 1e-6 for value in micro], f"{entry.source}; expansion: {source}"
    if isinstance(entry, Isotropic):
        return replace(entry, alpha=alphas[0], source=sources)
    return replace(entry, alpha1=alphas[0], alpha2=alphas[1], source=sources)


def _hardening(entry: Material, exponent: float, mpa: float) -> Material:
    """With its Ramberg-Osgood exponent and its tensile strength."""
    assert isinstance(entry, Isotropic)
    return replace(entry, ramberg_osgood=exponent, tensile_strength=mpa * 1e6, has_typical_curve=True)


def _through_fracture(entry: Material, mpa: float, elongation: float) -> Material:
    """With the curve through its yield strength, and through its typical tensile strength and elongation."""
    assert isinstance(entry, Isotropic) and entry.yield_strength
    return _hardening(entry, round(math.log(elongation / 0.002) / math.log(mpa * 1e6 / entry.yield_strength)), mpa)


_S_GLASS_STRENGTH = (1725, 690, 49, 158, 70)
LIBRARY: dict[str, Material] = {
    entry.name: entry
    for entry in (
        _through_fracture(
            _expanding(_metal("al-2024-t3", 72.4, 0.33, 2780.0, 345, _FML_PAPER), 23.2, source=_THESIS), 483, 0.18
        ),
        _through_fracture(_expanding(_metal("al-7475-t761", 68.9, 0.33, 2796.0, 421, _TYPICAL), 23.2), 490, 0.09),
        _through_fracture(_expanding(_metal("ti-6al-4v", 113.8, 0.342, 4430.0, 880, _TYPICAL), 8.6), 950, 0.14),
        _hardening(_expanding(_metal("stainless-1.4301", 200, 0.3, 7900.0, 230, _STAINLESS), 16), 6, 540),
        _expanding(_metal("steel", 210, 0.3, 7850.0, None, _STEEL), 12),
        _expanding(_metal("alumina", 380, 0.3, 3960.0, None, _BOX_PAPER), 7.4),
        _expanding(_metal("aluminium", 70, 0.3, 2702.0, None, _BOX_PAPER), 23),
        _expanding(_ply("e-glass", (38.6, 8.27, 4.14), 0.26, 1800.0, (1062, 610, 31, 118, 72), _FML_PAPER), 8.6, 22.1),
        _expanding(_ply("t300-5208", (181, 10.3, 7.17), 0.28, 1600.0, (1500, 1500, 40, 246, 68), _TYPICAL), 0.02, 22.5),
        _expanding(_ply("s-glass", (45, 11, 4.5), 0.29, 2000.0, _S_GLASS_STRENGTH, _TYPICAL), 7.1, 30),
        _expanding(_ply("kevlar-49", (80, 5.5, 2.2), 0.34, 1380.0, (1400, 335, 30, 158, 49), _TYPICAL), -2, 60),
        _expanding(
            _ply("s2-glass-fm94", (48.9, 5.5, 5.5), 0.33, 2000.0, _S_GLASS_STRENGTH, _GLARE_PREPREG),
            6.1,
            26.2,
            source="the same thesis",
        ),
    )
}

ALIASES = {
    "al": "al-2024-t3",
    "ti": "ti-6al-4v",
    "titanium": "ti-6al-4v",
    "aluminum": "aluminium",
    "glass": "e-glass",
    "carbon": "t300-5208",
    "kevlar": "kevlar-49",
    "aramid": "kevlar-49",
}
_LATER_ALIASES = {"2024-t3": "al-2024-t3", "7475-t761": "al-7475-t761", "fm94": "s2-glass-fm94"}
_LATER_ALIASES |= dict.fromkeys(("stainless", "stainless-steel"), "stainless-1.4301")
ALIASES |= _LATER_ALIASES
LATER_NAMES = ("s2-glass-fm94", "stainless-1.4301", *_LATER_ALIASES)
"""Studies may have defined materials of these names before the library did."""


def built_in(name: str) -> Material | None:
    """Looks a material up in the library, whose values are typical ones and not design allowables.

    Parameters
    ----------
    name : str
        Case, punctuation and a trailing "/epoxy" do not matter.

    Returns
    -------
    Isotropic, Orthotropic or None
        In SI. None if the library has no such name.

    Examples
    --------
    >>> from critload.models import built_in
    >>> built_in("Al 2024-T3").E / 1e9
    72.4
    """
    return _by_letters().get(_letters(name).removesuffix("epoxy"))


@cache
def _by_letters() -> dict[str, Material]:
    return {_letters(name): replace(LIBRARY[ALIASES.get(name, name)], name=name) for name in (*LIBRARY, *ALIASES)}


def entry_name(name: str) -> str | None:
    """The full name of the library's entry that `name` stands for: "al-2024-t3" for "Al"."""
    entry = built_in(name)
    return ALIASES.get(entry.name, entry.name) if entry else None


def is_family_name(name: str) -> bool:
    """Whether it is a general name, such as "carbon", that the library takes for one product of the family."""
    entry = built_in(name)
    return entry is not None and entry.name in ALIASES and entry.name not in _LATER_ALIASES


def _letters(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
