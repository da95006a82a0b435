"""The pack's factors on the building's load cases, and what a member's loads rest on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx

from loadpath.checks.context import Context, imposed_key
from loadpath.checks.footholds import state_supports
from loadpath.checks.sheet import PROJECT_FILE, Missing, Sheet
from loadpath.forces.carrier import OutOfRange
from loadpath.loads.actions import is_stair
from loadpath.loads.combinations import Action
from loadpath.loads.parcels import CASES, FINISHES, SELF_WEIGHT, SNOW
from loadpath.loads.surfaces import category_in, is_of_a_stair
from loadpath.model.elements import Role
from loadpath.project.schema import Settings
from loadpath.report.results import NO_SNOW
from loadpath.sentences import say, some
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member


def actions(sheet: Sheet, cases: Iterable[int]) -> tuple[Action, ...]:
    """One for each row of effects, given its place in CASES. Leave out cases with no load."""
    rows = [int(case) for case in cases]
    known = {case: _action(sheet, CASES[case]) for case in dict.fromkeys(rows)}
    return tuple(known[case] for case in rows)


def _action(sheet: Sheet, case: str) -> Action:
    if case in (SELF_WEIGHT, FINISHES):
        key = "gamma_g1" if case == SELF_WEIGHT else "gamma_g2"
        return Action(case, sheet.parameter(key), sheet.parameter(f"{key}_favourable"))
    kind = SNOW if case == SNOW else case[-1]
    psi_0, psi_1, psi_2 = (sheet.parameter(f"psi_{index}_{kind}") for index in range(3))
    name = SNOW if case == SNOW else "imposed"
    return Action(name, sheet.parameter("gamma_q"), 0.0, (psi_0, psi_1, psi_2))


def out_of_range(reason: OutOfRange) -> Missing:
    (why,) = reason.args
    return Missing(
        f"method: {getattr(why, 'template', why)}", say("a method that applies: {}", why)
    )


def state_loads(member: Member, context: Context, sheet: Sheet) -> None:
    """Lists the defaults behind the loads on a member, and doubts them where some may be lost."""
    above = context.for_any_bars(_sources_above, lambda: _sources_above(context))[member]
    floors = [each for each in above if isinstance(each, _Floor)]
    by_default = [floor for floor in floors if not floor.has_imposed]
    for category in sorted({floor.category for floor in by_default}):
        load = sheet.parameter(imposed_key(category))
        sheet.assume(
            say("floors with no imposed load given carry {:g} kN/m2 of category {}", load, category)
        )
    if any(floor.is_stair for floor in by_default):
        load = sheet.parameter(imposed_key("stairs"))
        sheet.assume(say("stairs with no imposed load given carry at least {:g} kN/m2", load))
    if not all(floor.has_finishes for floor in floors):
        sheet.assume(say("floors with no finishes given carry only those that are modelled"))
    no_snow = context.project.site.snow_kN_m2 is None
    if floors and no_snow and not any(floor.has_snow for floor in floors):
        sheet.assume(NO_SNOW)
    given = member.settings
    if member.role in (Role.BEAM, Role.COLUMN):
        if given.imposed_kN_m is None and given.imposed_kN is None:
            sheet.assume(say("no imposed load is given on it, beyond what the model brings"))
        if given.finishes_kN_m is None and given.finishes_kN is None:
            sheet.assume(say("no finishes are given on it, beyond what the model brings"))
    if member.role is Role.BEAM and (given.imposed_kN or given.finishes_kN):
        sheet.assume(say("its point load acts at mid-length"))
    for key in (
        "finishes_kN_m2",
        "imposed_kN_m2",
        "finishes_kN_m",
        "imposed_kN_m",
        "finishes_kN",
        "imposed_kN",
        "snow_kN_m2",
    ):
        sheet.cite(key, getattr(given, key), PROJECT_FILE)
    state_supports(member, context, sheet)
    source = context.flow.estimated_at(member)
    if source is not None and source is not member:
        sheet.assume(say("the load from '{}' comes by tributary areas", source.label))
    if loose := [each for each in above if isinstance(each, Member)]:
        names = some(f"'{each.label}'" for each in sorted(loose, key=lambda m: m.element.key))
        sheet.doubt(Missing("load path", say("the load of {}, with no path to the ground", names)))


class _Floor(NamedTuple):
    """What the project file says of a floor's loads. Most floors of a building are alike in it."""

    category: str
    is_stair: bool
    has_imposed: bool
    has_finishes: bool
    has_snow: bool

    @staticmethod
    def of(own: Settings, is_stair: bool) -> "_Floor":
        loads = own.imposed_kN_m2, own.finishes_kN_m2, own.snow_kN_m2
        given = (each is not None for each in loads)
        return _Floor(category_in(own), is_stair, *given)


def _sources_above(context: Context) -> dict[Member | str, frozenset[_Floor | Member]]:
    """For each member, the `_sources` of itself and of all that it carries."""
    structure = context.structure
    decked: dict[Member, set[_Floor]] = defaultdict(set)
    for plank in context.actions.planks:
        decked[plank].add(_Floor.of(plank.settings, is_stair=False))
    for deck in context.actions.others.floors:
        floor = _Floor.of(context.roles.settings[deck], is_of_a_stair(deck, deck.declared_role))
        for bearer in context.actions.others.ends.get(deck, ()):
            decked[bearer].add(floor)
    groups = nx.condensation(structure.graph)
    found: dict[int, frozenset[_Floor | Member]] = {}
    for group in nx.topological_sort(groups):
        members = [each for each in groups.nodes[group]["members"] if isinstance(each, Member)]
        own = frozenset(source for member in members for source in _sources(member, structure))
        own = own.union(*(decked.get(member, ()) for member in members))
        found[group] = own.union(*(found[upper] for upper in groups.pred[group]))
    return {member: found[group] for member, group in groups.graph["mapping"].items()}


def _sources(member: Member, structure: Structure) -> Iterator[_Floor | Member]:
    """Its kind of floor, and members with no load path that are likely meant to rest on it."""
    if member.role in (Role.SLAB, Role.STAIR):
        yield _Floor.of(member.settings, is_stair(member))
    if member not in structure.root_causes:
        for other in (contact.other for contact in structure.contacts[member]):
            if other in structure.root_causes and other.solid.bottom > member.solid.centre[2]:
                yield other
