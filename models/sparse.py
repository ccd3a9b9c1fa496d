"""Sparse symmetric matrices over the unknowns (splines, size), and their banded Cholesky factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import coo_array

from .batch import Array
from .errors import InputError

# Entries of one factor; up to three are alive at once, and this many take 0.5 GB each.
_LARGEST = 6e7
# Entries go into a band this many at a time. Only a matrix of no more keeps their places, which would double its size.
_AT_A_TIME = 400_000
# Once it has freed a block this large, glibc keeps smaller ones for reuse. Otherwise every factor gets fresh pages
# from the system, which is a tenth of a solve.
np.empty(31 * 2**20, dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Ordering:
    """`rank` is each unknown's place in the band; None keeps them one section after another."""

    count: int
    rank: Array | None = None

    @classmethod
    def narrowest(cls, splines: int, across: Array, coupled: Array, reach: int) -> "Ordering":
        """One unknown's splines after another's, where the section is wider than the member is long.

        `across` places each of a section's unknowns, `coupled` (2, pairs) says which of them meet, and `reach` is how
        many sections one is coupled with.
        """
        place = np.argsort(np.argsort(across, kind="stable"))
        if np.abs(place[coupled[0]] - place[coupled[1]]).max() * splines >= reach * len(across):
            return cls(splines * len(across))
        return cls(splines * len(across), (place * splines + np.arange(splines)[:, None]).ravel())


@dataclass(frozen=True, eq=False)
class Entries:
    """The matrix M + Mᵀ, for an M given entry by entry; repeated ones add up."""

    rows: Array
    columns: Array
    values: Array
    ordering: Ordering

    @cached_property
    def halves(self) -> tuple[coo_array, coo_array]:
        half = coo_array((self.values, (self.rows, self.columns)), (self.ordering.count,) * 2)
        return half, half.T

    @cached_property
    def bandwidth(self) -> int:
        return max((int(self._in_band(part)[1].max()) for part in self._parts), default=0)

    def add_to(self, band: Array, scale: float) -> None:
        """`band` is (unknowns, bandwidth + 1). Its diagonal gets half of its due."""
        for part in self._parts:
            values = self.values[part] if scale == 1 else scale * self.values[part]
            np.add.at(band.ravel(), self._addresses(part, band.shape[1]), values)

    @property
    def _parts(self) -> list[slice]:
        return [slice(start, start + _AT_A_TIME) for start in range(0, len(self.values), _AT_A_TIME)]

    def _in_band(self, part: slice) -> tuple[Array, Array]:
        rank, rows, columns = self.ordering.rank, self.rows[part], self.columns[part]
        rows, columns = (rows, columns) if rank is None else (rank[rows], rank[columns])
        return np.minimum(rows, columns), np.abs(rows - columns)

    def _addresses(self, part: slice, width: int) -> Array:
        if width in self._kept:
            return self._kept[width]
        column, below = self._in_band(part)
        addresses = column * np.intp(width) + below
        if len(self.values) <= _AT_A_TIME:
            self._kept[width] = addresses
        return addresses

    @cached_property
    def _kept(self) -> dict[int, Array]:
        return {}


@dataclass(frozen=True, eq=False)
class Factor:
    """L of L Lᵀ, in LAPACK's lower band storage."""

    band: Array
    ordering: Ordering

    def forward(self, vector: Array) -> Array:
        """L⁻¹ times the unknowns."""
        return np.asarray(blas.dtbsv(len(self.band) - 1, self.band, self._ranked(vector), lower=1))

    def backward(self, vector: Array) -> Array:
        """L⁻ᵀ times such a vector: unknowns again, flat."""
        solved = np.asarray(blas.dtbsv(len(self.band) - 1, self.band, vector, lower=1, trans=1))
        return solved if self.ordering.rank is None else solved[self.ordering.rank]

    def undo_backward(self, vector: Array) -> Array:
        return np.asarray(blas.dtbmv(len(self.band) - 1, self.band, self._ranked(vector), lower=1, trans=1))

    def solve(self, vector: Array) -> Array:
        return self.backward(self.forward(vector)).reshape(vector.shape)

    def _ranked(self, vector: Array) -> Array:
        if self.ordering.rank is None:
            return vector.ravel()
        ranked = np.empty(vector.size)
        ranked[self.ordering.rank] = vector.ravel()
        return ranked


@dataclass(frozen=True, eq=False)
class Matrix:
    """A sum of scaled parts, so that adding and scaling copy nothing."""

    parts: tuple[tuple[float, Entries], ...]

    @property
    def ordering(self) -> Ordering:
        return self.parts[0][1].ordering

    def __add__(self, other: "Matrix") -> "Matrix":
        return Matrix(self.parts + other.parts)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self + other * -1.0

    def __mul__(self, factor: float) -> "Matrix":
        return Matrix(tuple((factor * scale, entries) for scale, entries in self.parts))

    def __matmul__(self, vector: Array) -> Array:
        flat = vector.ravel()
        total = sum(scale * (entries.halves[0] @ flat + entries.halves[1] @ flat) for scale, entries in self.parts)
        return np.reshape(total, vector.shape)

    def projected(self, vectors: Array) -> Array:
        """V A Vᵀ for V (vectors, unknowns)."""
        half = sum(
            scale * np.array([entries.halves[0] @ v for v in vectors]) @ vectors.T for scale, entries in self.parts
        )
        return np.asarray(half + np.transpose(half))

    def factor(self) -> Factor | None:
        """None if the matrix is not positive definite."""
        ordering, width = self.ordering, 1 + max(entries.bandwidth for _, entries in self.parts)
        if ordering.count * width > _LARGEST:
            raise too_large()
        band = np.zeros((ordering.count, width))
        for scale, entries in self.parts:
            entries.add_to(band, scale)
        band[:, 0] *= 2
        lower, failed = lapack.dpbtrf(band.T, lower=1, overwrite_ab=True)
        return None if failed else Factor(lower, ordering)


def too_large() -> InputError:
    return InputError(
        "solver.refinement",
        "makes the model too large for this member; lower it, or use a shorter member or a section of fewer strips",
    )
