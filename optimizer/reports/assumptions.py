"""What a calculation takes for granted."""

from ..analysis import Analysis
from ..models.batch import scalar
from ..models.design import Amplitude
from ..models.materials import Isotropic
from ..studyfile.quantities.units import significant
from .file_units import FileUnits, units_of
from .make_up import as_given, materials_of
from .words import Lines

_THEORIES = {
    "plates": "Each wall is a laminated plate, joined to the others along their mid-lines, so that local, "
    "distortional and global modes are all seen.",
    "beam": "Vlasov's beam, whose section keeps its shape. It does not see local or distortional buckling.",
    "published": "A paper's own formulas, which leave effects out. They are there to reproduce it, not to design with.",
}
_CRITERIA = {"tsai-wu": "Tsai-Wu's criterion", "max-strain": "the maximum strain"}

_PAST_YIELD = "For collapse, metals are plastic, and a ply that has cracked keeps only the stiffness of its fibers."


def assumptions(analysis: Analysis) -> Lines:
    design, units = as_given(analysis), units_of(analysis)
    settings, rated = design.settings, [material for material in materials_of(analysis) if material.has_strength]
    criteria = dict.fromkeys(
        "metals yield by von Mises"
        if isinstance(material, Isotropic)
        else f"plies fail by {_CRITERIA[settings.criterion if material.strength else 'max-strain']}"
        for material in rated
    )
    lines = [
        ("Theory", f"`{analysis.theory}`. {_THEORIES[analysis.theory]}"),
        ("Materials", "; ".join(["Linear elastic", *criteria]) + "." + " No reserve counts past that." * bool(rated)),
        (
            "Safety factor",
            f"{significant(settings.safety_factor)}, on all loads, held too, in the reserve factor and first failure.",
        ),
    ]
    if analysis.collapse_load is not None:
        residual = settings.imperfections.residual_stress
        lines[1] = ("Materials", "; ".join(["Linear elastic up to first failure", *criteria]) + ". " + _PAST_YIELD)
        lines.append(("Residual stress", "None." if residual == "none" else f"That of a {residual} section, by ECCS."))
    walls = [zone for wall in (analysis.bays or analysis.walls).values() for zone in wall.get("zones", [wall])]
    if cures := dict.fromkeys(units.temperature.show(w["cure_temperature"]) for w in walls if "cure_temperature" in w):
        heats = [scalar(design.of_case(case).settings.temperature) for case in design.cases]
        service = " to ".join(dict.fromkeys(map(units.temperature.show, (min(heats), max(heats)))))
        lines.append(
            ("Temperature", f"Cured at {' or '.join(cures)}, in service at {service}; ply stresses include that.")
        )
    return [
        *lines,
        (
            "Not checked",
            "Joints and welds, the stress peaks under point loads and at supports, fatigue, and delamination.",
        ),
    ]


def imperfections(analysis: Analysis) -> Lines:
    if analysis.strength is None and analysis.collapse_load is None:
        return [("Imperfections", "None: with no strength worked out, every figure is that of the perfect member.")]
    given, units = as_given(analysis).settings.imperfections, units_of(analysis)
    used = analysis.imperfections or {}
    return [
        ("Bow", _amplitude(given.bow, used.get("bow"), "L", "global", units)),
        ("Local wave", _amplitude(given.local, used.get("local"), "b", "local or distortional", units)),
    ]


def _amplitude(amplitude: Amplitude, used: float | None, reference: str, mode: str, units: FileUnits) -> str:
    """`used` is its size in the case that governs, m, where the solver tells that."""
    size = scalar(amplitude.size)
    if not size or used == 0:
        return f"None: no {mode} mode was found that could matter." if size else "None."
    amount = units.size.show(size)
    if amplitude.relative:
        amount = f"{reference}/{significant(1 / size)}" + (f" = {units.size.show(used, 3)}" if used else "")
    return f"{amount}, shaped like the lowest {mode} mode, with its worst sign."
