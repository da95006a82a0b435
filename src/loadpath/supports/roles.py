"""Decides what bears load and in which role, from geometry, material, class and flags."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import grown, long_strip
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import plate_normal, sizes_of
from loadpath.model.bars import Bar
from loadpath.model.elements import Element, Phase, Role, Trade
from loadpath.model.materials import PROJECT_FILE, Family, Material
from loadpath.project.schema import Materials, Settings
from loadpath.sentences import say
from loadpath.supports.connectors import THINNEST_STUB, connectors_among
from loadpath.supports.decking import TOUCH, is_lying, spanning, walkable
from loadpath.supports.fittings import through_their_plates
from loadpath.supports.guesses import with_guesses
from loadpath.supports.layers import Makeup, makeup_of
from loadpath.supports.members import Member
from loadpath.supports.piles import is_foundation, is_shaft
from loadpath.supports.steel import has_a_steel_section

_THINNEST_SLAB = {Family.CONCRETE: 0.035, Family.STEEL: 0.004, Family.TIMBER: 0.04}
_THINNEST_OTHER_SLAB = 0.08
_THINNEST_WITHOUT_RIBS = 0.06
_TOO_THIN = "is too thin to be floor structure"
_SMALLEST_SLAB_AREA = 0.16
_THINNEST_WALL = 0.095
_THINNEST_UNFLAGGED_WALL = 0.125
_SURELY_BEARING_CONCRETE = 0.145
_NARROWEST_RAFT = 2.5
_PARTITIONS = ("PARTITIONING", "MOVABLE", "PLUMBINGWALL")
_TOPPINGS = (Family.UNKNOWN, Family.LIGHTWEIGHT)
_THINNEST_RESERVE = {Family.CONCRETE: 0.12, Family.TIMBER: 0.085}


@dataclass
class Roles:
    members: list[Member] = field(default_factory=list)
    skipped: dict[Element, str] = field(default_factory=dict)
    unreadable: dict[Element, str] = field(default_factory=dict)
    """Elements that may bear load but have no usable body."""
    reserves: list[Member] = field(default_factory=list)
    """Skipped on a flag or a name, but substantial enough to bear load if they must."""
    settings: dict[Element, Settings] = field(default_factory=dict)
    makeups: dict[Element, Makeup] = field(default_factory=dict)
    """Of every element that has a body."""
    elements: list[Element] = field(default_factory=list)
    """All of them. A proxy or plate that bears load is now listed."""
    floors: list[Element] = field(default_factory=list)
    """The skipped elements that people walk on, or that snow falls on."""

    def enlisted(self, element: Element, role: Role) -> Element:
        if element.listed:
            return element
        listed = replace(element, listed=True, declared_role=element.declared_role or role)
        self.elements[self.elements.index(element)] = listed
        self.settings[listed] = self.settings[element]
        self.makeups[listed] = self.makeups.pop(element)
        return listed


def assign_roles(
    elements: Sequence[Element],
    settings: Mapping[Element, Settings],
    defaults: Materials,
    bars: Sequence[Bar] = (),
    with_stairs: bool = False,
) -> Roles:
    """`with_stairs` lists stairs and ramps that are drawn in one piece, for a pack to check."""
    roles = Roles(settings=dict(settings), elements=list(elements))
    unlisted = (Role.FOOTING,) if with_stairs else (Role.FOOTING, Role.STAIR)
    mute = _flags_that_say_nothing(elements)
    hosts = {fitting.key: element for element in elements for fitting in element.fittings}
    for element in elements:
        own, solid = settings[element], element.solid
        flag = None if _flag_group(element) in mute else element.declared_load_bearing
        flag = False if flag is None and element.predefined_type in _PARTITIONS else flag
        material = _material(element, own)
        if solid is not None:
            makeup = makeup_of(element, solid, material, own)
            material = _with_default_grade(makeup.material, defaults)
            roles.makeups[element] = replace(makeup, material=material)
        if reason := _not_bearing_whatever_its_shape(element, own):
            roles.skipped[element] = reason
        elif element.key in hosts and not (own.load_bearing or own.role):
            host = hosts[element.key].label
            roles.skipped[element] = say("it is a plate or rib of the column '{}'", host)
        elif solid is not None and not solid.footprint.is_empty:
            role = Role(own.role) if own.role else _role_by_shape(element, solid)
            entry = element if element.declared_role in unlisted else roles.enlisted(element, role)
            _file(roles, _member(roles, entry, role, ""), flag)
        elif material.family.is_covering and not own.load_bearing:
            roles.skipped[element] = _covering(material)
        elif flag is False and material.family is not Family.CONCRETE and not own.load_bearing:
            roles.skipped[element] = "it has no usable body and LoadBearing is false"
        else:
            roles.unreadable[element] = next(iter(element.problems), "it has no solid body")
    _add_piles(roles)
    _skip_connectors(roles)
    _skip_screeds(roles)
    _skip_floor_build_ups(roles)
    _add_spanning_floors(roles)
    guessed = with_guesses([*roles.members, *roles.reserves], bars)
    roles.members, roles.reserves = guessed[: len(roles.members)], guessed[len(roles.members) :]
    roles.members = through_their_plates(roles.members)
    return roles


def _member(roles: Roles, element: Element, role: Role, reason: str) -> Member:
    assert element.solid is not None
    makeup = roles.makeups[element]
    return Member(
        element, roles.settings[element], role, reason, makeup.material, element.solid,
        makeup.core, makeup.skins, makeup.doubt,
    )  # fmt: skip


def _file(roles: Roles, member: Member, flag: bool | None) -> None:
    element = member.element
    bears, reason = (
        (True, say("{} says so", PROJECT_FILE))
        if member.settings.load_bearing
        else _weigh(member, flag)
    )
    if member.role is not element.declared_role:
        reason = say("{}; an {} taken as a {}", reason, element.ifc_class, member.role)
    if bears:
        roles.members.append(replace(member, reason=reason))
        return
    roles.skipped[element] = reason
    if _could_bear(member, flag):
        _keep_in_reserve(roles, member, reason)


def _keep_in_reserve(roles: Roles, member: Member, why_skipped: str) -> None:
    reason = say("{}, but nothing else carries what rests on it", why_skipped)
    roles.reserves.append(replace(member, reason=reason))


def _could_bear(member: Member, flag: bool | None) -> bool:
    if member.role not in (Role.SLAB, Role.WALL):
        return not member.material.family.is_covering
    if member.material.family.is_covering:
        element = member.element
        is_roof_panel = element.ifc_class == "IfcRoof" or element.predefined_type == "ROOF"
        return (bool(flag) or is_roof_panel) and member.thickness >= _THINNEST_WALL
    if flag is None and member.role is Role.WALL and member.material.family is Family.MASONRY:
        return member.thickness >= _THINNEST_WALL
    return member.thickness >= _THINNEST_RESERVE.get(member.material.family, 0.17)


def _flag_group(element: Element) -> tuple[int, Role | None]:
    return element.key[0], element.declared_role


def _flags_that_say_nothing(elements: Sequence[Element]) -> set[tuple[int, Role | None]]:
    """LoadBearing false on every wall of a file is the exporter's default, not a statement."""
    groups: dict[tuple[int, Role | None], list[bool | None]] = {}
    for element in elements:
        if element.solid and element.listed:
            groups.setdefault(_flag_group(element), []).append(element.declared_load_bearing)
    return {
        group
        for group, flags in groups.items()
        if len(flags) > 2 and all(flag is False for flag in flags)
    }


