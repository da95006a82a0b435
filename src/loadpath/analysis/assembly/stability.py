"""Geometric stiffness, and the buckling factors and second-order displacements that follow.

Axial forces in bars and rigid arms, and membrane forces in panels, work on pairs of slopes. The
matrix is never assembled: everything here iterates on the one elastic factorisation.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, gmres

from loadpath.analysis.assembly.matrices import scaled, stacked
from loadpath.analysis.assembly.problem import AssemblyError
from loadpath.analysis.assembly.substructures import Factorisation
from loadpath.analysis.assembly.system import System, diagonal
from loadpath.analysis.plates.noding import Floats

Softening = Callable[[Floats], Floats]
"""From displacements to the loads that they add: the negative of the geometric stiffness."""

_HIGHEST = 1e6
"""A higher factor is rounding."""
_SWAY_MODES = 4
_REFINEMENTS = 4
_SWAY_SHARE = 0.25
"""A shape sways if so much of its strain energy is that of the shapes with straight parts."""


class Geometry:
    def __init__(self, system: System) -> None:
        self._system = system
        self._arms = np.zeros((2, len(system.springs) // 6, 3))
        for tie, start in zip(system.ties, system.row_starts // 6, strict=False):
            self._arms[: len(tie.arms), start : start + len(tie.stations)] = tie.arms
        self._armed = [np.flatnonzero(np.linalg.norm(each, axis=1) > 1e-6) for each in self._arms]
        self._tilts = [self._tilt(side) for side in (0, 1)]
        own = {each: each.slopes() for each in dict.fromkeys(system.elements)}
        tilted = (tilt @ side for tilt, side in zip(self._tilts, system.sides, strict=True))
        in_parts = diagonal([own[each] for each in system.elements])
        self._slopes = sparse.csr_array(sparse.vstack([in_parts, *tilted]))
        count = sum(map(len, self._armed))
        self._weights = np.concatenate([*(e.weights for e in system.elements), np.ones(count)])
        local = [*(each.chords for each in system.elements), np.arange(count)]
        starts = np.cumsum([0, *(each.max(initial=-1) + 1 for each in local)])
        chords = np.concatenate([each + start for each, start in zip(local, starts, strict=False)])
        self._sums = sparse.csr_array((self._weights, (chords, np.arange(len(chords)))))

    def softening(self, springs: Floats, stressed: Floats, straight: bool = False) -> Softening:
        """By the forces under `stressed`. `straight` parts tilt between joints, but do not bow."""
        system = self._system
        parts = [e.stresses(stressed[system.freedoms(n)]) for n, e in enumerate(system.elements)]
        pulls = (np.outer(each, [1, 1, 0]) for each in self._pulls(springs, stressed))
        stresses, slopes = np.concatenate([*parts, *pulls]), self._slopes
        if straight:
            means = sparse.kron(scaled(self._sums, 1 / self._sums.sum(axis=1)), sparse.eye_array(2))
            stresses, slopes = np.asarray(self._sums @ stresses), sparse.csr_array(means @ slopes)
        else:
            stresses = stresses * self._weights[:, None]
        pairs = np.arange(2 * len(stresses)).reshape(-1, 2)
        law = stacked(stresses[:, [[0, 2], [2, 1]]], pairs, pairs.size)
        return lambda moved: -np.asarray(slopes.T @ (law @ (slopes @ moved)))

    def couples(self, springs: Floats, stressed: Floats, moved: Floats) -> Floats:
        """(2, rows): what the force in each tilted arm adds to the moments on its own side."""
        each = zip(self._tilts, self._system.sides, self._pulls(springs, stressed), strict=True)
        return np.array(
            [-(t.T @ (pull.repeat(2) * (t @ (side @ moved)))) for t, side, pull in each]
        )

    def _pulls(self, springs: Floats, moved: Floats) -> list[Floats]:
        """For each side: each arm's tension times its length."""
        forces = (springs * (self._system.gaps @ moved)).reshape(-1, 6)[:, :3]
        each = zip((-1, 1), self._arms, self._armed, strict=True)
        return [sign * (forces[armed] * arms[armed]).sum(axis=1) for sign, arms, armed in each]

    def _tilt(self, side: int) -> sparse.csr_array:
        """From the motions of one side's stations to the two rotations across each arm."""
        armed = self._armed[side]
        across = np.linalg.svd(self._arms[side][armed, None])[2][:, 1:]
        return stacked(across, 6 * armed[:, None] + np.arange(3, 6), len(self._system.springs))


def buckling(factors: Factorisation, softening: Softening, count: int) -> tuple[Floats, Floats]:
    """The lowest positive factors, and their (freedoms, k) shapes, each with unit strain work."""
    size = factors.system.starts[-1]

    def resistance(moved: Floats) -> Floats:
        return factors.system.resistance(factors.springs, moved)

    # Adding one to the inverse factors lets the many that are zero converge too.
    try:
        values, shapes = eigsh(
            _operator(size, lambda moved: resistance(moved) + softening(moved)),
            min(count, size - 2),
            _operator(size, resistance),
            Minv=_operator(size, factors.solve),
            which="LA",
            v0=factors.solve(np.random.default_rng(0).standard_normal(size)),
            tol=1e-5,
            maxiter=300,
        )
    except ArpackError as error:
        raise AssemblyError("The buckling factors do not converge.") from error
    values = (shapes * softening(shapes)).sum(axis=0)
    order = np.argsort(-values)[: (values > 1 / _HIGHEST).sum()]
    return 1 / values[order], shapes[:, order]


def sway(
    factors: Factorisation, softening: Softening, straight: Softening
) -> tuple[Floats, Floats]:
    """As `buckling`, of the shapes in which joints move sideways.

    With its parts straight, a structure can only sway, at a factor up to 22% too high. From those
    shapes a few Lanczos steps find the true ones, however many struts would buckle earlier.
    """
    basis = newest = buckling(factors, straight, _SWAY_MODES)[1]
    count = basis.shape[1]
    for _ in range(_REFINEMENTS):
        if not newest.size:
            break
        trials = factors.solve(softening(newest))
        loads = factors.system.resistance(factors.springs, trials)
        least = 1e-6 * (trials * loads).sum(axis=0).max()
        trials = trials - basis @ (basis.T @ loads)
        work, mixes = np.linalg.eigh(trials.T @ factors.system.resistance(factors.springs, trials))
        newest = trials @ (mixes[:, work > least] / np.sqrt(work[work > least]))
        basis = np.hstack([basis, newest])
    values, mixes = np.linalg.eigh(basis.T @ softening(basis))
    shares = (mixes[:count] ** 2).sum(axis=0)
    sways = shares >= min(_SWAY_SHARE, shares.max(initial=0))
    order = np.flatnonzero(sways & (values > 1 / _HIGHEST))[::-1]
    return 1 / values[order], basis @ mixes[:, order]


def amplified(factors: Factorisation, softening: Softening, loads: Floats, guess: Floats) -> Floats:
    """The displacements under the loads and under what they themselves add."""
    operator = _operator(len(loads), lambda moved: moved - factors.solve(softening(moved)))
    moved, _ = gmres(operator, factors.solve(loads), guess, rtol=1e-7, restart=40, maxiter=3)
    return np.asarray(moved, dtype=float)


def _operator(size: int, product: Callable[[Floats], Floats]) -> "LinearOperator[np.float64]":
    return LinearOperator((size, size), matvec=product, dtype=np.float64)
