"""GLARE names: grade, sheets/fiber layers, and the sheet's thickness in mm."""

import re
from dataclasses import dataclass

from ..errors import InputError

GRADES = {"2a": ("0", "0"), "3": ("0", "90")}
PLY_THICKNESS = 0.125e-3
FIBER = "s-glass"
_NAME = re.compile(r"glare[ -]?(\d[ab]?) ?[- ] ?(\d{1,2}) ?/ ?(\d{1,2}) ?[- ] ?(\d?[.,]\d{1,4})(?: ?mm)?")


@dataclass(frozen=True)
class Glare:
    layup: str
    sheet_thickness: float


def parse_glare(text: str) -> Glare | None:
    """None if the text is not a GLARE name at all."""
    name = re.sub("[−–—‐‑]", "-", " ".join(text.lower().split()))
    if not name.startswith("glare"):
        return None
    match = _NAME.fullmatch(name)
    if not match:
        raise InputError("layup", f"'{text[:80]}' cannot be read; write a GLARE name like GLARE 3-3/2-0.3")
    grade, sheets, layers, gauge = match[1], int(match[2]), int(match[3]), float(match[4].replace(",", "."))
    if grade not in GRADES:
        raise InputError(
            "layup",
            f"GLARE grade {grade.upper()} is not built in (2A and 3 are); write its plies out, "
            "as in [al/0/90/0/al]os, with ply_thickness and sheet_thickness",
        )
    if sheets != layers + 1 or layers < 1 or gauge == 0:
        raise InputError("layup", f"'{text}' needs one sheet more than fiber layers, and a gauge: GLARE 3-3/2-0.3")
    # The layers past the middle mirror those before it.
    cores = ["/".join(GRADES[grade][:: 1 if 2 * i < layers else -1]) for i in range(layers)]
    return Glare("[metal/" + "/metal/".join(cores) + "/metal]T", gauge * 1e-3)
