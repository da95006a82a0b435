"""The building's modelled bars, each placed in the member that holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.model.bars import Bar, Legs, Mask
from loadpath.model.elements import Role, UnreadBar
from loadpath.project.schema import Settings
from loadpath.supports.members import Member

NO_HOST = -1
_PREFERENCE = {Role.BEAM: 1.25, Role.COLUMN: 1.2, Role.WALL: 1.1}


@dataclass(frozen=True, eq=False)
class Detailing:
    bars: tuple[Bar, ...]
    unread: tuple[UnreadBar, ...]
    members: tuple[Member, ...]
    legs: Legs
    hosts: NDArray[np.intp]
    """For each bar, its member's position in `members`."""
    trial: Mapping[Member, Settings] = field(default_factory=dict)

    def settings_of(self, member: Member) -> Settings:
        return self.trial.get(member, member.settings)

    def trying(self, trial: Mapping[Member, Settings]) -> "Detailing":
        """As if the project file gave these members other bars."""
        return replace(self, trial={**self.trial, **trial})

    def legs_near(self, members: Sequence[Member], margin: float = 0.0) -> Legs:
        low = np.min([member.solid.low for member in members], axis=0) - margin
        high = np.max([member.solid.high for member in members], axis=0) + margin
        return self.legs.where(self.legs.touching_box(low, high))

    def hosted_in(self, members: Sequence[Member], legs: Legs) -> Mask:
        return np.isin(self.hosts[legs.bars], [self.members.index(member) for member in members])

    def legs_of(self, member: Member) -> Legs:
        return self.legs.where(self.hosted_in([member], self.legs))

    def unread_near(self, member: Member) -> list[UnreadBar]:
        """Bars that could not be read and may belong to it."""
        return [
            bar
            for bar in self.unread
            if bar.solid is None
            or ((bar.solid.low < member.solid.high) & (bar.solid.high > member.solid.low)).all()
        ]


def place_bars(
    bars: Sequence[Bar], unread: Sequence[UnreadBar], members: Sequence[Member]
) -> Detailing:
    """The host is the member that holds most of a bar; where members overlap, the slenderer."""
    legs = Legs.of(bars)
    points, lengths, sampled = legs.samples()
    owners = legs.bars[sampled]
    hosts, best = np.full(len(bars), NO_HOST), np.zeros(len(bars))
    for index, member in enumerate(members if bars else ()):
        solid = member.solid
        near = np.flatnonzero(((points >= solid.low) & (points <= solid.high)).all(axis=1))
        inside = near[solid.contains(points[near])]
        if member.may_be_concrete:
            held = np.bincount(owners[inside], lengths[inside], len(bars))
            share = held * _PREFERENCE.get(member.role, 1.0)
            hosts, best = np.where(share > best, index, hosts), np.maximum(share, best)
    for index, member in enumerate(members if bars else ()):
        if member.role is Role.BEAM:
            caged = _in_cage(member, legs, hosts[legs.bars] == index)
            hosts[
                [
                    bar
                    for bar in caged
                    if hosts[bar] != NO_HOST and members[hosts[bar]].role is Role.SLAB
                ]
            ] = index
    return Detailing(tuple(bars), tuple(unread), tuple(members), legs, hosts)


def is_mesh(legs: Legs, width: float) -> Mask:
    """For legs along a beam, in its frame: a slab's bar has a twin just outside the beam."""
    y, z = np.abs(legs.middles[:, 1]), legs.middles[:, 2]
    beside = (y > width / 2) & (y < width / 2 + 0.35)
    same_size = np.abs(legs.diameters[:, None] - legs.diameters[beside]) < 1e-4
    return np.asarray((same_size & (np.abs(z[:, None] - z[beside]) < 0.003)).any(axis=1))


def _in_cage(beam: Member, legs: Legs, own: Mask) -> list[int]:
    """The bars that run inside a beam's links. Its top bars may lie wholly in the slab."""
    links = legs.where(own & legs.along(UP))
    if not len(links) or len(beam.runs) != 1:
        return []
    strip, top = beam.runs[0], float(links.highs[:, 2].max()) + 0.05
    frame = Frame(spatial(strip.start), spatial(strip.direction), spatial(strip.normal), UP)
    near = legs.touching_box(
        beam.solid.low - (0.4, 0.4, 0), np.append(beam.solid.high[:2] + 0.4, top)
    )
    along = legs.where(near & legs.along(frame.u) & (legs.lengths > 0.5)).seen_from(frame)
    shared = np.minimum(along.highs[:, 0], strip.length) - np.maximum(along.lows[:, 0], 0)
    inside = (np.abs(along.middles[:, 1]) < strip.width / 2) & (shared > along.lengths / 2)
    return [int(bar) for bar in along.bars[inside & ~is_mesh(along, strip.width)]]
