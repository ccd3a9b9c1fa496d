"""What is known of one design's strength under one load case."""

from dataclasses import asdict, dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Strength:
    """`factor` is on the loads that scale, and `detail` says what ends the path and where.

    `path` has (deflection in m, factor) of the point that moves most. `bow` and `local` are the imperfections, m.
    """

    factor: float
    detail: str
    warnings: tuple[str, ...] = ()
    path: tuple[tuple[float, float], ...] = ()
    bow: float = 0.0
    local: float = 0.0

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"path": [[float(f"{value:.5g}") for value in point] for point in self.path]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        frozen: dict[str, Any] = {"warnings": tuple(stored["warnings"]), "path": tuple(map(tuple, stored["path"]))}
        return cls(**stored | frozen)
