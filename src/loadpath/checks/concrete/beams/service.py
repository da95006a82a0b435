"""Stresses and crack widths under the loads of service."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loadpath.checks.concrete.beams.subject import Place, Subject, by_part
from loadpath.checks.concrete.section.calculation import Figures, positive
from loadpath.checks.concrete.section.service import Service
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.loads.combinations import Situation
from loadpath.sentences import say

_ONE_LAYER = 0.015
_USUAL_BAR = 0.016


class _State:
    """Each array has a row for each face in tension. Stresses are for a unit moment."""

    def __init__(self, subject: Subject, rules: Service) -> None:
        steel, n = subject.steel, rules.modular_ratio
        whole, cracked = steel.elastic(n)
        heights = steel.profile.heights
        tension = subject.forces.in_service[Situation.RARE] * (heights - whole.neutral_axis)
        self.is_cracked = rules.is_cracked(tension / whole.inertia) & (steel.provided > 0)
        self.x = np.where(self.is_cracked, cracked.neutral_axis, whole.neutral_axis)
        inertia = np.maximum(np.where(self.is_cracked, cracked.inertia, whole.inertia), 1e-12)
        outermost = (steel.depths * steel.on_face).max(axis=2)
        self.concrete = self.x / inertia
        self.outer_bars = n * np.maximum(outermost - self.x, 0.0) / inertia
        self.bars = n * np.maximum(steel.d - self.x, 0.0) / inertia


def _peak(values: Array, place: Place) -> int:
    return int(np.where(place.stations, values.round(9), -np.inf).argmax())


def stress(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    rules = Service.of(sheet, subject.steel.materials, subject.member)
    state = _State(subject, rules)
    yield from by_part(_stresses(subject, place, sheet, rules, state) for place in subject.places)


def _stresses(
    subject: Subject, place: Place, sheet: Sheet, rules: Service, state: _State
) -> Finding:
    moments, face, cases = subject.forces.in_service, place.face, []
    for situation, is_steel in (
        (Situation.RARE, False),
        (Situation.QUASI_PERMANENT, False),
        (Situation.RARE, True),
    ):
        stresses = (
            moments[situation][face] * (state.outer_bars if is_steel else state.concrete)[face]
        )
        limit = rules.steel_stress_limit() if is_steel else rules.concrete_stress_limit(situation)
        at = _peak(stresses, place)
        cases.append((stresses[at] / limit, max(float(stresses[at]), 0.0), at, situation, is_steel))
    _, demand, at, situation, is_steel = max(cases, key=lambda case: case[0])
    own = subject.sheet_at(sheet, place, at)
    for name, case in zip(("sigma_c_rare", "sigma_c_qp", "sigma_s_rare"), cases, strict=True):
        own.record(name, case[1], "N/mm2")
    own.record("m", moments[situation][face, at], "kNm")
    own.record("neutral_axis", state.x[face, at], "mm")
    own.state("is_cracked", bool(state.is_cracked[face, at]))
    limit = (
        rules.write_steel_stress_limit(own)
        if is_steel
        else rules.write_concrete_stress_limit(own, situation)
    )
    words = say("{}, {}", "steel" if is_steel else "concrete", situation.value)
    return own.compare(demand, limit, "N/mm2", words)


def crack_width(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    rules = Service.of(sheet, subject.steel.materials, subject.member)
    state = _State(subject, rules)
    yield from by_part(
        worst(_cracks(subject, place, sheet, rules, state, each) for each in rules.crack_limits)
        for place in subject.places
    )


def _cracks(
    subject: Subject,
    place: Place,
    sheet: Sheet,
    rules: Service,
    state: _State,
    situation: Situation,
) -> Finding:
    face, limit = place.face, rules.crack_limits[situation]
    moments = subject.forces.in_service[situation][face]
    stations = np.flatnonzero(place.stations & state.is_cracked[face] & (moments > 0))
    if not len(stations):
        own = subject.sheet_at(sheet, place, _peak(moments, place))
        return own.compare(0.0, limit, "mm", say("it stays uncracked"))
    inputs: dict[str, Figures] = {
        **tension_zone(subject, np.full(len(stations), face), stations).inputs,
        "sigma_s": (moments * state.bars[face])[stations],
        "x": state.x[face, stations],
    }
    k = int(rules.crack_width(**inputs).round(12).argmax())
    own = subject.sheet_at(sheet, place, int(stations[k]))
    own.record("m", moments[stations[k]], "kNm")
    own.record("sigma_s", inputs["sigma_s"][k], "N/mm2")
    width = rules.write_crack_width(own, **{name: each[k] for name, each in inputs.items()})
    return own.compare(float(width), limit, "mm", situation.value)


@dataclass(frozen=True, eq=False)
class TensionZone:
    outermost: Array
    """The depth of the outer layer of bars."""
    inputs: dict[str, Array]
    """What the crack width takes from the section."""

    def with_area(self, a_s: Array) -> "TensionZone":
        """More or fewer of the same bars, and two thinner ones at the least."""
        own = self.inputs
        one = np.pi * own["diameter"] ** 2 / 4
        before, after = (np.maximum(each / one, 2.0) for each in (own["a_s"], a_s))
        changes = {
            "a_s": a_s,
            "spacing": own["spacing"] * (before - 1) / (after - 1),
            "diameter": own["diameter"] * np.sqrt(a_s / (after * one)),
        }
        return TensionZone(self.outermost, own | changes)


def tension_zone(subject: Subject, faces: Indices, at: Indices) -> TensionZone:
    """Of each station with one of its faces. A face with no bars is given two usual ones."""
    steel = subject.steel
    h, d, depths = steel.profile.heights[at], steel.d[faces, at], steel.depths[faces, at]
    sizes = steel.bars.diameter[at] * steel.on_face[faces, at]
    has_bars = sizes.any(axis=1)
    outermost = np.where(has_bars, (depths * (sizes > 0)).max(axis=1, initial=0.0), d)
    is_outer = (sizes > 0) & (depths > outermost[:, None] - _ONE_LAYER)
    y, count = steel.bars.y[at], is_outer.sum(axis=1)
    spread = y.max(axis=1, where=is_outer, initial=-1e3) - y.min(
        axis=1, where=is_outer, initial=1e3
    )
    zone = np.minimum(2.5 * (h - d), h / 2)
    b = np.array(
        [
            steel.profile.sections[station].core_width(
                *((high - deep, high) if face else (0, deep))
            )
            for face, station, high, deep in zip(faces, at, h, zone, strict=True)
        ]
    )
    largest = np.where(has_bars, (sizes * is_outer).max(axis=1, initial=0.0), _USUAL_BAR)
    mean = (sizes**2).sum(axis=1) / positive(sizes.sum(axis=1))
    inputs = {
        "cover": h - outermost - largest / 2,
        "diameter": np.where(has_bars, mean, _USUAL_BAR),
        "spacing": np.where(count > 1, spread / np.maximum(count - 1, 1), b),
        "a_s": steel.area(steel.in_service)[faces, at],
        "b": b,
        "h": h,
        "d": d,
    }
    return TensionZone(outermost, inputs)
