"""How a design buckles and gives way: its buckled shapes, its signature curve, and load against deflection."""

import numpy as np

from ..analysis import Analysis, model_of, origin
from ..models.batch import Array, scalar
from ..models.errors import InputError
from ..models.response_table import RESPONSES
from .charts import GREY, INK, Chart, Charts, Series, Surfaces, colour, numbered_name
from .checks import results_by_case
from .file_units import units_of
from .make_up import reference_of
from .words import axis_label

_MOST_SHAPES = 4
# The largest movement drawn: of a short buckle, in widths of the section; of a long one, in lengths of the member.
_SHORT_REACH, _LONG_REACH = 0.12, 0.03
_LONG_MODES = ("flexural", "torsional", "lateral", "overall")
# A short buckle in a long member is shown from near, on a stretch this many times the section's size.
_CLOSE_UP = 8
# The signature curve is shown up to this many times its highest minimum, or its lowest load.
_SIGNATURE_TOP = 2.5
# A load over this many times the strength would flatten the path, and is not drawn with it.
_LEVEL_TOP = 3


def buckling_charts(analysis: Analysis) -> Charts:
    shown = range(min(len(analysis.modes), _MOST_SHAPES) if analysis.load_factor else 0)
    charts: Charts = {numbered_name("shape", mode): _shape(analysis, mode) for mode in shown}
    if shown and (signature := _signature(analysis)):
        charts["signature"] = signature
    return charts | ({"modes": _modes(analysis)} if analysis.by_mode else {})


def _shape(analysis: Analysis, mode: int) -> Surfaces:
    points, moves = analysis.shape(mode)
    kind, member, units = analysis.modes[mode]["mode"], model_of(analysis).member, units_of(analysis)
    length, size = scalar(member.length), scalar(member.section.size)
    shade, seen = np.linalg.norm(moves, axis=3), np.ones(points.shape[1], dtype=bool)
    load = origin(analysis)[0].units_in(analysis.case)["critical_load"].show(analysis.modes[mode]["critical_load"])
    title = f"Buckled shape{f' {mode + 1}' if mode else ''}, exaggerated: {kind} at {load}"
    if member.is_panel:
        reach = _LONG_REACH * min(length, size)
    elif kind.startswith(_LONG_MODES):
        reach = max(_LONG_REACH * length, 2 * _SHORT_REACH * min(length, size))
    else:
        reach, seen = _SHORT_REACH * min(length, size), _near_the_peak(points, shade, _CLOSE_UP * size)
    if not seen.all():
        start, stop = (units.length.show(x, 3) for x in points[..., 0].mean(axis=(0, 2))[seen][[0, -1]].round(12))
        title += f"; from x = {start} to {stop}"
    return Surfaces(title, (points + reach * moves)[:, seen], shade[:, seen])


def _near_the_peak(points: Array, shade: Array, stretch: float) -> Array:
    """The stations (along,) on such a stretch round the largest movement; all, if the buckle is no shorter."""
    along = np.r_[0, np.linalg.norm(np.diff(points.mean(axis=(0, 2)), axis=0), axis=1).cumsum()]
    peaks = shade.max(axis=(0, 2))
    start = np.clip(along[peaks.argmax()] - stretch / 2, 0, max(along[-1] - stretch, 0))
    seen = (along >= start) & (along <= start + stretch)
    has_a_wave = peaks[seen].min() < peaks.max() / 2
    return np.asarray(seen | (not has_a_wave or along[-1] < 2 * stretch))


def _signature(analysis: Analysis) -> Chart | None:
    try:
        curve = analysis.signature()
    except InputError:
        return None
    study, units = origin(analysis)[0], units_of(analysis)
    unit, is_found = study.units_in(analysis.case)["critical_load"], np.isfinite(curve.loads)
    if not curve.loads[is_found].any():
        return None
    lengths = curve.half_wavelengths / units.size.size
    series = [Series("line", lengths, np.where(is_found, curve.loads, np.nan) / unit.size)]
    for index, low in enumerate(curve.minima, 1):
        name = f"{low.mode}: {unit.show(low.load)} at {units.size.show(low.half_wavelength, 3)}"
        series.append(
            Series("points", [low.half_wavelength / units.size.size], [low.load / unit.size], name, colour(index))
        )
    own = analysis.critical_load or 0.0
    series.append(
        Series("line", lengths[[0, -1]], [own / unit.size] * 2, f"the member: {unit.show(own)}", GREY, dash=1)
    )
    top = _SIGNATURE_TOP * max(curve.loads.min(), own, *(low.load for low in curve.minima)) / unit.size
    return Chart(
        f"Signature curve of the section at x = {units.length.show(curve.at * analysis.member['length'], 3)}",
        f"half-wavelength ({units.size.label})",
        axis_label("load", unit),
        series,
        log_x=True,
        y_range=(0, top),
    )


def _modes(analysis: Analysis) -> Chart:
    unit = origin(analysis)[0].units_in(analysis.case)["critical_load"]
    others = [r for r in RESPONSES.values() if r.unit == "load" and r.needs and len(r.pieces) == 1]
    own = results_by_case(analysis)[analysis.case or ""]
    loads = analysis.by_mode | {r.label.lower(): value for r in others if (value := own.get(r.name))}
    names = [f"{name}\n{unit.show(load)}" for name, load in loads.items()]
    bars = Series("bars", np.array(list(loads.values())) / unit.size)
    return Chart("Load by mode", axis_label("load", unit), "", [bars], names)


def path_charts(analysis: Analysis) -> Charts:
    """Of the imperfect member, in the case that governs its strength."""
    if not (analysis.strength_path and analysis.strength):
        return {}
    case, size = analysis.strength_case or "", units_of(analysis).size
    reference, own = reference_of(analysis, case), results_by_case(analysis)[case]
    moved, loads = np.array(analysis.strength_path).T / [[size.size], [1]]
    unit = reference.unit
    series = [
        Series("line", moved, loads / unit.size, "the imperfect member"),
        Series(
            "points", moved[-1:], [unit.number(own["strength"])], f"strength: {unit.show(own['strength'])}", colour(4)
        ),
    ]
    levels = (("as given", reference.size, INK), ("the perfect member buckles", own["critical_load"], GREY))
    for name, load, shade in levels:
        if load and load < _LEVEL_TOP * own["strength"]:
            series.append(
                Series("line", [0, moved.max()], [unit.number(load)] * 2, f"{name}: {unit.show(load)}", shade, 1)
            )
    return {
        "path": Chart(
            "Load against deflection" + (f", in case {case}" if case else ""),
            axis_label("movement of the point that moves most", size),
            axis_label("load", unit),
            series,
            y_range=(0, 1.08 * max(float(np.max(line.y)) for line in series)),
        )
    }
