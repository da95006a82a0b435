"""Small tools that the elements and the ties share."""

import numpy as np
from scipy import sparse

from loadpath.analysis.plates.noding import Floats, Indices

STEPS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
WEIGHTS = np.array([5, 8, 5]) / 18
"""Gauss's three points between 0 and 1."""


def arms(offsets: Floats) -> Floats:
    """(..., 6, 6): from a point's motion to that at the tip of a rigid arm.

    The transpose brings a force and a moment back from the tip.
    """
    matrices = np.broadcast_to(np.eye(6), (*offsets.shape[:-1], 6, 6)).copy()
    matrices[..., [1, 2, 0], [5, 3, 4]] = offsets
    matrices[..., [2, 0, 1], [4, 5, 3]] = -offsets
    return matrices


def both(axes: Floats) -> Floats:
    """(6, 6): turns a force and a moment into the axes."""
    return np.asarray(np.kron(np.eye(2), axes), dtype=float)


def stacked(blocks: Floats, columns: Indices, width: int) -> sparse.csr_array:
    """The rows of (k, r, c) blocks, each block in its own (k, c) columns."""
    count, height, length = blocks.shape
    places = np.broadcast_to(columns[:, None], blocks.shape).astype(np.int32).ravel()
    starts = length * np.arange(count * height + 1, dtype=np.int32)
    matrix = sparse.csr_array((blocks.flatten(), places, starts), shape=(count * height, width))
    matrix.eliminate_zeros()
    return matrix


def sixes(numbers: Indices) -> Indices:
    """(k, 6): the freedoms of nodes."""
    return 6 * numbers[:, None] + np.arange(6)


def scaled(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Each row times its factor."""
    return sparse.csr_array(sparse.diags_array(factors) @ matrix)
