"""Forces, deflections and utilization along the member, by beam theory, under the loads as given."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis import Analysis
from ..models.batch import scalar
from ..models.loads import actions_of
from ..studyfile.quantities.units import Unit
from .blocks import Block, Table, Text, figures
from .case_words import MOST_DRAWN, shown_cases
from .charts import GREY, INK, Chart, Charts, Series, colour
from .file_units import FileUnits, units_of
from .internal_forces import Band, Internal, internal_forces
from .load_words import bearings, x_words
from .make_up import as_given
from .words import NEGLIGIBLE, axis_label, factor_words, span_words, without_noise

# A diagram whose largest value is under this share of the largest of its kind is rounding, and is left out.
_NOISE = 1e-4


@dataclass(frozen=True)
class _Kind:
    """`symbol` is its name in `Internal.bands`; `unit` is that of `FileUnits`."""

    name: str
    symbol: str
    title: str
    unit: str


_KINDS = (
    _Kind("axial", "N", "Axial force, compression positive", "force"),
    _Kind("shear", "Vz", "Shear force", "force"),
    _Kind("moment", "My", "Bending moment about y, sagging positive", "moment"),
    _Kind("shear-y", "Vy", "Shear force along y", "force"),
    _Kind("moment-z", "Mz", "Bending moment about z, positive with the +y side in compression", "moment"),
    _Kind("torque", "T", "Torque about the shear center", "moment"),
    _Kind("deflection", "w", "Deflection of the centroid along z, with second-order effects", "size"),
    _Kind("deflection-y", "v", "Deflection of the centroid along y, with second-order effects", "size"),
)


class BeamDiagrams:
    """It has none for a panel, or for a member or a load that beam theory does not take."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._design = analysis, as_given(analysis)
        self._units: FileUnits = units_of(analysis)
        self._length = scalar(self._design.member.length) if self._cases else 0.0

    def charts(self) -> Charts:
        return self._force_charts() | self._utilization_charts()

    def force_blocks(self) -> list[Block]:
        if self._design.member.is_panel:
            if actions_of(self._design.loads).pressures:
                return [Text("A panel under pressure bends both ways, which no diagram along x would show.")]
            return [Text("A panel's edge loads are its forces, the same everywhere, so there are no diagrams.")]
        if not self._cases:
            return [Text("Beam theory does not cover this member or its loads, so there are no diagrams.")]
        note = "By beam theory, under the loads as given; forces are of first order."
        if len(self._cases) < len(self._design.cases):
            note += f" They are of {len(self._cases)} of the {len(self._design.cases):,} load cases."
        if any(case.moves for case in self._cases.values()):
            note += " Those of a moving load are envelopes over its positions."
        if any(np.isnan(case.bands["w"].high).any() for case in self._cases.values()):
            note += " Where the loads as given buckle the member, its deflection has no bound and is not drawn."
        if self._analysis.theory == "plates":
            note += " The checks rest on the solved walls, which also shear and distort."
        return [Text(note, "aside"), *figures(self._force_charts()), *self._extremes(), *self._reactions()]

    def utilization_blocks(self) -> list[Block]:
        charts = self._utilization_charts()
        note = (
            "A wall's line is the perfect member's stress by beam theory over that at first yield or ply failure, "
            "with the safety factor. Imperfections and buckling add to it; the level line includes them."
        )
        return [*figures(charts), Text(note, "aside")] if charts else []

    @cached_property
    def _cases(self) -> dict[str, Internal]:
        names = [] if self._design.member.is_panel else shown_cases(self._analysis, MOST_DRAWN)
        cases = {name: self._design.cases[name] for name in names}
        found = {case: internal_forces(self._design.of_case(case), loads) for case, loads in cases.items()}
        return {case: internal for case, internal in found.items() if internal}

    @cached_property
    def _kinds(self) -> list[_Kind]:
        """Those that any case has. A moment is weighed as a force at the arm of the section's size."""
        size = scalar(self._design.member.section.size) if self._cases else 1.0
        peaks = {
            kind: max((case.bands[kind.symbol].peak for case in self._cases.values()), default=0.0)
            / (1.0 if kind.unit == "force" else size)
            for kind in _KINDS
        }
        force = max(peak for kind, peak in peaks.items() if kind.unit != "size")
        movement = max(_NOISE**3, *(peak for kind, peak in peaks.items() if kind.unit == "size"))
        return [kind for kind, peak in peaks.items() if peak > _NOISE * (movement if kind.unit == "size" else force)]

    def _force_charts(self) -> Charts:
        charts = Charts()
        for kind in self._kinds:
            unit: Unit = getattr(self._units, kind.unit)
            series = [self._level(0.0, "", GREY)]
            for index, (name, case) in enumerate(self._cases.items()):
                series.append(self._line(case.bands[kind.symbol], unit, name and f"case {name}", colour(index)))
            charts[kind.name] = self._chart(kind.title, axis_label(kind.symbol, unit), series)
        return charts

    def _utilization_charts(self) -> Charts:
        walls = list(self._design.member.walls)
        series = [
            self._line(
                band, Unit(), f"{wall}{name and f', case {name}'}: {band.peak:.2f}", colour(walls.index(wall)), dash
            )
            for dash, (name, case) in enumerate(self._cases.items())
            for wall, band in case.usage.items()
            if band.peak
        ]
        if not series:
            return {}
        if reserve := self._analysis.reserve_factor:
            series.append(self._level(1 / reserve, f"imperfect, at its worst: 1 / {factor_words(reserve)}", INK))
        top = 1.05 * max(1.0, *(float(np.nanmax(line.y)) for line in series))
        return {
            "utilization": self._chart("Utilization along the member; 1 is failure", "utilization", series, (0, top))
        }

    def _extremes(self) -> list[Block]:
        rows = [
            (name, kind.symbol, *self._ends_of(case.bands[kind.symbol], getattr(self._units, kind.unit)))
            for name, case in self._cases.items()
            for kind in self._kinds
        ]
        return [self._table(("Case", "", "Least", "at x", "Greatest", "at x"), rows, "Extreme values")] if rows else []

    def _ends_of(self, band: Band, unit: Unit) -> Iterator[str]:
        for values, pick in ((band.low, np.nanargmin), (band.high, np.nanargmax)):
            if np.isnan(values).all():
                yield from ("unbounded", "")
                continue
            value = without_noise(values[pick(values)], band.peak, NEGLIGIBLE)
            yield unit.show(value)
            yield x_words(round(band.xi[pick(values)], 3), self._design.member, self._units) if value else ""

    def _reactions(self) -> list[Block]:
        supports, unit = bearings(self._design.member), self._units.force
        largest = max(np.abs(case.reactions).max() for case in self._cases.values())
        rows = [
            (name, *(span_words(own, unit, largest) for own in case.reactions)) for name, case in self._cases.items()
        ]
        header = ("Case", *(support.letter for support in supports))
        is_loaded = any(kind.symbol == "Vz" for kind in self._kinds)
        return [self._table(header, rows, f"Reactions in {unit.label}, upward positive")] if is_loaded else []

    def _table(self, header: tuple[str, ...], rows: list[tuple[str, ...]], caption: str) -> Table:
        first = 1 if "" in self._cases else 0
        return Table(header[first:], [row[first:] for row in rows], caption)

    def _line(self, band: Band, unit: Unit, name: str, shade: str, dash: int = 0) -> Series:
        x = band.xi * self._length / self._units.length.size
        if np.array_equal(band.low, band.high, equal_nan=True):
            return Series("line", x, band.high / unit.size, name, shade, dash)
        return Series("line", np.r_[x, np.nan, x], np.r_[band.high, np.nan, band.low] / unit.size, name, shade, dash)

    def _level(self, value: float, name: str, shade: str) -> Series:
        return Series("line", [0, self._units.length.number(self._length)], [value, value], name, shade)

    def _chart(
        self, title: str, y_label: str, series: list[Series], y_range: tuple[float, float] | None = None
    ) -> Chart:
        return Chart(title, axis_label("x", self._units.length), y_label, series, wide=True, y_range=y_range)
