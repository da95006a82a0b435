"""Finds that a trade drew its part from another origin than the rest of the building."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import shapely

from loadpath.geometry.plan import Array, polygons
from loadpath.model.elements import Role
from loadpath.supports.members import Member

_CELL = 0.02
_BAND = 1.0
"""Corners are compared with those at about their height."""
_MOST_CORNERS = 600
_MOST_SIDES = 12
_FEWEST_MATCHES = 12
_CLEAR_LEAD = 1.5
_NEAR = 0.5
"""A wall's two faces give shifts that differ by up to this."""


def offset_between(part: Iterable[Member], rest: Iterable[Member]) -> Array | None:
    """The shift in plan that lays far more corners of the part on the rest's than any other."""
    own, theirs = _corners(part), _corners(rest)
    pairs = [(theirs[band][:, None] - own[band]).reshape(-1, 2) for band in own if band in theirs]
    if not pairs:
        return None
    steps = np.concatenate(pairs)
    cells, cell_of, votes = np.unique(
        np.rint(steps / _CELL + 0.137) @ [1, 1j], return_inverse=True, return_counts=True
    )
    best = int(np.argmax(votes))
    rivals = votes[np.abs(cells - cells[best]) > _NEAR / _CELL]
    if votes[best] < max(_FEWEST_MATCHES, _CLEAR_LEAD * rivals.max(initial=0)):
        return None
    shift: Array = np.median(steps[cell_of == best], axis=0)
    return shift if np.abs(shift).max() > _NEAR else None


def _corners(members: Iterable[Member]) -> dict[int, Array]:
    bands: dict[int, list[Array]] = defaultdict(list)
    for member in members:
        is_large = (member.solid.high - member.solid.low).max() > _BAND
        if is_large and member.role in (Role.WALL, Role.COLUMN, Role.BEAM):
            rings = [shapely.get_coordinates(p.exterior)[1:] for p in polygons(member.footprint)]
            first, last = (int(z // _BAND) for z in (member.solid.bottom, member.solid.top))
            for band in range(first, min(last, first + 50) + 1):
                bands[band] += [ring for ring in rings if len(ring) <= _MOST_SIDES]
    found = {b: np.unique(np.concatenate(r).round(3), axis=0) for b, r in bands.items() if r}
    return {band: points[:: 1 + len(points) // _MOST_CORNERS] for band, points in found.items()}
