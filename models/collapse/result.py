"""What is known of one design's collapse under one load case."""

from dataclasses import dataclass, field

from ..strength.result import Strength


@dataclass(frozen=True)
class Collapse(Strength):
    """`yielded` has, by wall, the share of its area that has yielded or cracked, in equal pieces along the member."""

    yielded: dict[str, list[float]] = field(default_factory=dict)
