"""The loads that each member brings or is given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.loads.fit_out import FitOut, land_fit_out
from loadpath.loads.given import along_and_at, loaded_point
from loadpath.loads.parcels import CASES, FINISHES, SELF_WEIGHT, SNOW, Parcels, by_case, spread
from loadpath.loads.sharing import fineness_for
from loadpath.loads.surfaces import (
    Intensities,
    Surface,
    Surfaces,
    category_in,
    has_area_loads,
    imposed_for,
    is_of_a_stair,
)
from loadpath.loads.weights import Scales, Weight
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.supports.decking import planks_among, walked_on
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.roles import Roles
from loadpath.supports.sheeting import sheeting_of

_FLOORS = (Role.SLAB, Role.STAIR)
_USUAL_SHEET = 0.002
"""The steel of a profiled sheet whose sizes are not known, as a flat plate."""


@dataclass(frozen=True)
class Actions:
    own: dict[Member, Parcels]
    """Self weight, finishing layers and the loads of the project file."""
    weights: dict[Member, "OwnWeight"]
    others: FitOut
    """All that bears no load."""
    planks: tuple[Member, ...]
    """Beams that are a floor."""
    scales: Scales

    @property
    def fit_out(self) -> dict[Member, Parcels]:
        """The weight of the elements that bear no load, on the member that carries them."""
        return self.others.landed


@dataclass(frozen=True)
class OwnWeight:
    core: float
    skins: Weight
    finishes: float
    """Per area of its face: the heavier of its own finishing layers and what is given."""
    face: float


def category_of(member: Member) -> str:
    return category_in(member.settings)


def is_stair(member: Member) -> bool:
    return is_of_a_stair(member.element, member.role)


def imposed_on(member: Member, intensities: Intensities) -> float:
    return imposed_for(member.settings, is_stair(member), intensities)


def gather_actions(
    structure: Structure, roles: Roles, intensities: Intensities, ground_level: float | None
) -> Actions:
    members = structure.members
    scales = Scales(intensities.unit_weights, roles.makeups, roles.settings)
    weights = {member: _own_weight(member, scales) for member in members}
    floors = {m: _surface(m, weights[m], intensities) for m in members if m.role in _FLOORS}
    surfaces = Surfaces(
        [each for m, each in floors.items() if m.role is Role.SLAB], intensities.snow
    )
    planks = set(planks_among(members))
    own, loaded = {}, []
    for member in sorted(members, key=lambda member: -member.solid.top):
        load = _spread_over(member, weights[member], structure)
        if member in floors:
            by_area = _on_a_slab(member, floors[member], surfaces, load.points)
        elif member in planks or has_area_loads(member.settings):
            surface = _surface(member, weights[member], intensities, member in planks)
            by_area = surfaces.add(surface, load.points).loads
            loaded += [member] if member in planks and by_area.any() else []
        else:
            by_area = np.zeros(len(CASES))
        plan = member.footprint if member.may_be_concrete else walked_on(member.solid)
        cell = plan.area / len(load.points)
        own[member] = _with_given(member, Parcels(load.points, load.forces + by_area * cell))
    others = land_fit_out(structure, roles, scales, surfaces, intensities, ground_level)
    return Actions({m: own[m] for m in members}, weights, others, tuple(loaded), scales)


def _own_weight(member: Member, scales: Scales) -> OwnWeight:
    element, sheeting = member.element, sheeting_of(member)
    core, skins = scales.core(element).force, scales.skins(element)
    if sheeting is not None:
        # A slab on a deck weighs what its ribs and its sheet do, however it is drawn.
        steel = sheeting.area if math.isfinite(sheeting.area) else _USUAL_SHEET
        core *= 1.0 if sheeting.is_ribbed else sheeting.mean_depth / member.thickness
        core += steel * member.footprint.area * scales.unit_weights[Family.STEEL]
        skins = {
            skin: weight
            for skin, weight in skins.items()
            if not (sheeting.layer and skin.material is sheeting.layer.material)
            and not (skin.piece and skin.piece.solid in element.sheeting)
        }
    total, face = sum(skins.values(), Weight()), member.footprint.area
    if member.role is Role.WALL:
        face = member.core.volume / member.thickness if member.thickness else face
    is_layered = member.role in (*_FLOORS, Role.WALL)
    given = (member.settings.finishes_kN_m2 or 0.0) * is_layered
    return OwnWeight(core, total, max(total.force / face, given), face)


def _surface(
    member: Member, weight: OwnWeight, intensities: Intensities, is_floor: bool = True
) -> Surface:
    given = member.settings
    finishes = 0.0 if member.role is Role.WALL else given.finishes_kN_m2 or 0.0
    build_up = weight.skins.force / weight.face if member.role in _FLOORS else 0.0
    imposed = imposed_on(member, intensities)
    return Surface(member.solid, given, imposed, finishes, build_up, is_floor)


def _spread_over(member: Member, weight: OwnWeight, structure: Structure) -> Parcels:
    by_volume = by_case(SELF_WEIGHT, weight.core)
    by_area = by_case(FINISHES, weight.finishes * weight.face)
    if sheeting_of(member):  # the cells would sample the ribs unevenly
        by_volume, by_area = 0 * by_volume, by_volume + by_area
    elif member.role not in _FLOORS:
        by_volume, by_area = by_volume + by_area, 0 * by_area
    joists: Sequence[Member] = ()
    if member.role is Role.SLAB and not member.may_be_concrete:
        joists = [each.contact.other for each in structure.supports_of(member)]
    fineness = fineness_for(member.footprint, [each.footprint for each in joists])
    return spread(member.solid, by_volume, by_area, fineness)


def _on_a_slab(member: Member, surface: Surface, surfaces: Surfaces, points: Array) -> Array:
    snow = np.full(len(points), member.settings.snow_kN_m2 or 0.0)
    if member.role is Role.SLAB:
        snow = surfaces.snow_at(surface, points)
    imposed = by_case(f"imposed {category_of(member)}", surface.imposed)
    return np.asarray(imposed + np.outer(snow, by_case(SNOW, 1.0)))


def _with_given(member: Member, load: Parcels) -> Parcels:
    line, total = along_and_at(member.settings, member.core)
    if (point := loaded_point(member)) is None:
        return Parcels(load.points, load.forces + (line + total) / len(load.points))
    along = Parcels(load.points, load.forces + line / len(load.points))
    return Parcels.of([along, Parcels(point[None], total[None])])
