"""Makes firm the hinges without which something would tip, and no others."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
import shapely
from scipy import sparse

from loadpath.analysis.assembly.kinematics import freed
from loadpath.analysis.assembly.matrices import arms, both
from loadpath.geometry.plan import Array
from loadpath.structure.links import Kind, Link, Need
from loadpath.structure.pieces import Form, Piece

_REASON = "it would tip otherwise"
_STILL = 1e-5
_NARROWEST_BASE = 0.3


def steadied(pieces: Sequence[Piece], links: Sequence[Link]) -> list[Link]:
    """Feet first, so that walls which would sway leave the slab on them hinged."""
    found = list(links)
    for need in Need:
        if not any(link.firm and link.need is need for link in found):
            continue
        motions = _free_motion(pieces, found)
        hanging = _overhanging(found) if need > Need.FOOT else set()
        found = [
            link.made_firm(_REASON)
            if link.firm and link.need is need and (link.first in hanging or _gives(link, motions))
            else link
            for link in found
        ]
    return found


def _free_motion(pieces: Sequence[Piece], links: Sequence[Link]) -> dict[Piece, Array]:
    """One rigid motion of each piece, mixed at random from all that strain no joint."""
    numbers = {piece: number for number, piece in enumerate(pieces)}
    values, rows, columns, count = [np.empty(0)], [np.empty(0, int)], [np.empty(0, int)], 0
    for link in links:
        for place, stiffness in link.ties:
            corners = place.world(np.unique(shapely.get_coordinates(place.shape.envelope), axis=0))
            held = both(place.axes)[np.array(stiffness) > 0]
            for sign, piece in zip((1, -1), link.pieces, strict=False):
                block = sign * (held @ arms(corners - piece.part.origin)).reshape(-1, 6)
                values.append(block.ravel())
                rows.append((count + np.arange(len(block))).repeat(6))
                columns.append(np.tile(6 * numbers[piece] + np.arange(6), len(block)))
            count += len(corners) * len(held)
    places = np.concatenate(rows), np.concatenate(columns)
    stretches = sparse.csr_array((np.concatenate(values), places), shape=(count, 6 * len(pieces)))
    largest = max(float(abs(stretches.data).max(initial=0)), 1.0)
    trial = np.random.default_rng(0).standard_normal(6 * len(pieces))
    motions = freed(sparse.csr_array(stretches / largest), trial)
    return dict(zip(pieces, motions.reshape(-1, 6), strict=True))


def _gives(link: Link, motions: dict[Piece, Array]) -> bool:
    at = link.seat.ends.mean(axis=0)
    first, *second = (arms(at - piece.part.origin) @ motions[piece] for piece in link.pieces)
    slip = first - sum(second)
    # An idle support is needed for what would sink, and not for what would only sway.
    return bool(abs(slip[2:3] if link.kind is Kind.IDLE else slip).max() > _STILL)


def _overhanging(links: Sequence[Link]) -> set[Piece]:
    """Floors that jut out from hinges so nearly in one line that these would only seem to hold."""
    floors: nx.Graph[Piece] = nx.Graph()
    floors.add_nodes_from(link.first for link in links if link.first.form is Form.PLATE)
    for link in links:
        if link.kind is Kind.CAST and link.second and not _has_an_upright(link):
            floors.add_edge(link.first, link.second)
    floor_of = {p: n for n, floor in enumerate(nx.connected_components(floors)) for p in floor}
    seats: dict[int, list[Array]] = {}
    for link in links:
        for piece in link.pieces if link.kind is not Kind.IDLE else ():
            is_inner = len({floor_of.get(each) for each in link.pieces}) == 1 and link.second
            is_load = piece is link.second and link.first.form.is_upright and link.is_bearing
            if piece in floor_of and not is_inner and not is_load:
                place = link.ties[0][0]
                corners = place.world(shapely.get_coordinates(place.shape))
                seats.setdefault(floor_of[piece], []).append(corners[:, :2])
    found: set[Piece] = set()
    for number, floor in enumerate(nx.connected_components(floors)):
        base = shapely.MultiPoint(np.concatenate(seats.get(number, [np.empty((0, 2))]))).convex_hull
        centre = shapely.union_all([piece.plan for piece in floor]).centroid
        is_thin = base.buffer(-_NARROWEST_BASE / 2).is_empty
        if is_thin and base.distance(centre) > _NARROWEST_BASE / 2:
            found |= floor
    return found


def _has_an_upright(link: Link) -> bool:
    return any(piece.form.is_upright for piece in link.pieces)
