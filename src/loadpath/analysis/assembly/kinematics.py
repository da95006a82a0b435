"""Finds mechanisms from geometry alone.

A part cannot move without strain except as a rigid body, so a mechanism is a set of rigid motions
that stretches no spring. No stiffness enters, and a soft structure is never mistaken for one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import qr
from scipy.sparse.csgraph import connected_components

from loadpath.analysis.assembly.matrices import scaled
from loadpath.analysis.assembly.problem import Part
from loadpath.analysis.assembly.system import System
from loadpath.analysis.plates.model import factorise
from loadpath.analysis.plates.noding import Floats, Indices

Mask = NDArray[np.bool_]

_FREE = 1e-10
"""A motion of 1 m is free if it stretches the springs by less than the root of this."""
_SHIFT = 1e-11
_PASSES = 4
_AT_ONCE = 24
_STILL = 1e-3
"""Of the largest motion."""
_PREFERENCE = np.repeat([1.0, 30.0], 3)
"""A prop against turning is preferred, since it leaves the forces to the real supports."""


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Parts that can move without strain. Props hold them, one for each way in which they can."""

    parts: tuple[Part, ...]
    props: Indices


class Kinematics:
    def __init__(self, system: System) -> None:
        self._system = system
        # A rotation is measured by how far it moves the part's rim, and every joint weighs alike.
        rims = np.where(np.arange(6) < 3, 1, 1 / np.maximum(system.radii, 1)[:, None]).ravel()
        self._rigid = sparse.csr_array(system.rigid @ sparse.diags_array(rims))
        weights = np.sqrt(6 / np.bincount(system.joint_of_row))[system.joint_of_row]
        weights[system.props] = 1 / rims
        self._stretches = scaled(sparse.csr_array(system.gaps @ self._rigid), weights)

    def mechanisms(self) -> tuple[Mechanism, ...]:
        """With all joints closed. Moving parts that are joined to each other count as one."""
        system = self._system
        props, moving = self.props(system.springs > 0)
        links = system.between[moving[system.between].all(axis=1)].T
        graph = sparse.csr_array((np.ones(links.shape[1]), tuple(links)), shape=(len(moving),) * 2)
        labels = connected_components(graph, directed=False)[1]
        return tuple(
            Mechanism(
                tuple(system.parts[number] for number in np.flatnonzero(labels == label)),
                props[labels[system.between[props, 0]] == label],
            )
            for label in np.unique(labels[moving])
        )

    def props(self, holding: Mask) -> tuple[Indices, Mask]:
        """The fewest props that must join the springs which hold, and the parts that move."""
        held, count = holding.copy(), self._rigid.shape[1]
        moving, random = np.zeros(count // 6, dtype=bool), np.random.default_rng(0)
        while True:
            stretches = self._stretches[np.flatnonzero(held)]
            trials = random.standard_normal((count, min(count, _AT_ONCE)))
            trials = np.linalg.qr(freed(stretches, trials))[0]
            strained = stretches @ trials
            values, mixes = np.linalg.eigh(strained.T @ strained)
            modes = trials @ mixes[:, values < _FREE]
            if found := modes.shape[1]:
                moving |= _moving(modes)
                ranked = qr(modes.T * np.resize(_PREFERENCE, count), mode="r", pivoting=True)[-1]
                chosen = np.asarray(ranked[:found], dtype=np.intp)
                held[self._system.props[chosen]] = moving[chosen // 6] = True
            if found < _AT_ONCE:
                return np.flatnonzero(held & ~holding), moving

    def driven(self, holding: Mask, loads: Floats) -> tuple[Floats, Mask] | None:
        """The free displacements on which the loads do most work, and the parts that they move."""
        forces = self._rigid.T @ loads
        mode = freed(self._stretches[np.flatnonzero(holding)], forces)
        if np.linalg.norm(mode) <= 1e-6 * np.linalg.norm(forces):
            return None
        return self._rigid @ mode / abs(mode).max(), _moving(mode)


def freed(stretches: sparse.csr_array, motions: Floats) -> Floats:
    """What is left of motions without all that stretches a spring: inverse iteration."""
    shift = _SHIFT * sparse.eye_array(stretches.shape[1])
    factors = factorise(sparse.csr_array(stretches.T @ stretches + shift))
    for _ in range(_PASSES):
        motions = _SHIFT * factors.solve(motions)
    return motions


def _moving(modes: Floats) -> Mask:
    sizes = np.linalg.norm(modes.reshape(len(modes) // 6, -1), axis=1)
    return np.asarray(sizes > _STILL * sizes.max())
