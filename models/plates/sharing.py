"""Lets the load cases of one design share a stiffness matrix and its Cholesky factor, wherever their meshes agree."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..loads import Loads
from .across import SectionBasis
from .fittings import fitting_places
from .model import ShellModel
from .splines import Splines

_MOST_KEPT = 8
# Splines times the square of a section's unknowns, summed over the kept models; their factors then take 200 MB.
_ROOM = 5e6
_kept: ContextVar[dict[Hashable, ShellModel] | None] = ContextVar("shared_models", default=None)


@contextmanager
def sharing_models() -> Iterator[None]:
    """Within this, `model_of` keeps its latest models. Each case still has its own mesh, so no result changes."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def model_of(loads: Loads, section: SectionBasis, splines: Splines, degrees: bytes) -> ShellModel:
    """The model under these loads. `degrees` tells apart the sections of one member."""
    kept, member = _kept.get(), section.shell.member
    if kept is None:
        return ShellModel(loads, section, splines)
    # A kept model holds its member, so no other can take that identity.
    key = (id(member), section.frame_elements, degrees, splines.edges.tobytes(), tuple(fitting_places(member, loads)))
    kept[key] = model = kept.pop(key, None) or ShellModel(loads, section, splines)
    while len(kept) > _MOST_KEPT or sum(own.splines.count * own.section.size**2 for own in kept.values()) > _ROOM:
        del kept[next(iter(kept))]
    return model.under(loads)
