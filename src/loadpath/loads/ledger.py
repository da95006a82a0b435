"""Accounts for the weight of every body: it reaches the ground, or is left out with a reason."""

from collections import defaultdict
from dataclasses import dataclass

from loadpath.loads.actions import Actions
from loadpath.loads.fit_out import LeftOut
from loadpath.loads.parcels import CASES, FINISHES, SELF_WEIGHT
from loadpath.loads.takedown import Takedown
from loadpath.model.elements import Element
from loadpath.sentences import say
from loadpath.supports.graph import GROUND, Structure
from loadpath.supports.members import Member
from loadpath.supports.roles import Roles

_PERMANENT = [CASES.index(SELF_WEIGHT), CASES.index(FINISHES)]
TOLERANCE = 0.005


@dataclass(frozen=True)
class Ledger:
    modelled: float
    carried: float
    left_out: tuple[LeftOut, ...]

    @property
    def unexplained(self) -> float:
        return self.modelled - self.carried - sum(each.weight for each in self.left_out)

    @property
    def closes(self) -> bool:
        return abs(self.unexplained) <= TOLERANCE * self.modelled + 1e-6


def draw_up(roles: Roles, structure: Structure, actions: Actions, takedown: Takedown) -> Ledger:
    """The three figures are found apart, so that a weight that is lost on the way shows."""
    modelled = sum(actions.scales.whole(element).force for element in roles.elements)
    on_ground = (each[GROUND] for each in takedown.reactions.values() if GROUND in each)
    carried = sum(float(reaction[_PERMANENT].sum()) for reaction in on_ground)
    left_out, loose = list(actions.others.left_out), structure.root_causes
    for member in structure.members:
        own = actions.scales.whole(member.element).force
        if member in loose:
            left_out.append(LeftOut(member.element, own, "it has no path to the ground"))
            continue
        displaced = _displaced(member, own, actions)
        if displaced > 1e-6:
            reason = "it is drawn solid, where a profiled sheet leaves voids"
            left_out.append(LeftOut(member.element, displaced, reason))
        bodies = own - displaced + actions.others.modelled.get(member, 0.0)
        carried -= float(takedown.applied[member].total[_PERMANENT].sum()) - bodies  # not modelled
    left_out += _on_loose_members(structure, actions)
    # The site is the ground itself, but for what of it lies on the building.
    modelled -= sum(each.weight for each in left_out if each.element.ifc_class == "IfcSite")
    left_out = [each for each in left_out if each.element.ifc_class != "IfcSite"]
    return Ledger(modelled, carried, tuple(sorted(left_out, key=lambda each: -each.weight)))


def _displaced(member: Member, drawn: float, actions: Actions) -> float:
    weight = actions.weights[member]
    return max(drawn - weight.core - weight.skins.force, 0.0)


def _on_loose_members(structure: Structure, actions: Actions) -> list[LeftOut]:
    lost: dict[Element, dict[Member, float]] = defaultdict(dict)
    for element, ends in actions.others.ends.items() if structure.root_causes else ():
        for member in ends.keys() & structure.root_causes.keys():
            lost[element][member] = ends[member]
    return [
        LeftOut(
            element,
            actions.scales.whole(element).force * sum(shares.values()),
            say("'{}', which carries it, has no path to the ground", _first(shares).label),
        )
        for element, shares in lost.items()
    ]


def _first(members: dict[Member, float]) -> Member:
    return min(members, key=lambda member: member.element.key)
