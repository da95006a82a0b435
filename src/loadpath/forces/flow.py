"""Carries the loads down the support graph as elastic reactions, so that continuity counts."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import networkx as nx
import numpy as np

from loadpath.forces.carrier import Analysis, Bulky, Burden, Carrier, Clamping, OutOfRange
from loadpath.geometry.plan import Array
from loadpath.loads.actions import Actions
from loadpath.loads.parcels import CASES, Parcels
from loadpath.loads.takedown import shares, without_cycles
from loadpath.memory import raise_if_out_of_memory
from loadpath.sentences import say
from loadpath.supports.graph import GROUND, Structure
from loadpath.supports.members import Member
from loadpath.workers import ALONE, Workers

log = logging.getLogger("loadpath")

_IMBALANCE = 0.005


class Flow:
    def __init__(self, structure: Structure, actions: Actions, carriers: Sequence[Carrier]) -> None:
        self._structure, self._actions = structure, actions
        self._graph = without_cycles(structure)
        self._carriers = {member: carrier for carrier in carriers for member in carrier.members}
        self._arrived: dict[Member, dict[Member, list[Parcels]]] = defaultdict(dict)
        self._clampings: dict[Member, list[Clamping]] = defaultdict(list)
        self._analyses: dict[int, Analysis | OutOfRange] = {}
        self._passed: set[Member] = set()
        self._estimated: dict[Member, Member] = {}
        self._in_use: set[int] = set()
        self._kept: set[object] = set()
        self.on_ground: Array = np.zeros(len(CASES))

    def carrier_of(self, member: Member) -> Carrier | None:
        return self._carriers.get(member)

    def analysis_of(self, carrier: Carrier) -> Analysis:
        """Under its final loads. Raises OutOfRange."""
        if id(carrier) not in self._analyses:
            self._analyses[id(carrier)] = self._analyse(carrier)
        self._in_use.add(id(carrier))
        analysis = self._analyses[id(carrier)]
        if isinstance(analysis, OutOfRange):
            raise analysis
        return analysis

    def end_batch(self) -> None:
        """Slims what only the batch before used. Typical floors go on sharing their fields."""
        used: list[object] = [self._analyses.get(key) for key in self._in_use]
        parts: set[object] = set()
        for analysis in used:
            if isinstance(analysis, Bulky):
                parts.update(analysis.bulky)
        for part in self._kept - parts:
            for name in list(vars(part)):
                if isinstance(getattr(type(part), name, None), cached_property):
                    del vars(part)[name]
        self._in_use, self._kept = set(), parts

    def burden(self, member: Member) -> Burden:
        fit_out = self._actions.fit_out.get(member, Parcels.of([]))
        brought = Parcels.of([fit_out, *self.received(member).values()])
        return Burden(self._actions.own[member], brought, tuple(self._clampings[member]))

    def received(self, member: Member) -> dict[Member, Parcels]:
        """By the member that brings it, or the first member of that one's carrier."""
        return {source: Parcels.of(each) for source, each in self._arrived[member].items()}

    def estimated_at(self, member: Member) -> Member | None:
        """A member above whose analysis was out of range, so that its load is tributary."""
        return self._estimated.get(member)

    def run(self) -> None:
        for unit in self._order():
            members = [unit] if isinstance(unit, Member) else list(unit.members)
            self._passed.update(members)
            if not isinstance(unit, Member) and self._hand_down(unit):
                continue
            for member in members:
                self._by_tributary_areas(member, self.burden(member).all)

    def _order(self) -> list[Member | Carrier]:
        """Each before what carries it. In a loop, the one that the takedown finishes first."""
        members = [m for m in nx.topological_sort(self._graph) if isinstance(m, Member)]
        units = {member: self._carriers.get(member, member) for member in members}
        last = {id(unit): (place, unit) for place, unit in enumerate(units.values())}
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(last)
        graph.add_edges_from(
            (id(units[a]), id(units[b]))
            for a, b in self._graph.edges
            if isinstance(a, Member) and isinstance(b, Member)
        )
        groups = nx.condensation(graph)
        return [
            last[key][1]
            for group in nx.lexicographical_topological_sort(
                groups, key=lambda group: min(last[k][0] for k in groups.nodes[group]["members"])
            )
            for key in sorted(groups.nodes[group]["members"], key=lambda key: last[key][0])
        ]

    def _analyse(self, carrier: Carrier) -> Analysis | OutOfRange:
        burdens = {member: self.burden(member) for member in carrier.members}
        if any(member not in self._graph for member in burdens):
            return OutOfRange(say("it has no path to the ground"))
        if not self._structure.elsewhere.isdisjoint(burdens):
            return OutOfRange(say("what it stands on is in other files"))
        try:
            analysis = carrier.analyse(burdens)
            applied = sum(burden.all.total for burden in burdens.values())
            handed = sum(parcels.total for parcels in analysis.reactions.values())
            if not np.abs(applied - handed).sum() <= _IMBALANCE * np.abs(applied).sum() + 1e-6:
                raise ArithmeticError("its reactions do not balance its load")
        except OutOfRange as reason:
            return reason
        except Exception as error:  # one bad member never stops the run
            raise_if_out_of_memory(error)
            log.debug("an analysis broke", exc_info=error)
            return OutOfRange(say("its analysis stopped with {}: {}", type(error).__name__, error))
        return analysis

    def _hand_down(self, carrier: Carrier) -> bool:
        first = carrier.members[0]
        try:
            analysis = self.analysis_of(carrier)
        except OutOfRange:
            self._estimated |= {member: member for member in carrier.members}
            return False
        for member in carrier.members:
            if member in self._estimated:
                self._estimated.setdefault(first, self._estimated[member])
        for clamping in analysis.clampings:
            self._clampings[clamping.target].append(clamping)
            self._outdate(clamping.target)
        for target, parcels in analysis.reactions.items():
            self._deliver(first, target, parcels)
        return True

    def _by_tributary_areas(self, member: Member, load: Parcels) -> None:
        if member not in self._graph or not len(load.points):
            return
        supports = [data["support"] for data in self._graph.succ[member].values() if data]
        lies, soil = member in self._structure.on_ground, self._structure.soil_under(member)
        for target, share in shares(member, load, supports, lies, soil):
            if isinstance(target, Member) and share.forces.any():
                share = share.merged(target.solid.centre[:2], target.x_direction[:2])
            self._deliver(member, target, share)

    def _deliver(self, source: Member, target: Member | str, parcels: Parcels) -> None:
        if not isinstance(target, Member):
            assert target == GROUND
            self.on_ground = self.on_ground + parcels.total
        elif parcels.forces.any():
            self._arrived[target].setdefault(source, []).append(parcels)
            if source in self._estimated:
                self._estimated.setdefault(target, self._estimated[source])
            if target in self._passed:
                # Members that lean on each other: what comes late still reaches the ground.
                self._outdate(target)
                self._by_tributary_areas(target, parcels)

    def _outdate(self, member: Member) -> None:
        if member in self._passed and member in self._carriers:
            self._analyses.pop(id(self._carriers[member]), None)


def let_flow(
    structure: Structure, actions: Actions, carriers: Sequence[Carrier], workers: Workers = ALONE
) -> Flow:
    from loadpath.forces.floors.ahead import work_ahead  # slow to import

    flow = Flow(structure, actions, carriers)
    work_ahead(carriers, flow.burden, workers)
    flow.run()
    return flow
