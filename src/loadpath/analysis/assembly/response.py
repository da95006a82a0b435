"""What can be asked of a solution. Every result has the rows of load as its first axis."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.assembly.bars import Actions, BarElements, BarField
from loadpath.analysis.assembly.kinematics import Mechanism
from loadpath.analysis.assembly.loading import Loading
from loadpath.analysis.assembly.matrices import arms, both
from loadpath.analysis.assembly.panels import PanelElements
from loadpath.analysis.assembly.problem import AssemblyError, Bar, Joint, Panel, Part, Vector
from loadpath.analysis.assembly.system import System
from loadpath.analysis.plates.noding import Floats
from loadpath.analysis.shells.elastic import Field

_ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class JointForces:
    """What the second part, or the ground, puts on the first."""

    points: Floats
    """(stations, 3)"""
    sizes: Floats
    """The length or the area that each station stands for."""
    axes: Floats
    forces: Floats
    """(rows, stations, 6) in the place's axes. Pressure is positive along n."""
    gaps: Floats
    """(rows, stations, 6): the first part's motion less the second's, likewise."""

    def total(self, about: Vector = _ORIGIN) -> Floats:
        """(rows, 6), along and about x, y and z."""
        return _resultant(self.forces @ both(self.axes), self.points - about)


@dataclass(frozen=True, eq=False)
class SecondOrder:
    stressed: Floats
    """The displacements whose axial forces act on the deflected shape."""
    couples: Floats
    """(2, springs): what the tilt of the arms adds on each side."""


@dataclass(frozen=True, eq=False)
class Response:
    system: System
    loading: Loading
    factors: Floats
    """(rows, cases)"""
    moved: Floats
    """(freedoms, rows)"""
    springs: Floats
    linear: bool = True
    """Whether rows may be added."""
    second_order: SecondOrder | None = None

    def combined(self, factors: Floats) -> "Response":
        """New rows, from (new rows, rows) factors."""
        factors = np.atleast_2d(np.asarray(factors, dtype=float))
        if not self.linear:
            raise AssemblyError("Only the rows of a linear solution can be combined.")
        if factors.shape[1] != len(self.factors) or not np.isfinite(factors).all():
            raise AssemblyError(f"A combination needs {len(self.factors)} finite factors.")
        return replace(self, factors=factors @ self.factors, moved=self.moved @ factors.T)

    def bar(self, bar: Bar) -> BarField:
        system, number = self.system, self.system.number(bar)
        elements, own = system.elements[number], system.freedoms(number)
        assert isinstance(elements, BarElements)
        actions = self.loading.on_bar(number, self.factors)
        for index, side in system.joints_of[number]:
            tie, place, rows = system.ties[index], system.joints[index].place, system.rows(index)
            forces = self._forces[rows] * (-1) ** side
            if self.second_order is not None:
                forces = forces + self.second_order.couples[side, rows, None]
            sampled = (tie.means.T @ forces).T.reshape(len(self.factors), -1, 6)
            reach = tie.reaches @ abs(place.axes[:2] @ elements.axes[0])
            points = tie.samples + (place.origin - bar.origin)
            actions.append(Actions.at(elements, points, sampled, reach))
        later = self.second_order
        axial = None if later is None else elements.axial_forces(later.stressed[own])
        return BarField(
            elements, Actions.joined(actions, len(self.factors)), self.moved[own], axial
        )

    def panel(self, panel: Panel) -> Field:
        number = self.system.number(panel)
        elements, moved = self.system.elements[number], self.moved[self.system.freedoms(number)]
        assert isinstance(elements, PanelElements)
        return Field(elements.shell, moved.T.reshape(len(self.factors), -1, 6))

    def motion(self, part: Part, points: Floats) -> Floats:
        """(rows, k, 6) at points in space that move with a part, as interpolated from its nodes."""
        number, points = self.system.number(part), np.reshape(points, (-1, 3))
        reader = self.system.elements[number].motion(points - part.origin)
        return self._by_row(reader @ self.moved[self.system.freedoms(number)])

    def joint(self, joint: Joint) -> JointForces:
        system = self.system
        own = (index for index, _ in system.joints_of[system.number(joint.first)])
        index = next((index for index in own if system.joints[index] is joint), None)
        if index is None:
            raise AssemblyError("The joint is not among the joints.")
        tie, rows, place = system.ties[index], system.rows(index), joint.place
        forces, gaps = self._by_row(self._forces[rows]), self._by_row(self._gaps[rows])
        return JointForces(place.origin + tie.stations, tie.sizes, place.axes, forces, gaps)

    def applied(self, about: Vector = _ORIGIN) -> Floats:
        """(rows, 6): the sum of the loads."""
        on_parts = self.system.rigid.T @ self.loading.nodal @ self.factors.T
        return _resultant(self._by_row(on_parts), self.system.centres - about)

    def reaction(self, about: Vector = _ORIGIN) -> Floats:
        """(rows, 6): the sum of what the ground gives. What props hold is not in it."""
        grounded = (self.joint(each) for each in self.system.joints if each.second is None)
        return sum((each.total(about) for each in grounded), np.zeros((len(self.factors), 6)))

    def held(self, mechanism: Mechanism) -> Floats:
        """(rows, props): the force or moment in each. Zero where the loads do not drive it."""
        return self._forces[mechanism.props].T

    @cached_property
    def imbalance(self) -> Floats:
        """(rows, parts): how far each is out of first-order equilibrium, over the sum of loads."""
        system, loads = self.system, self.loading.nodal @ self.factors.T
        left = abs(self._by_row(system.rigid.T @ (loads + system.gaps.T @ self._forces)))
        left[..., 3:] /= np.maximum(system.radii, 1)[:, None]
        return np.asarray(left.max(axis=2) / np.maximum(abs(loads).sum(axis=0), 1e-300)[:, None])

    @cached_property
    def _gaps(self) -> Floats:
        return np.asarray(self.system.gaps @ self.moved - self.loading.misfit @ self.factors.T)

    @cached_property
    def _forces(self) -> Floats:
        return -self.springs[:, None] * self._gaps

    def _by_row(self, values: Floats) -> Floats:
        return values.T.reshape(len(self.factors), -1, 6)


def _resultant(forces: Floats, offsets: Floats) -> Floats:
    return np.asarray(np.einsum("rkf,kfd->rd", forces, arms(offsets)))
