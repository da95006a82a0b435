"""Stresses and crack widths in a plate under the service combinations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.strips import CrackedStrips, Strips
from loadpath.checks.concrete.plates.demands import LAYERS
from loadpath.checks.concrete.plates.sections import Sections
from loadpath.checks.concrete.section.calculation import Figures
from loadpath.checks.concrete.section.service import Service
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.loads.combinations import Situation
from loadpath.model.bars import Mask
from loadpath.reinforcement.laid import Layers
from loadpath.reinforcement.modelled import Face
from loadpath.sentences import say

_STRESS = "N/mm2"


@dataclass(frozen=True, eq=False)
class State:
    """One layer in one situation. Arrays have a row for each combination."""

    strips: Strips
    layers: Layers
    m: Array
    n: Array
    is_cracked: Mask
    modular_ratio: float
    unit: CrackedStrips | None
    """Under a unit moment. Without axial force, every situation is a multiple of it."""

    @staticmethod
    def of(service: Service, strips: Strips, layers: Layers, m: Array, n: Array) -> "State":
        """In the rare combination, which decides where it is cracked."""
        cracking = strips.cracking_moment(service.cracking_stress, n, service.modular_ratio)
        is_cracked = np.asarray(((m > cracking) | (cracking <= 0)).any(axis=0))
        unit = (
            strips.cracked(1.0, 0.0, service.modular_ratio)
            if is_cracked.any() and not n.any()
            else None
        )
        return State(strips, layers, m, n, is_cracked, service.modular_ratio, unit)

    def under(self, m: Array, n: Array) -> "State":
        return replace(self, m=m, n=n)

    @cached_property
    def cracked(self) -> CrackedStrips:
        if self.unit is None or self.n.any():
            return self.strips.cracked(self.m, self.n, self.modular_ratio)
        concrete, steel, axis, inertia = self.unit
        return CrackedStrips(concrete * self.m, steel * self.m, axis, inertia)

    @cached_property
    def is_held(self) -> Mask:
        """Cracked, with bars across the crack."""
        return np.asarray(self.is_cracked & (self.layers.area > 0))

    @cached_property
    def concrete_stress(self) -> Array:
        h = self.strips.thickness
        whole = 6 * self.m / h**2 + self.n / h + self._nothing
        return (
            np.where(self.is_held, self.cracked.concrete_stress, whole)
            if self.is_held.any()
            else whole
        )

    @cached_property
    def steel_stress(self) -> Array:
        if not self.is_held.any():
            return self._nothing
        return np.asarray(self.is_held * self.cracked.steel_stress)

    @property
    def _nothing(self) -> Array:
        return np.zeros(np.broadcast_shapes(self.m.shape, self.is_held.shape))

    def crack_widths(self, service: Service) -> Array:
        """Infinite where a crack meets no bars."""
        widths = np.where(
            self.is_cracked & ~self.is_held, np.inf, np.zeros(self.steel_stress.shape)
        )
        opens = self.steel_stress > 0
        if opens.any():
            widths[opens] = service.crack_width(**self.crack(opens))
        return widths

    def crack(self, where: Mask | tuple[int, int]) -> dict[str, Figures]:
        bars = self.layers
        inputs: dict[str, Figures] = {
            "sigma_s": self.steel_stress, "cover": bars.cover, "diameter": bars.diameter,
            "spacing": bars.spacing, "a_s": bars.area, "b": 1.0, "h": self.strips.thickness,
            "d": bars.depth, "x": self.cracked.neutral_axis,
        }  # fmt: skip
        shape = self.steel_stress.shape
        return {key: np.broadcast_to(each, shape)[where] for key, each in inputs.items()}


def in_service(
    sections: Sections, service: Service, strips: Strips, layers: Layers, face: Face, axis: int,
    at: Indices,
) -> tuple[Array, Array]:  # fmt: skip
    """The stresses and the crack widths of trial bars, over their limits.

    Each has the shape (combinations, trials, stations `at`).
    """
    rare = sections.demands.of(Situation.RARE, face, axis)
    first = State.of(service, strips, layers, rare.m[:, None, at], rare.n[:, None, at])
    stresses, cracks = [first.steel_stress / service.steel_stress_limit()], []
    for situation in {*service.concrete_shares, *service.crack_limits}:
        forces = sections.demands.of(situation, face, axis)
        is_rare = situation is Situation.RARE
        state = first if is_rare else first.under(forces.m[:, None, at], forces.n[:, None, at])
        if situation in service.concrete_shares:
            stresses.append(state.concrete_stress / service.concrete_stress_limit(situation))
        if situation in service.crack_limits:
            cracks.append(state.crack_widths(service) / service.crack_limits[situation])
    return np.concatenate(stresses), np.concatenate(cracks)


def _state(
    sections: Sections, service: Service, situation: Situation, face: Face, axis: int
) -> State:
    def work() -> State:
        forces = sections.demands.of(situation, face, axis)
        if situation is not Situation.RARE:
            return _state(sections, service, Situation.RARE, face, axis).under(forces.m, forces.n)
        bars = sections.strips(face, axis), sections.layers(face, axis)
        return State.of(service, *bars, forces.m, forces.n)

    return sections.context.once((State, sections, situation, face, axis), work)


def _governing(values: Array) -> tuple[int, int]:
    case, at = np.unravel_index(np.argmax(values.astype(np.float32)), values.shape)
    return int(case), int(at)


def _at(sections: Sections, sheet: Sheet, state: State, at: tuple[int, int]) -> Sheet:
    sheet = sheet.fork()
    sections.place(sheet, sections.zone.stations.points[at[1]])
    sheet.record("m", float(state.m[at]), "kNm/m")
    if sections.zone.stations.axial is not None:
        sheet.record("n", float(state.n[at]), "kN/m")
    sheet.record("a_s", float(state.layers.area[at[1]]), "mm2/m")
    sheet.record("d", float(state.layers.depth[at[1]]), "mm")
    sheet.state("cracked", bool(state.is_cracked[at[1]]))
    return sheet


def stress(sections: Sections) -> Finding:
    sheet = sections.sheet()
    service = Service.of(sheet, sections.materials, sections.member)
    return sheet.incomplete() if sheet.is_blocked else worst(_stresses(sections, sheet, service))


def _stresses(sections: Sections, sheet: Sheet, service: Service) -> Iterator[Finding]:
    for situation in service.concrete_shares:
        states = {layer: _state(sections, service, situation, *layer) for layer in LAYERS}
        state = max(states.values(), key=lambda each: np.float32(each.concrete_stress.max()))
        at = _governing(state.concrete_stress)
        own = _at(sections, sheet, state, at)
        limit = service.write_concrete_stress_limit(own, situation)
        words = say("the concrete, {} combination", situation.value)
        yield own.compare(max(float(state.concrete_stress[at]), 0.0), limit, _STRESS, words)
        if situation is Situation.RARE:
            layer = max(states, key=lambda each: np.float32(states[each].steel_stress.max()))
            at = _governing(states[layer].steel_stress)
            own = _at(sections, sheet, states[layer], at)
            words = say("{}, {} combination", sections.name(*layer), situation.value)
            limit = service.write_steel_stress_limit(own)
            yield own.compare(float(states[layer].steel_stress[at]), limit, _STRESS, words)


def crack_width(sections: Sections) -> Finding:
    sheet = sections.sheet()
    service = Service.of(sheet, sections.materials, sections.member)
    if sheet.is_blocked:
        return sheet.incomplete()
    states = {
        (situation, *layer): _state(sections, service, situation, *layer)
        for situation in service.crack_limits
        for layer in LAYERS
    }
    widths = {key: state.crack_widths(service) for key, state in states.items()}
    for (situation, face, axis), found in widths.items():
        if found.any():
            name = f"w_{situation.name.lower()}_{sections.symbol(face, axis)}"
            sheet.record(name, float(found.max()), "mm")
    return worst(_crack(sections, sheet, service, *key, states[key], widths[key]) for key in states)


def _crack(
    sections: Sections, sheet: Sheet, service: Service, situation: Situation, face: Face, axis: int,
    state: State, widths: Array,
) -> Finding:  # fmt: skip
    at = _governing(widths)
    if np.isinf(widths[at]) and not sections.steel.is_known(face):
        return sections.lacking([face])
    sheet, limit = _at(sections, sheet, state, at), service.crack_limits[situation]
    if np.isinf(widths[at]):
        return sheet.verdict(
            False, say("it cracks where there are no {}", sections.name(face, axis))
        )
    if not widths[at]:
        return sheet.compare(0.0, limit, "mm", say("it does not crack"))
    sheet.record("sigma_s", float(state.steel_stress[at]), _STRESS)
    width = service.write_crack_width(sheet, **state.crack(at))
    words = say("{}, {} combination", sections.name(face, axis), situation.value)
    return sheet.compare(width, limit, "mm", words)
