"""Built-in materials: typical values to start from, not design allowables."""

import re
from dataclasses import replace

from .materials import Isotropic, Material, Orthotropic

_FML_PAPER = "moduli: Soltani and Soltani (2021); density and strength: typical published values"
_BOX_PAPER = "Nguyen, Nguyen, Le and Le (2021)"
_TYPICAL = "typical published values"


def _ply(name: str, gpa: tuple[float, ...], nu: float, density: float, mpa: tuple[int, ...], source: str) -> Material:
    along, across, shear = (modulus * 1e9 for modulus in gpa)
    return Orthotropic(name, along, across, shear, nu, density, strength=tuple(s * 1e6 for s in mpa), source=source)


LIBRARY: dict[str, Material] = {
    entry.name: entry
    for entry in (
        Isotropic("al-2024-t3", 72.4e9, 0.33, 2780.0, yield_strength=345e6, source=_FML_PAPER),
        Isotropic("al-7475-t761", 68.9e9, 0.33, 2796.0, yield_strength=421e6, source=_TYPICAL),
        Isotropic("ti-6al-4v", 113.8e9, 0.342, 4430.0, yield_strength=880e6, source=_TYPICAL),
        Isotropic("steel", 210e9, 0.3, 7850.0, source="moduli: Beyer et al. (2015); density: typical published value"),
        Isotropic("alumina", 380e9, 0.3, 3960.0, source=_BOX_PAPER),
        Isotropic("aluminium", 70e9, 0.3, 2702.0, source=_BOX_PAPER),
        _ply("e-glass", (38.6, 8.27, 4.14), 0.26, 1800.0, (1062, 610, 31, 118, 72), _FML_PAPER),
        _ply("t300-5208", (181, 10.3, 7.17), 0.28, 1600.0, (1500, 1500, 40, 246, 68), _TYPICAL),
        _ply("s-glass", (45, 11, 4.5), 0.29, 2000.0, (1725, 690, 49, 158, 70), _TYPICAL),
        _ply("kevlar-49", (80, 5.5, 2.2), 0.34, 1380.0, (1400, 335, 30, 158, 49), _TYPICAL),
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


def built_in(name: str) -> Material | None:
    """The library's entry under the given name. Case, punctuation and a trailing "/epoxy" do not matter."""
    wanted = _letters(name).removesuffix("epoxy")
    for known in (*LIBRARY, *ALIASES):
        if _letters(known) == wanted:
            return replace(LIBRARY[ALIASES.get(known, known)], name=known)
    return None


def _letters(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
