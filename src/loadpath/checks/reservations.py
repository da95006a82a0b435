"""What the reading of the model leaves open, and the verdicts that must wait for it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

import networkx as nx

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing
from loadpath.loads.fit_out import Stray
from loadpath.loads.takedown import without_cycles
from loadpath.model.elements import Element, Role
from loadpath.report.results import Status
from loadpath.sentences import say, some
from loadpath.supports.graph import gap_under
from loadpath.supports.members import Member

T = TypeVar("T")

_NEGLIGIBLE_SHARE = 0.01
"""Of all that a member carries."""
_NEGLIGIBLE = 0.05
"""In kN, on any member."""
_NEGLIGIBLE_ON_A_FLOOR = 2.0
"""In kN. A large floor carries much, but feels a load where it acts."""
_AT_THE_WORST_PLACE = 2.0
"""A load at mid-span bends twice as much as the same load spread."""


@dataclass
class Reservations:
    left_out: dict[Member, Missing] = field(default_factory=dict)
    """Weights that may act on a member, and are not in its analysis."""
    guessed: dict[Member, tuple[float, Missing]] = field(default_factory=dict)
    """The share of a member's load that is a guess."""


def reservations(context: Context) -> Reservations:
    return context.for_any_bars(
        Reservations, lambda: Reservations(_left(context), _guessed(context))
    )


def with_reservations(finding: Finding, member: Member, context: Context) -> Finding:
    """For a design check. A missing weight stops a pass, and a guessed one a narrow failure."""
    if finding.status is Status.INCOMPLETE:
        return finding
    if member.layers_doubt:
        return finding.inconclusive(ask_for_layers(member))
    known = reservations(context)
    if finding.status is Status.PASS and member in known.left_out:
        return finding.inconclusive(known.left_out[member])
    if member not in known.guessed or finding.demand is None:
        return finding
    share, missing = known.guessed[member]
    words = say("bodies of unknown weight are taken to make {:.0f}% of its load", 100 * share)
    finding = replace(finding, assumptions=(*finding.assumptions, words))
    is_narrow = finding.utilisation and finding.utilisation * (1 - _AT_THE_WORST_PLACE * share) <= 1
    return finding.inconclusive(missing) if finding.status is Status.FAIL and is_narrow else finding


def ask_for_layers(member: Member) -> Missing:
    summary = say("the thickness of the structural layer")
    message, lines = say("{}: {}", summary, member.layers_doubt), ("structural_thickness_mm = ...",)
    return Missing("structural layer", message, "elements", lines, (member.guid,), summary)


def ask_if_structure(message: str, elements: tuple[str, ...] = ()) -> Missing:
    """Of a floor or roof that spans, although it would be skipped."""
    summary = say("a word on whether floors and roofs that span are structure")
    return Missing("decking", message, "elements", ("load_bearing = ...",), elements, summary)


def _load_on(member: Member, context: Context) -> float:
    takedown = context.takedown
    load = takedown.applied[member].total.sum() + takedown.received[member].total.sum()
    return max(float(load), 1e-9)


def _handed_down(
    sources: dict[Member, dict[T, float]], context: Context
) -> dict[Member, dict[T, float]]:
    """Forces on members, with those that come to each in the shares of the reactions above."""
    found = defaultdict(dict, {member: dict(forces) for member, forces in sources.items()})
    order = nx.topological_sort(without_cycles(context.structure)) if sources else ()
    for member in (each for each in order if isinstance(each, Member) and each in found):
        load = _load_on(member, context)
        for support, reaction in context.takedown.reactions[member].items():
            if isinstance(support, Member):
                lower, share = found[support], float(reaction.sum()) / load
                lower |= {key: lower.get(key, 0) + f * share for key, f in found[member].items()}
    return found


def _left(context: Context) -> dict[Member, Missing]:
    direct: dict[Member, dict[Stray, float]] = defaultdict(dict)
    for stray in (*context.actions.others.strays, *_hovering(context)):
        for member in stray.members:
            direct[member][stray] = stray.force * (stray.lever or 1.0) / len(stray.members)
    weights = {m: {s: f for s, f in own.items() if not s.lever} for m, own in direct.items()}
    found = {}
    for member, arriving in _handed_down(weights, context).items():
        own = direct.get(member, {})
        forces = arriving | {stray: force for stray, force in own.items() if stray.lever}
        is_floor = member.role in (Role.SLAB, Role.BEAM)
        is_local = is_floor and max(own.values(), default=0) > _NEGLIGIBLE_ON_A_FLOOR
        least = max(_NEGLIGIBLE_SHARE * _load_on(member, context), _NEGLIGIBLE)
        if is_local or sum(forces.values()) > least:
            found[member] = _ask_for_a_seat(sorted(forces, key=lambda each: -forces[each]))
    return found


def _hovering(context: Context) -> Iterator[Stray]:
    """What another trade puts in the gap under a member may stand on the member below."""
    structure = context.structure
    for member in sorted(structure.elsewhere, key=lambda each: each.element.key):
        if member.role in (Role.WALL, Role.COLUMN) and (
            gap := gap_under(structure.contacts[member])
        ):
            yield Stray(member.element, _load_on(member, context), (gap.other,))


def _ask_for_a_seat(strays: list[Stray]) -> Missing:
    first = strays[0]
    if first.lever is not None:
        summary = say("a check of the moment from a body that is fixed to a member's side")
        words = say("'{}', {:.1f} kN at {:.2f} m", first.element.label, first.force, first.lever)
        message, lines = say("{}: {}", summary, words), ("load_bearing = true",)
        return Missing("overhang", message, "elements", lines, (first.element.guid,), summary)
    loose = [each for each in strays if each.lever is None]
    summary = say("a clear support for bodies that float, unless they weigh nothing")
    words = say(
        "{:.1f} kN from {}, with any floor loads",
        sum(s.force for s in loose),
        _names([s.element for s in loose]),
    )
    guids = tuple(each.element.guid for each in loose)
    message = say("{}: {}", summary, words)
    return Missing("left out", message, "elements", ("weight_kN = ...",), guids, summary)


def _names(elements: list[Element]) -> str:
    return some(say("'{}'", element.label) for element in elements)


def _guessed(context: Context) -> dict[Member, tuple[float, Missing]]:
    actions = context.actions
    sources: dict[Member, dict[Element, float]] = defaultdict(lambda: defaultdict(float))
    for element, ends in actions.others.ends.items():
        if guessed := actions.scales.whole(element).guessed:
            for member, share in ends.items():
                sources[member][element] += guessed * share
    for member, weight in actions.weights.items():
        acts = weight.finishes * weight.face <= weight.skins.force + 1e-9
        core = actions.scales.core(member.element).guessed if not member.may_be_concrete else 0.0
        if guessed := core + weight.skins.guessed * acts:
            sources[member][member.element] += guessed
    found = {}
    for member, own in _handed_down(sources, context).items():
        if (share := sum(own.values()) / _load_on(member, context)) > _NEGLIGIBLE_SHARE:
            found[member] = min(share, 1.0), _ask_for_weights(own)
    return found


def _ask_for_weights(guessed: dict[Element, float]) -> Missing:
    least = _NEGLIGIBLE_SHARE * sum(guessed.values())
    heavy = sorted(guessed, key=lambda element: -guessed[element])
    heavy = [element for element in heavy if guessed[element] >= least] or heavy
    summary = say("the weight of bodies whose material is not known")
    lines, guids = ("unit_weight_kN_m3 = ...",), tuple(element.guid for element in heavy)
    message = say("{}: {}", summary, _names(heavy))
    return Missing("unit weight", message, "elements", lines, guids, summary)
