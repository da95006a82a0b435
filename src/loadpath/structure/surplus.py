"""Idles a joint where its two pieces already meet through others.

Three hinges a few centimetres apart would be a rigid corner, which nobody drew. Three rigid ties
would pass forces round in a circle, and none of them would show what its members carry.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.model.bars import Mask
from loadpath.structure.links import Kind, Link
from loadpath.structure.pieces import Form
from loadpath.structure.seats import Spread

REACH = 0.35
_PROBE = 0.2
_REASON = "they already meet here through other members"


def without_surplus(links: Sequence[Link]) -> list[Link]:
    ordered = sorted(links, key=_rank)
    ends = np.array([link.seat.ends for link in ordered]).reshape(-1, 2, 3)
    lows, highs = ends.min(axis=1) - REACH, ends.max(axis=1) + REACH
    became: list[list[Link]] = []
    for index, link in enumerate(ordered):
        if link.kind is Kind.IDLE or link.seat.spread is Spread.AREA:
            became.append([link])
            continue
        is_near = (lows[:index] < ends[index].max(axis=0)) & (highs[:index] > ends[index].min(0))
        near = [
            each
            for earlier in np.flatnonzero(is_near.all(axis=1))
            for each in became[earlier]
            if each.kind is not Kind.IDLE and each.seat.spread is not Spread.AREA
        ]
        became.append(list(_trimmed(link, near)))
    return [link for group in became for link in group]


def _rank(link: Link) -> tuple[int, bool, bool]:
    """Frames hold together without their floors, and an upright stands on the one below."""
    forms = {piece.form for piece in link.pieces}
    is_stacked = all(form.is_upright for form in forms)
    is_on_an_upright = link.pieces[-1].form.is_upright and link.is_edge
    is_point = link.seat.spread is Spread.POINT
    if link.kind is Kind.CAST:
        rank = 0 if is_point else 2 if forms == {Form.PLATE} else 1
    else:
        rank = 4 if not is_point else 5 if Form.PLATE in forms else 3
    # Points come before lines of their kind, so a beam's end is never idled for its slab's edge.
    return rank, not (is_stacked and forms != {Form.POST, Form.WALL}), not is_on_an_upright


def _trimmed(link: Link, near: Sequence[Link]) -> Iterator[Link]:
    start, end = link.seat.ends
    idle = replace(link, kind=Kind.IDLE, reason=_REASON, firm=None)
    if link.seat.spread is Spread.POINT:
        close = [each for each in near if passes(each, start[None], REACH)[0]]
        yield idle if _connect(link, close) else link
        return
    run = link.seat.hinge.axes[0]
    lines = [
        each
        for each in near
        if each.seat.spread is link.seat.spread and abs(each.seat.hinge.axes[0] @ run) > 0.98
    ]
    count = int(np.linalg.norm(end - start) / _PROBE) + 1
    stops = np.linspace(start, end, count + 1)
    beside = np.array([passes(each, (stops[1:] + stops[:-1]) / 2, 0.0) for each in lines])
    covered = [
        _connect(link, [each for each, is_here in zip(lines, here, strict=True) if is_here])
        for here in beside.reshape(len(lines), count).T
    ]
    if len(set(covered)) == 1:
        yield idle if covered[0] else link
        return
    for is_covered, group in groupby(range(count), covered.__getitem__):
        probes = list(group)
        seat = link.seat.between(stops[probes[0]], stops[probes[-1] + 1])
        yield replace(idle if is_covered else link, seat=seat)


def passes(link: Link, points: Array, beyond: float) -> Mask:
    """Whether each point lies beside it, or at most `beyond` its ends."""
    start, end = link.seat.ends
    run = link.seat.hinge.axes[0]
    along = (points - start) @ run
    apart = np.linalg.norm(points - start - np.outer(along, run), axis=1)
    return np.asarray((apart < REACH) & (along > -beyond) & (along < (end - start) @ run + beyond))


def _connect(link: Link, others: Sequence[Link]) -> bool:
    reached = [link.first]
    for piece in reached:
        beyond = (p for each in others if piece in each.pieces for p in each.pieces)
        reached += [each for each in dict.fromkeys(beyond) if each not in reached]
    return link.second in reached
