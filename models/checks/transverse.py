"""The forces across the walls that carry transverse loads from where they act into the section."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..beam.loading import CrossLoad, cross_loads
from ..geometry.rigidities import ZERO, Rigidities
from ..geometry.section import COINCIDENT
from ..loads import Loads, actions_of
from .nominal import PLACES, SIMPSON, NominalState, balancing_flow

_AXIS = {"v": 0, "w": 1}
# However a point load is hung, this share of it still presses on the wall beside it.
_LEAST_PRESSING = 0.1


@dataclass(frozen=True, eq=False)
class Transverse:
    """Of some loads in a state. Arrays broadcast to (n, strips, points).

    A load is shared by the walls that take its shear. It presses on the part of the section that lies ahead of
    it, and hangs from the part behind.
    """

    state: NominalState
    loads: Loads

    @cached_property
    def line_forces(self) -> Array:
        """Ny from the line loads, (n, strips, places, points), N/m; tension is positive."""
        section, total = self.state.section, np.zeros((1, 1, 1, 1))
        for load in self._across:
            if load.line.any():
                index, (middle, extent) = _AXIS[load.field], self._bounds[load.field]
                level = (
                    section.functions(PLACES)["yz"[index]] * section.scales[index][:, :1, None] - middle[:, :1, None]
                )
                left = 0.5 - np.sign(load.line)[:, None, None] * (level / extent[:, :1, None])[..., None]
                is_behind = left > self._ahead(load, load.line)[:, None] + COINCIDENT
                total = total + (np.abs(load.line)[:, None] * self._shares[load.field])[:, :, None] * (is_behind - left)
        return total

    @cached_property
    def pressing(self) -> Array:
        """The greatest compression from line loads, N/m."""
        total = np.zeros((1, 1, 1))
        for load in self._across:
            if load.line.any():
                total = total + np.abs(load.line)[:, None] * self._ahead(load, load.line) * self._shares[load.field]
        return total

    def point_forces(self, unstiffened: Array) -> Array:
        """The point loads that press on each strip within half the section's extent along them, N.

        `unstiffened` (n, points) is 0 where a stiffener takes a load.
        """
        xi, length = self.state.grid.xi, self.state.model.mesh.length
        total = np.zeros((1, 1, 1))
        for load in self._across:
            if load.lumped.any():
                pressing = (
                    np.abs(load.lumped)
                    * unstiffened
                    * np.maximum(self._ahead(load, load.lumped)[:, 0], _LEAST_PRESSING)
                )
                at = (load.lumped != 0).argmax(axis=1)[:, None]
                place = np.take_along_axis(np.broadcast_to(xi, (max(len(xi), len(at)), xi.shape[1])), at, axis=1)
                near = np.abs(xi - place) * length < self._bounds[load.field][1] / 2
                total = total + (near * pressing.sum(axis=1, keepdims=True))[:, None] * self._shares[load.field]
        return total

    @property
    def _across(self) -> Iterator[CrossLoad]:
        model = self.state.model
        return cross_loads(model.mesh, model.axis, actions_of(self.loads))

    def _ahead(self, load: CrossLoad, force: Array) -> Array:
        middle, extent = self._bounds[load.field]
        return np.asarray(
            np.clip(0.5 - np.sign(force) * ((load.y, load.z)[_AXIS[load.field]] - middle) / extent, 0, 1)[:, None]
        )

    @cached_property
    def _bounds(self) -> dict[str, tuple[Array, Array]]:
        """The section's middle and its extent along each field, m."""
        section = self.state.section
        points = section.unit.points
        low, high = points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True)
        return {
            name: (
                (low + high)[..., i] / 2 * section.scales[i],
                np.maximum(high - low, COINCIDENT)[..., i] * section.scales[i],
            )
            for name, i in _AXIS.items()
        }

    @cached_property
    def _shares(self) -> dict[str, Array]:
        """By field, what each strip takes of a load: its flow under a unit shear at x = 0, times the extent."""
        section = Rigidities(self.state.member, ZERO, ZERO)
        functions, spans = section.functions(PLACES), section.member.section.spans
        found = {}
        for name in {load.field for load in self._across}:
            index = _AXIS[name]
            curvatures = section.curvatures(ZERO + 1 - index, ZERO + index)
            strain = sum(
                part[:, None] * (functions[key] * scale[:, None] - centre[:, None])
                for key, part, scale, centre in zip("yz", curvatures, section.scales, section.centroid, strict=True)
            )
            flow = balancing_flow(section, (strain * section.stretching * section.widths)[..., None])[..., 0]
            # A wall that lies across the load only passes its flow on; one within 60° of it bears the load in full.
            facing = np.minimum(2 * np.abs(spans[..., index]) / section.member.section.widths, 1)
            found[name] = (np.minimum(np.abs(flow @ SIMPSON) * self._bounds[name][1][:, :1], 1) * facing)[..., None]
        return found
