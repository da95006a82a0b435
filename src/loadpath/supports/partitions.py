"""A gap over a wall is a slip of the modeller's, or the joint that keeps load off a partition."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.contacts import NOISE, Contact
from loadpath.supports.members import Member
from loadpath.supports.questions import Question
from loadpath.supports.resting import Support, resting

_WEDGE = 0.025
"""Samples lie inside a wall's faces, so a pitched slab that meets one face shows such a gap."""
_AT_THE_EDGE = 0.05


def without_partitions(contacts: Sequence[Contact], members: Sequence[Member]) -> list[Contact]:
    """What is flagged as not bearing and stops short no longer touches, if all else can stand."""
    flagged = _flagged(members)
    seen = [each for contact in contacts for each in (contact, contact.reversed)]
    short = [s for c in seen if c.other in flagged and (s := resting(c)) and _shortfall(s)]
    if not short:
        return list(contacts)
    joints, lying = {s.contact for s in short}, {s.contact.member for s in short}
    held = {c.member for c in seen if c.member in lying and c not in joints and resting(c)}
    opened = {contact for contact in joints if contact.member in held}
    return [
        replace(each, touching=np.zeros_like(each.touching), through_finish=False)
        if each in opened or each.reversed in opened
        else each
        for each in contacts
    ]


def doubtful_props(supports: Mapping[Member, list[Support]]) -> Iterator[tuple[Member, Question]]:
    """The walls that are taken to prop a slab or beam, although they may be partitions."""
    flagged = _flagged(supports)
    for member, own in supports.items():
        gaps = {support: _shortfall(support) for support in own}
        for support, gap in gaps.items():
            prop = support.contact.other
            if not gap or prop.settings.load_bearing or prop.element.declared_load_bearing:
                continue
            # Where all stop short alike, the slab is only drawn too high.
            firmer = [each for each in own if gaps[each] < gap - NOISE]
            is_open = prop.role is Role.WALL and not support.contact.through_finish
            if prop in flagged or (is_open and _lies_among(support, firmer)):
                message = say(
                    "whether '{}' carries '{}', which it stops {:.0f} mm short of",
                    prop.label,
                    member.label,
                    gap * 1000,
                )
                lines = ("load_bearing = true  # or false",)
                yield member, Question("props", message, prop, lines, prop in flagged)


def _flagged(members: Iterable[Member]) -> set[Member]:
    """LoadBearing false on each of a file's several walls may be the exporter's default."""
    groups: dict[tuple[int, Role], list[Member]] = defaultdict(list)
    for member in members:
        if member.role in (Role.WALL, Role.COLUMN):
            groups[member.element.key[0], member.role].append(member)
    found: set[Member] = set()
    for group in groups.values():
        denied = [each for each in group if each.element.declared_load_bearing is False]
        if len(denied) < len(group) or len(group) == 1:
            found.update(each for each in denied if not each.settings.load_bearing)
    return found


def _shortfall(support: Support) -> float:
    """How far the head of a wall or column stays under the slab or beam that it would carry."""
    contact = support.contact
    is_lying = contact.member.role in (Role.SLAB, Role.BEAM)
    if not is_lying or contact.other.role not in (Role.WALL, Role.COLUMN):
        return 0.0
    # A nib that reaches a level soffit does not make the whole wall a support.
    is_level = np.ptp(contact.low) < NOISE
    gap = float(np.quantile(contact.gaps[support.where], 0.75 * is_level, method="lower"))
    wedge = min(float(np.ptp(contact.gaps)), float(np.ptp(contact.low)), _WEDGE)
    return gap if gap > NOISE + wedge else 0.0


def _lies_among(support: Support, others: Sequence[Support]) -> bool:
    """So that the member could span without it."""
    reach = shapely.union_all([each.contact.region for each in others]).convex_hull
    return bool(reach.dwithin(support.contact.region.centroid, _AT_THE_EDGE))
