"""Openings that exporters give as proxies, and openings that the mesher left uncut."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import ifcopenshell.guid
import numpy as np

from loadpath.geometry.solid import Solid
from loadpath.ifc.meshing import Body, mesh
from loadpath.ifc.properties import material_names
from loadpath.ifc.source import Entity, IfcFile
from loadpath.model.materials import plain, recognise
from loadpath.sentences import say

_OPENING = re.compile(
    r"opening|recess|provision ?for ?void|offnung|oeffnung|aussparung|durchbruch|nische"
    r"|apertura|\bforo\b|forometri|ouverture|reservation|tremie|hueco|abertura|sparing"
)
_FORMER = re.compile(
    r"void ?former|polyst|polistir|poliestir|bovedilla|caseton|hohlkorper|alleggeriment|pignatt"
    r"|hourdis|cobiax"
)


def cut_proxy_openings(
    file: IfcFile, hosts: Sequence[Entity], bodies: dict[int, Body]
) -> dict[int, int]:
    """Cuts them from the private copy of the file, updates `bodies`, and counts them by host."""
    cuts = _proxies_within(file, _OPENING, hosts, bodies)
    for host, proxies in cuts.items():
        for proxy in proxies:
            opening = file.create_entity(
                "IfcOpeningElement",
                GlobalId=ifcopenshell.guid.new(),
                Name=proxy.Name,
                ObjectPlacement=proxy.ObjectPlacement,
                Representation=proxy.Representation,
            )
            file.create_entity(
                "IfcRelVoidsElement",
                GlobalId=ifcopenshell.guid.new(),
                RelatingBuildingElement=host,
                RelatedOpeningElement=opening,
            )
    recut = mesh(file, list(cuts))
    bodies.update({id: body for id, body in recut.items() if body.solid})
    return {host.id(): len(proxies) for host, proxies in cuts.items()}


def opening_proxies(file: IfcFile, hosts: Sequence[Entity]) -> set[int]:
    """Those that are no matter: named as an opening, and of no material or in a member."""
    named = {p for p in file.by_type("IfcBuildingElementProxy") if _OPENING.search(_words_of(p))}
    cut = {each.Representation for host in hosts for each in _openings_in(host)}
    return {
        proxy.id()
        for proxy in named
        if proxy.Representation in cut
        or not any(recognise(name).family.is_structural for name in material_names(proxy))
    }


def _openings_in(host: Entity) -> list[Entity]:
    return [each.RelatedOpeningElement for each in host.HasOpenings if each.RelatedOpeningElement]


def void_formers(
    file: IfcFile, hosts: Sequence[Entity], bodies: Mapping[int, Body]
) -> dict[int, tuple[str, ...]]:
    inside = _proxies_within(file, _FORMER, hosts, bodies)
    return {
        host.id(): tuple(sorted({proxy.Name or proxy.is_a() for proxy in proxies}))
        for host, proxies in inside.items()
    }


def read_openings(file: IfcFile, hosts: Sequence[Entity]) -> dict[int, list[tuple[str, Body]]]:
    """The name and body of each host's openings."""
    pairs = [(host, opening) for host in hosts for opening in _openings_in(host)]
    voids = mesh(file, [opening for _, opening in pairs])
    found = defaultdict(list)
    for host, opening in pairs:
        found[host.id()].append((opening.Name or opening.GlobalId, voids[opening.id()]))
    return found


def uncut(solid: Solid | None, openings: Sequence[tuple[str, Body]]) -> Iterator[str]:
    """What went wrong with a body's openings. The kernel only logs a failed subtraction."""
    for name, void in openings if solid else ():
        if solid and void.solid and solid.contains(void.solid.inner_points()).any():
            yield say("its opening '{}' could not be subtracted", name)


def _proxies_within(
    file: IfcFile, words: re.Pattern[str], hosts: Sequence[Entity], bodies: Mapping[int, Body]
) -> dict[Entity, list[Entity]]:
    proxies = [p for p in file.by_type("IfcBuildingElementProxy") if words.search(_words_of(p))]
    solids = [(host, solid) for host in hosts if (solid := bodies[host.id()].solid)]
    found = defaultdict(list)
    if not proxies or not solids:
        return {}
    lows = np.array([solid.low for _, solid in solids])
    highs = np.array([solid.high for _, solid in solids])
    for id, body in mesh(file, proxies).items():
        if body.solid is None:
            continue
        probes = body.solid.inner_points()
        near = ((lows < body.solid.high) & (highs > body.solid.low)).all(axis=1)
        for index in np.flatnonzero(near):
            host, solid = solids[index]
            if solid.contains(probes).any():
                found[host].append(file.by_id(id))
    return found


def _words_of(proxy: Entity) -> str:
    names = (proxy.Name, proxy.ObjectType, getattr(proxy, "PredefinedType", None))
    return plain(" ".join([*filter(None, names), *material_names(proxy)]))
