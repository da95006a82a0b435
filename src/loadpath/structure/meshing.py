"""Fits each piece's mesh to its joints."""

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import Bar, Part
from loadpath.model.elements import Role
from loadpath.structure.links import Kind, Link
from loadpath.structure.pieces import Form, Piece
from loadpath.structure.seats import Spread

_CLEAR = 0.06
"""A line nearer than this to the rim or to another would only make slivers."""
_ELEMENTS_ACROSS = 6


def fitted(piece: Piece, links: Sequence[Link], name: str, size: float) -> Part:
    """`links` are its own, and `size` is that of the largest elements."""
    part = piece.part
    if isinstance(part, Bar):
        return replace(part, name=name, size=size)
    facet = part.facet
    low, left, high, right = facet.outline.bounds
    if piece.form is Form.PLATE and piece.member.role is not Role.FOOTING:
        size = min(size, max(min(high - low, right - left) / _ELEMENTS_ACROSS, size / 2))
    free: BaseGeometry = facet.outline.buffer(-_CLEAR, join_style="mitre")
    for region in facet.regions:
        free = free.difference(region.shape.boundary.buffer(_CLEAR))
    lines: list[LineString] = []
    peaks: list[BaseGeometry] = []
    for link in sorted(links, key=lambda link: link.first is not piece):
        seat = link.seat
        if link.kind is Kind.IDLE:
            continue
        if seat.spread in (Spread.LINE, Spread.SIDE):
            line = LineString(facet.local(seat.ends))
            lines += _followed(line, free, facet.outline)
            free = free.difference(line.buffer(_CLEAR, cap_style="flat"))
        elif any(each.form is Form.POST for each in link.pieces) and piece.form is Form.PLATE:
            corners = seat.patch.world(shapely.get_coordinates(seat.patch.shape))
            peaks.append(shapely.MultiPoint(facet.local(corners)).convex_hull)
    return replace(part, name=name, size=size, lines=tuple(lines), peaks=tuple(peaks))


def _followed(line: LineString, free: BaseGeometry, outline: BaseGeometry) -> list[LineString]:
    """Its stretches within the outline, unless they run along something that is followed."""
    return [
        LineString([part.coords[0], part.coords[-1]])
        for part in shapely.get_parts(line & outline)
        if part.length > 3 * _CLEAR and (part & free).length > 0.5 * part.length
    ]
