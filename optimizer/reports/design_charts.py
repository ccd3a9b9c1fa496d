"""The pictures of one design."""

from typing import Any

import numpy as np

from ..analysis import Analysis, model_of, origin
from ..models.batch import Array, scalar
from ..models.materials import Isotropic
from ..models.plates.shell import Shell
from ..models.walls import Sandwich, Wall
from ..studyfile.units import Unit
from .charts import COLOURS, GREY, Chart, Charts, Series, Surfaces, colour
from .words import label

_BREAK = np.full((1, 2), np.nan)
_USUAL_ANGLES = {0.0: 0, 45.0: 1, -45.0: 2, 90.0: 3}
_MOST_SHAPES = 4


def design_charts(analysis: Analysis) -> Charts:
    units = origin(analysis)[0].units
    member = model_of(analysis).member
    shell = Shell.of(member)
    charts: Charts = {"member": _outline(shell, units["length"])}
    for mode in range(min(len(analysis.modes), _MOST_SHAPES) if analysis.load_factor else 0):
        charts["shape" if not mode else f"shape-{mode + 1}"] = _shape(analysis, mode, shell)
    if shell.junctions:
        charts["sections"] = _sections(shell, units["depth"])
    for name, wall in member.walls.items():
        charts[name] = _wall(
            "Plate" if name == "walls" else label(name), wall, analysis.walls[name], units["thickness"]
        )
    if analysis.by_mode:
        charts["modes"] = _modes(analysis, units["critical_load"])
    if used := _limits_used(analysis):
        names = [f"{name}: {share:.1f} %" for name, share in used.items()]
        charts["limits"] = Chart(
            "Use of each limit", "used (%); 100 binds", "", [Series("bars", list(used.values()))], names
        )
    if analysis.sensitivities:
        charts["sensitivities"] = _sensitivities(analysis.sensitivities)
    return charts


def _path(pieces: list[Array]) -> Array:
    """Polylines (points, 2) as one x and one y."""
    return np.concatenate([part for piece in pieces for part in (piece, _BREAK)]).T


def _outline(shell: Shell, unit: Unit) -> Chart:
    lines = shell.lines / unit.size
    gap = 0.08 * np.ptp(lines[..., 0])
    views = {"from above": lines[..., :2]}
    if shell.junctions:
        views["from the side"] = lines[..., ::2] + [0, lines[..., 1].max() - lines[..., 2].min() + gap]
    series, notes = [], []
    for name, view in views.items():
        edges = [*view.swapaxes(0, 1), *(view[:, [s.a, s.b]][i] for s in shell.strips for i in range(len(view)))]
        series.append(Series("line", *_path(edges)))
        notes.append((float(view[..., 0].min()), float(view[..., 1].max()), name))
    ends = ((0.0, shell.supports.start), (1.0, shell.supports.end))
    marks = {
        "clamp": [at for at, end in ends if end.rotation],
        "support": [at for at, end in ends if end.deflection and not end.rotation],
        "brace": [scalar(brace.at) for brace in shell.braces],
    }
    for index, (name, places) in enumerate(marks.items()):
        if places and shell.junctions:
            centres = shell.section(np.array(places)).mean(axis=1) / unit.size
            series.append(Series("points", centres[:, 0], centres[:, 1], name, colour(index + 1)))
    return Chart("The member, to scale", f"x ({unit.label})", "", series, to_scale=True, wide=True, notes=notes)


def _sections(shell: Shell, unit: Unit) -> Chart:
    series, notes, left = [], [], 0.0
    sizes = np.ptp(shell.lines[..., 2], axis=1)
    flange = next(strip for strip in shell.strips if strip.name == "flange")
    for station in sorted({0, int(sizes.argmax()), int(sizes.argmin()), len(sizes) - 1}):
        corners = shell.lines[station] - shell.lines[station].mean(axis=0)
        sideways = (corners[flange.b] - corners[flange.a]) * [1, 1, 0]
        flat = np.c_[corners @ sideways / np.linalg.norm(sideways), corners[:, 2]] / unit.size
        flat[:, 0] += left - flat[:, 0].min()
        for strip in shell.strips:
            a, b = flat[strip.a], flat[strip.b]
            half = (
                (b - a)[::-1] * [1, -1] / np.linalg.norm(b - a) * scalar(strip.wall.stiffness.thickness) / unit.size / 2
            )
            series.append(Series("area", *np.array([a + half, b + half, b - half, a - half, a + half]).T))
        notes.append((left, float(flat[:, 1].max() + 0.05 * sizes.max() / unit.size), f"x/L = {shell.at[station]:.2g}"))
        left = float(flat[:, 0].max() + 0.4 * sizes.max() / unit.size)
    return Chart("Sections, to scale", f"y ({unit.label})", f"z ({unit.label})", series, to_scale=True, notes=notes)