def _material(element: Element, own: Settings) -> Material:
    material = element.material
    if own.concrete and own.material in (None, "concrete"):
        return Material(material.name, Family.CONCRETE, own.concrete, PROJECT_FILE)
    if own.steel and own.material in (None, "steel"):
        return Material(material.name, Family.STEEL, own.steel, PROJECT_FILE)
    if own.material and own.material != material.family:
        return Material(material.name, Family(own.material), None, PROJECT_FILE)
    if material.family is Family.UNKNOWN and (own.section or has_a_steel_section(element)):
        return replace(material, family=Family.STEEL)
    return material


def _with_default_grade(material: Material, defaults: Materials) -> Material:
    if material.grade:
        return material
    if material.family in (Family.CONCRETE, Family.UNKNOWN) and defaults.concrete:
        return replace(material, grade=defaults.concrete, source=PROJECT_FILE)
    if material.family is Family.STEEL and defaults.steel:
        return replace(material, grade=defaults.steel, source=PROJECT_FILE)
    return material


def _not_bearing_whatever_its_shape(element: Element, own: Settings) -> str | None:
    if own.load_bearing is False:
        return say("{} says that it bears no load", PROJECT_FILE)
    if element.solid is None and element.parts and not element.problems:
        return "it has no body of its own; its parts are checked"
    if own.load_bearing:
        return None
    if element.phase is not Phase.FINAL:
        return "it is to be demolished" if element.phase is Phase.DEMOLISHED else "it is temporary"
    if element.declared_role is None and not own.role:
        return say("an {} bears no load unless {} says so", element.ifc_class, PROJECT_FILE)
    if element.ifc_class == "IfcCovering":
        return "it is a covering"
    if element.parent_class in ("IfcCurtainWall", "IfcRailing"):
        return say("it is part of an {}", element.parent_class)
    return None


