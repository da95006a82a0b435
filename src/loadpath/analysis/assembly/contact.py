"""Opens the bearing joints that one combination of loads would pull on.

The energy is convex, so Newton's method with a line search finds its one minimum. Where there is
none, the search ends on a rigid motion that the loads drive and no joint stops: the proof that
parts overturn or lift off.
"""

import numpy as np
from scipy.optimize import brentq

from loadpath.analysis.assembly.kinematics import Kinematics, Mask
from loadpath.analysis.assembly.substructures import Factorisation
from loadpath.analysis.plates.noding import Floats

_FULL_STEPS = 12
"""Full steps are quicker, but can go round in circles."""
_MOST_STEPS = 100
_REVERSALS = 3
"""After so many rounds, a joint that has let go of its shear does not take it up again."""


class Contact:
    def __init__(
        self, closed: Factorisation, kinematics: Kinematics, moved: Floats, misfit: Floats
    ) -> None:
        """`moved` is the solution with every joint closed, each at the gap in `misfit`."""
        self._misfit = misfit
        self.factors, self.moved, self.converged = closed, moved, True
        self._system, self._springs, self._kinematics = closed.system, closed.springs, kinematics
        self.lifted = np.zeros(len(self._system.parts), dtype=bool)
        """The parts that overturn or lift off."""
        self.anchored = np.zeros(len(self._springs), dtype=bool)
        """The springs of the joints that those leave. They are kept closed, to solve the rest."""
        self._slack = self.anchored.copy()
        """The other springs of joints that are wholly open, which carry no shear either."""

    def start(self, loads: Floats) -> None:
        """Costs next to nothing where no joint is pulled on."""
        if self._pulled(loads, self.moved).any():
            self.settle(loads)

    def settle(self, loads: Floats) -> None:
        rounds, bearing = 0, self._system.bearing
        while True:
            before = self.moved
            escape = self._search(loads)
            if escape is not None:
                rates = abs(self._system.gaps @ escape) * (bearing | self._slack)
                self.anchored |= self._whole_joints(rates > 1e-4 * rates.max())
                self.moved, self._slack = before, self._slack & ~self.anchored
                continue
            touching = self._whole_joints(bearing & (self.factors.springs > 0))
            slack = self._whole_joints(bearing) & ~touching & ~bearing & (self._springs > 0)
            if (rounds := rounds + 1) > _REVERSALS:
                slack |= self._slack
            if not self.converged or np.array_equal(slack, self._slack):
                return
            self._slack = slack

    def _search(self, loads: Floats) -> Floats | None:
        """Moves to equilibrium, or gives the motion by which parts escape."""
        system, opening = self._system, self._system.bearing & ~self.anchored
        for step in range(_MOST_STEPS):
            holding = (self._springs > 0) & ~self._slack & ~self._pulled(loads, self.moved)
            while len(props := self._kinematics.props(holding)[0]):
                if (driven := self._kinematics.driven(holding, loads)) is None:
                    break
                if not self._fall(driven[0], opening, holding):
                    self.lifted |= driven[1]
                    return driven[0]
            # What is free but not driven stays where it is.
            idle = np.zeros(len(holding))
            idle[props] = system.prop_stiffness[props - system.props[0]]
            self.factors = self.factors.changed(self._springs * holding + idle)
            unstrained = idle * (system.gaps @ self.moved) + self._springs * holding * self._misfit
            target = self.factors.solve(loads + system.gaps.T @ unstrained)
            sunk = opening & (self._gaps(target) < -1e-7 * abs(target).max())
            if not np.where(holding, self._pulled(loads, target), sunk).any():
                self.moved = target
                return None
            change = target - self.moved
            share = 1.0 if step < _FULL_STEPS else self._least_energy(change, opening, holding)
            self.moved = self.moved + share * change
        self.converged = False
        return None

    def _fall(self, motion: Floats, opening: Mask, holding: Mask) -> bool:
        """Follows a free motion until a joint closes, and adds that to `holding`, if one does."""
        gaps, rates = self._gaps(self.moved), self._system.gaps @ motion
        closing = np.flatnonzero(opening & ~holding & (rates < -1e-5))
        if len(closing):
            distances = gaps[closing] / -rates[closing]
            self.moved = self.moved + distances.min() * motion
            holding[closing[distances <= distances.min() * (1 + 1e-6) + 1e-12]] = True
        return bool(len(closing))

    def _least_energy(self, change: Floats, opening: Mask, holding: Mask) -> float:
        """The share of a step at which the energy stops falling."""
        curvature = change @ self._system.resistance(self.factors.springs, change)
        gaps, rates = self._gaps(self.moved)[opening], (self._system.gaps @ change)[opening]

        def slope(share: float) -> float:
            now = gaps + share * rates
            missed = self._springs[opening] * (np.minimum(now, 0) - holding[opening] * now)
            return float((share - 1) * curvature + missed @ rates)

        return (
            float(brentq(slope, 0, 1, xtol=1e-15, disp=False)) if slope(0) < 0 < slope(1) else 1.0
        )

    def _pulled(self, loads: Floats, moved: Floats) -> Mask:
        """The springs that may open, and are stretched by more than rounding explains."""
        gaps = self._gaps(moved) - 1e-13 * abs(moved).max()
        pulled = self._springs * gaps > 1e-9 * abs(loads).sum()
        return np.asarray(pulled & self._system.bearing & ~self.anchored)

    def _gaps(self, moved: Floats) -> Floats:
        return np.asarray(self._system.gaps @ moved - self._misfit)

    def _whole_joints(self, rows: Mask) -> Mask:
        return np.isin(self._system.joint_of_row, self._system.joint_of_row[rows])