def _wall(name: str, wall: Wall, described: dict[str, Any], unit: Unit) -> Chart:
    thickness = described["thickness"] / unit.size
    if isinstance(wall, Sandwich):
        depth = np.linspace(-0.5, 0.5, 201)
        share = Series("line", 100 * wall.core_share(depth), depth * thickness)
        return Chart(
            f"{name}: grading through the wall",
            f"{described['core']} (%)",
            f"from the mid-plane ({unit.label})",
            [share],
        )
    if wall.far_end is not wall:
        xi = np.linspace(0, 1, 201)
        share = Series("line", xi, 100 * wall.blend(xi[None])[0])
        return Chart(f"{name}: grading along the member", "x/L", f"{described['end']} (%)", [share])
    kinds: dict[tuple[str, float], list[Array]] = {}
    start = 0.0
    for ply in described["plies"]:
        stop = start + ply["thickness"] / unit.size
        kinds.setdefault((ply["material"], ply["angle"]), []).append(
            np.array([[start, 0], [stop, 0], [stop, 1], [start, 1], [start, 0]])
        )
        start = stop
    metals = {layer.material.name for layer in wall.layers() if isinstance(layer.material, Isotropic)}
    series, fibers = [], {material for material, _ in kinds} - metals
    for index, ((material, angle), boxes) in enumerate(kinds.items()):
        usual = len(fibers) == 1 and angle in _USUAL_ANGLES
        shade = (
            GREY
            if metals == {material}
            else COLOURS[_USUAL_ANGLES[angle]]
            if usual and material in fibers
            else colour(4 + index)
        )
        x, y = _path(boxes)
        series.append(Series("area", x, y, material if material in metals else f"{angle:g}° {material}", shade))
    return Chart(
        f"{name}: {described.get('layup', 'one material')}"[:90], f"from the outer face ({unit.label})", "", series
    )


def _shape(analysis: Analysis, mode: int, shell: Shell) -> Surfaces:
    points, moves = analysis.shape(mode)
    kind = analysis.modes[mode]["mode"]
    widest = max(float(shell.width(strip, shell.at).max()) for strip in shell.strips)
    reach = 0.15 * min(widest, shell.length) if kind == "local" else max(0.04 * shell.length, 0.3 * widest)
    return Surfaces(
        f"Buckled shape{f' {mode + 1}' if mode else ''}: {kind}, exaggerated",
        points + reach * moves,
        np.linalg.norm(moves, axis=3),
    )


def _modes(analysis: Analysis, unit: Unit) -> Chart:
    loads = analysis.by_mode | ({"material failure": analysis.failure_load} if analysis.failure_load else {})
    names = [f"{name}: {unit.show(load)}" for name, load in loads.items()]
    return Chart(
        "Load by mode",
        f"load ({unit.label or 'factor'})",
        "",
        [Series("bars", np.array(list(loads.values())) / unit.size)],
        names,
    )


def _limits_used(analysis: Analysis) -> dict[str, float]:
    known = {name: found for name, found in analysis.limits.items() if found["value"]}
    return {
        name: 100 * (found["value"] / found["limit"]) ** (-1 if name.endswith("min") else 1)
        for name, found in known.items()
    }


def _sensitivities(found: dict[str, dict[str, float]]) -> Chart:
    responses = dict.fromkeys(name for slopes in found.values() for name in slopes)
    series = [
        Series("bars", [slopes.get(name, 0.0) for slopes in found.values()], name=label(name), colour=colour(index))
        for index, name in enumerate(responses)
    ]
    return Chart("Sensitivity", "% change for 1 % more", "", series, list(found))