def _covering(material: Material) -> str:
    kind = "insulation" if material.family is Family.INSULATION else "a finish or cladding"
    return say("its material, '{}', is {}", material.name, kind)


def _role_by_shape(element: Element, solid: Solid) -> Role:
    declared = element.declared_role
    plan, height = long_strip(solid.footprint), solid.top - solid.bottom
    if declared is None:
        if is_lying(solid) and plan.width > 4 * height:
            return Role.SLAB
        if height > 3 * plan.width:
            return Role.WALL if plan.length > 4 * plan.width else Role.COLUMN
        return Role.BEAM if plan.length > height else Role.COLUMN
    is_wide = not grown(solid.footprint, -_NARROWEST_RAFT / 2).is_empty
    is_flat = abs(plate_normal(solid)[2]) > 0.99
    if declared is Role.FOOTING:
        return Role.SLAB if is_wide and is_flat and plan.width > 8 * height else declared
    if declared is Role.SLAB and element.predefined_type == "BASESLAB" and not is_wide:
        return Role.FOOTING
    if declared is Role.SLAB and is_shaft(solid):
        return Role.COLUMN
    if declared is Role.SLAB and plan.width < 0.6 and height > 1.5 and not is_flat:
        return Role.WALL if abs(plate_normal(solid)[2]) < 0.05 else declared
    if declared is Role.WALL and is_wide and is_flat:
        return Role.SLAB
    if declared in (Role.BEAM, Role.BRACE) and height > 3 * plan.length:
        return Role.COLUMN
    if declared in (Role.COLUMN, Role.BRACE) and plan.length > 4 * max(height, plan.width):
        return Role.BEAM
    return declared


def _weigh(member: Member, flag: bool | None) -> tuple[bool, str]:
    family = member.material.family
    if family.is_covering:
        own = member.settings
        is_loaded = any((own.imposed_kN_m, own.finishes_kN_m, own.imposed_kN, own.finishes_kN))
        is_framing = member.element.declared_role in (Role.BEAM, Role.COLUMN)
        if is_framing and is_loaded:
            return True, say("{} says so", PROJECT_FILE)
        if is_framing and flag and family is Family.FINISH:  # aluminium, or glass
            return True, say("a {} with LoadBearing true", member.role)
        return False, _covering(member.material)
    what = (
        say("{} of {}", member.role, family)
        if family.is_structural
        else say("{} of unknown material", member.role)
    )
    if member.role in (Role.SLAB, Role.WALL):
        what = say("{:.0f} mm {}", member.thickness * 1000, what)
        if reason := _too_slight(member, flag):
            return False, say("a {} {}", what, reason)
    if flag is False:
        slight = (
            member.role in (Role.SLAB, Role.WALL) and member.thickness < _SURELY_BEARING_CONCRETE
        )
        framing = family is Family.STEEL and member.role in (Role.BEAM, Role.COLUMN)
        if (family is Family.CONCRETE and not slight) or framing or member.role is Role.FOOTING:
            return True, say("a {}, although LoadBearing is false", what)
        return False, say("a {} with LoadBearing false", what)
    is_loose_member = member.element.declared_role is Role.BRACE and not family.is_structural
    if is_loose_member and not flag:
        return False, "an IfcMember with neither a structural material nor LoadBearing true"
    return True, say("a {} with LoadBearing true", what) if flag else say("a {}", what)


def _too_slight(member: Member, flag: bool | None) -> str | None:
    family = member.material.family
    if member.role is Role.SLAB:
        if member.thickness < _THINNEST_SLAB.get(family, _THINNEST_OTHER_SLAB):
            return _TOO_THIN
        if member.footprint.area < _SMALLEST_SLAB_AREA:
            return say("of {:.2f} m2 is a fragment", member.footprint.area)
        return None
    stated = flag or family is Family.CONCRETE
    if member.thickness < (_THINNEST_WALL if stated else _THINNEST_UNFLAGGED_WALL):
        return "is a partition or lining"
    return None


