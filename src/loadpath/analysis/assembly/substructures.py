"""Solves by substructures. The unknowns between them are the stations of the joints they share.

A spring between two substructures is cut into two of twice the stiffness, with an unknown between
them. So a column adds six unknowns to the interface, however fine the slab's mesh is.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular

from loadpath.analysis.assembly.matrices import scaled
from loadpath.analysis.assembly.problem import AssemblyError
from loadpath.analysis.assembly.system import Mapper, System
from loadpath.analysis.plates.model import factorise
from loadpath.analysis.plates.noding import Floats, Indices
from loadpath.analysis.plates.problem import PlateError

if TYPE_CHECKING:
    from scipy.sparse.linalg import SuperLU

ILL_CONDITIONED = "The stiffnesses differ too widely to be solved for, or it is nearly a mechanism."
_BATCH = 32


@dataclass(eq=False)
class _Block:
    """A substructure with its interface held. Equal ones share one block."""

    matrix: sparse.csr_array
    pulls: sparse.csr_array
    """(interface, freedoms): the loads from a unit motion of each interface unknown."""
    springs: Floats
    condensed: Floats | None = None

    @cached_property
    def key(self) -> bytes:
        digest = hashlib.sha256(self.springs.tobytes())
        for matrix in (self.matrix, self.pulls):
            matrix.sort_indices()
            for values in (matrix.data, matrix.indices, matrix.indptr):
                digest.update(values.tobytes())
        return digest.digest()

    @cached_property
    def factors(self) -> "SuperLU[np.float64]":
        try:
            return factorise(self.matrix)
        except PlateError as error:
            raise AssemblyError(ILL_CONDITIONED) from error


def _condensed(block: _Block) -> Floats:
    """The stiffness that the interface feels."""
    matrix = np.diag(block.springs)
    for start in range(0, len(matrix), _BATCH):
        loads = block.pulls[start : start + _BATCH].toarray().T
        matrix[:, start : start + _BATCH] -= block.pulls @ block.factors.solve(loads)
    return np.asarray(matrix + matrix.T) / 2


@dataclass(frozen=True, eq=False)
class _Substructure:
    freedoms: Indices
    rows: Indices
    """The springs of its interface."""
    block: _Block


class _Front:
    """Adds one substructure, and eliminates the unknowns that it shares with earlier ones."""

    def __init__(self, before: "_Front | None", added: _Substructure) -> None:
        carried = added.rows[:0] if before is None else before.rest
        self.done: Indices = np.intersect1d(carried, added.rows)
        self.rest: Indices = np.setxor1d(carried, added.rows)
        rows, count = np.concatenate([self.done, self.rest]), len(self.done)
        order, matrix = np.argsort(rows), np.zeros((len(rows), len(rows)))
        left = None if before is None else before.matrix
        for own, part in ((added.rows, added.block.condensed), (carried, left)):
            if part is not None:
                places = order[np.searchsorted(rows, own, sorter=order)]
                matrix[np.ix_(places, places)] += part
        scale = 1 / np.sqrt(abs(matrix.diagonal()[:count]))
        try:
            lower = np.linalg.cholesky(scale[:, None] * matrix[:count, :count] * scale)
        except np.linalg.LinAlgError as error:
            raise AssemblyError(ILL_CONDITIONED) from error
        root = solve_triangular(lower, np.diag(scale), lower=True) if count else lower
        self.root: Floats = np.asarray(root, dtype=float)
        """Its transpose times itself is the flexibility of the unknowns that are eliminated."""
        self.coupling: Floats = self.root @ matrix[:count, count:]
        self.matrix: Floats = matrix[count:, count:] - self.coupling.T @ self.coupling


class Factorisation:
    """Works down from the highest group, so that a change at the ground leaves the rest alone."""

    def __init__(
        self, system: System, springs: Floats, mapper: Mapper, like: "Factorisation | None" = None
    ) -> None:
        """Whatever the springs leave as it is in `like` is taken from there."""
        self.system, self.springs, self._mapper = system, springs, mapper
        groups = np.unique([-part.group for part in system.parts], return_inverse=True)[1]
        of_freedom, of_row = groups.repeat(np.diff(system.starts)), groups[system.between]
        stale = np.unique(groups if like is None else of_row[springs != like.springs])
        self._parts: dict[int, _Substructure] = dict(like._parts) if like else {}
        blocks = {part.block.key: part.block for part in self._parts.values()}
        for group in stale:
            freedoms, ends = np.flatnonzero(of_freedom == group), (of_row == group).sum(axis=1)
            inner, rows = (np.flatnonzero((ends == count) & (springs > 0)) for count in (2, 1))
            block = self._block(freedoms, inner, rows)
            self._parts[group] = _Substructure(freedoms, rows, blocks.setdefault(block.key, block))
        fresh = [each for each in blocks.values() if each.condensed is None]
        done = mapper(_condensed, fresh) if len(fresh) > 1 else map(_condensed, fresh)
        for block, condensed in zip(fresh, done, strict=True):
            block.condensed = condensed
        self.condensations = len(fresh)
        self._fronts: list[_Front] = like._fronts[: stale.min()] if like else []
        for group in range(len(self._fronts), len(self._parts)):
            self._fronts.append(_Front(self._fronts[-1] if group else None, self._parts[group]))

    def changed(self, springs: Floats) -> "Factorisation":
        if np.array_equal(springs, self.springs):
            return self
        return Factorisation(self.system, springs, self._mapper, self)

    def solve(self, loads: Floats) -> Floats:
        """Both are (freedoms,) or (freedoms, cases)."""
        columns = loads.reshape(len(loads), -1)
        moved = self._interiors(columns)
        if len(self._parts) > 1:
            shared = np.zeros((len(self.springs), columns.shape[1]))
            for part in self._parts.values():
                shared[part.rows] += part.block.pulls @ moved[part.freedoms]
            for front in self._fronts:
                shared[front.done] = front.root @ shared[front.done]
                shared[front.rest] -= front.coupling.T @ shared[front.done]
            for front in reversed(self._fronts):
                left = shared[front.done] - front.coupling @ shared[front.rest]
                shared[front.done] = front.root.T @ left
            pulled = columns.copy()
            for part in self._parts.values():
                pulled[part.freedoms] += part.block.pulls.T @ shared[part.rows]
            moved = self._interiors(pulled)
        return moved.reshape(loads.shape)

    def _interiors(self, loads: Floats) -> Floats:
        moved = np.empty_like(loads)
        for block in dict.fromkeys(part.block for part in self._parts.values()):
            own = np.column_stack([p.freedoms for p in self._parts.values() if p.block is block])
            moved[own] = block.factors.solve(loads[own].reshape(len(own), -1)).reshape(
                *own.shape, -1
            )
        return moved

    def _block(self, freedoms: Indices, inner: Indices, rows: Indices) -> _Block:
        system, doubled = self.system, 2 * self.springs[rows]
        gaps = system.gaps[inner][:, freedoms]
        ends = sparse.csr_array((system.sides[0][rows] + system.sides[1][rows])[:, freedoms])
        pulls = scaled(ends, doubled)
        tied = gaps.T @ scaled(gaps, self.springs[inner]) + ends.T @ pulls
        return _Block(
            sparse.csr_array(system.stiffness[freedoms][:, freedoms] + tied), pulls, doubled
        )
