"""A load, such as `strength`, over several load cases: always one case's own factor times that case's own load."""

from dataclasses import dataclass, replace

import numpy as np

from .batch import Array
from .cases import least
from .response_table import Piece, Response, Views
from .responses import Responses


def least_load(response: Response) -> Response:
    """The least load of any case, so that a limit on it holds in each."""
    pieces = (replace(piece, name=f"{piece.name} as a load", views=_by_own_load) for piece in response.pieces)
    return replace(response, pieces=tuple(pieces))


@dataclass(frozen=True)
class GoverningLoad(Response):
    """The load of the case whose factor is least. It jumps where another case takes over, so no search follows it."""

    @classmethod
    def like(cls, response: Response) -> "GoverningLoad":
        def factor(responses: Responses) -> Array:
            views = _by_own_load(responses)
            factors = [least([piece.of(view) for piece in response.pieces]) for view, _ in views]
            loads = [own * scale for own, (_, scale) in zip(factors, views, strict=True)]
            found = np.array(np.broadcast_arrays(*factors, *loads)).reshape(2, len(views), -1)
            return np.asarray(np.take_along_axis(found[1], found[0].argmin(axis=0)[None], axis=0)[0])

        name = " and ".join(piece.name for piece in response.pieces) + " as the governing load"
        work = next((piece.work for piece in response.pieces if piece.work), None)
        # Its estimate is never asked for; to have one marks it as needing a solve.
        piece = Piece(name, factor, factor, work)
        return cls(response.name, response.label, response.unit, (piece,), response.needs, response.partial)


def _by_own_load(whole: Responses) -> Views:
    """Each case, with the size of its first load that scales over that of the file's."""
    cases = map(whole.of_case, whole.cases)
    return [(own, own.design.reference_size / whole.design.reference_size) for own in cases]