def _add_piles(roles: Roles) -> None:
    """A shaft under a foundation is a pile, also as a proxy. Like an IfcPile, it is not listed."""
    caps = [member for member in roles.members if is_foundation(member)]
    extents = Extents.of([cap.solid for cap in caps])
    for element in [each for each in roles.skipped if each.declared_role is None]:
        solid, own = element.solid, roles.settings[element]
        if solid is None or element.trade is not Trade.BUILDING or element.phase is not Phase.FINAL:
            continue
        near = (caps[index] for index in extents.touching(solid.low, solid.high + TOUCH))
        over = [cap for cap in near if cap.solid.bottom > solid.centre[2]]
        if over and own.load_bearing is None and is_shaft(solid):
            del roles.skipped[element]
            reason = say("a pile: {}", say("it is slender, and carries a foundation"))
            roles.members.append(_member(roles, element, Role.FOOTING, reason))


def _skip_connectors(roles: Roles) -> None:
    """One that a member rests on, as a corbel, is called on again."""
    connectors = dict.fromkeys(connectors_among([*roles.members, *roles.reserves]))
    roles.reserves = [each for each in roles.reserves if each not in connectors]
    roles.members = [each for each in roles.members if each not in connectors]
    for each in connectors:
        reason = say(
            "it is a fitting, by its size, although typed as an {}", each.element.ifc_class
        )
        roles.skipped[each.element] = reason
        if sizes_of(each.solid)[0] >= THINNEST_STUB:
            _keep_in_reserve(roles, each, reason)


def _add_spanning_floors(roles: Roles) -> None:
    """A floor that spans bears load, whatever its material or flag, unless the project says not."""
    roles.floors = walkable(list(roles.skipped))
    candidates = [
        _member(roles, each, Role.SLAB, roles.skipped[each])
        for each in roles.floors
        if each.declared_role in (Role.SLAB, None)
        and each.trade is Trade.BUILDING
        and roles.settings[each].load_bearing is not False
    ]
    for floor in spanning(candidates, roles.members, roles.reserves):
        del roles.skipped[floor.element]
        roles.floors.remove(floor.element)
        roles.reserves = [each for each in roles.reserves if each.element is not floor.element]
        listed = roles.enlisted(floor.element, Role.SLAB)
        reason = say("{}, but it spans as a floor or roof", floor.reason)
        roles.members.append(replace(floor, element=listed, reason=reason, is_decking=True))
    roles.members.sort(key=lambda member: member.element.key)


def _skip_screeds(roles: Roles) -> None:
    """Very thin concrete is floor structure only as the topping of ribs, whose load it brings."""
    for slab in [m for m in roles.members if m.role is Role.SLAB and not m.settings.load_bearing]:
        if slab.material.family is Family.CONCRETE and slab.thickness < _THINNEST_WITHOUT_RIBS:
            ribs = sum(
                rib.role is Role.BEAM
                and slab.solid.bottom - 0.02 < rib.solid.top < slab.solid.top + 0.02
                and rib.footprint.intersects(slab.footprint)
                for rib in roles.members
            )
            if ribs < 2:
                roles.members.remove(slab)
                size = slab.thickness * 1000
                what = say("{:.0f} mm {}", size, say("{} of {}", slab.role, slab.material.family))
                roles.skipped[slab.element] = say("a {} {}", what, _TOO_THIN)


def _skip_floor_build_ups(roles: Roles) -> None:
    """A slab of unknown material that lies wholly on a thicker slab is that slab's floor."""
    slabs = [member for member in roles.members if member.role is Role.SLAB]
    tops = np.array([slab.solid.top for slab in slabs])
    for slab in slabs:
        is_topping = slab.material.family in _TOPPINGS or slab.thickness < 0.1
        if slab.settings.load_bearing or not is_topping:
            continue
        under = [slabs[index] for index in np.flatnonzero(abs(tops - slab.solid.bottom) < 0.02)]
        under = [other for other in under if other.thickness > slab.thickness]
        lying = sum(slab.footprint.intersection(other.footprint).area for other in under)
        if lying > 0.9 * slab.footprint.area:
            roles.members.remove(slab)
            roles.skipped[slab.element] = say("a floor build-up: it lies on '{}'", under[0].label)
