"""A parsed lay-up, in which plies and counts may still be free."""

from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class Ply:
    """An angle in (-90, 90] degrees. No material means the wall's fiber; a `bare` ply was named with no angle."""

    angle: float
    material: str | None = None
    bare: bool = False


@dataclass(frozen=True)
class FreeCount:
    least: int
    most: int


@dataclass(frozen=True)
class Slot:
    """One place in the stack: a ply, or a free one (`ply` is None) that may have its own material.

    With `count` set, the slot is there only while that free count is at least `needs`.
    """

    ply: Ply | None
    free_material: str | None = None
    count: int | None = None
    needs: int = 0


@dataclass(frozen=True)
class Template:
    """The slots as written, outermost first. With `shared_middle`, the last one is not mirrored."""

    slots: tuple[Slot, ...]
    symmetric: bool = False
    shared_middle: bool = False
    counts: tuple[FreeCount, ...] = ()

    @property
    def is_fixed(self) -> bool:
        return not self.counts and all(slot.ply is not None for slot in self.slots)

    def mirrored(self, written: int, middle: int = 1) -> list[int]:
        """Which of the `written` places stands at each place of the whole stack."""
        order = list(range(written))
        if not self.symmetric:
            return order
        return order + order[: written - middle * self.shared_middle][::-1]

    def plies(self) -> list[Ply]:
        if not self.is_fixed:
            raise InputError("layup", "has free plies or counts; write them out")
        written = [slot.ply for slot in self.slots if slot.ply is not None]
        return [written[i] for i in self.mirrored(len(written))]


def normal_angle(degrees: float) -> float:
    """The same fiber direction in (-90, 90]."""
    return round(90 - (90 - degrees) % 180, 9) + 0.0 if round(degrees % 180, 9) != 90 else 90.0
