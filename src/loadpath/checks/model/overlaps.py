"""Members that are drawn twice, or that largely lie within each other."""

from collections.abc import Iterator

import numpy as np

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import grid_points
from loadpath.sentences import say
from loadpath.supports.members import Member

_SAME = 0.95
_LEVELS = 12


def duplicate(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    for other, own_share, other_share in _overlaps(member, context):
        if min(own_share, other_share) >= _SAME and other.element.key < member.element.key:
            sheet.state("other", other.guid)
            yield sheet.verdict(
                False, say("it is a duplicate of '{}' ({})", other.label, other.guid)
            )
            return


def overlap(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """Reported on the one that has more of itself inside the other."""
    limit = sheet.parameter("max_overlap_pct")
    for other, own_share, other_share in _overlaps(member, context):
        is_inner = (round(own_share, 2), member.element.key) > (
            round(other_share, 2),
            other.element.key,
        )
        if own_share > limit and is_inner and other_share < _SAME:
            sheet.state("other", other.guid)
            sheet.record("overlap", own_share, "%")
            yield sheet.verdict(
                False,
                say("{:.0%} of it lies within '{}' ({})", own_share, other.label, other.guid),
                own_share / limit,
            )
            return


def _overlaps(member: Member, context: Context) -> list[tuple[Member, float, float]]:
    """Others in the same role, with the share of its volume and of theirs that is common."""

    def measure() -> list[tuple[Member, float, float]]:
        found = []
        for contact in context.structure.contacts[member]:
            other = contact.other
            if (
                other.role is member.role
                and contact.beside is None
                and contact.shared_heights.max() > 0.01
            ):
                found.append((other, _share_within(member, other), _share_within(other, member)))
        return sorted(found, key=lambda each: -each[1])

    return context.once((_overlaps, member), measure)


def _share_within(member: Member, other: Member) -> float:
    plan = grid_points(member.footprint, cell=0.02, most=300)
    low, high = member.solid.heights_at(plan)
    levels = (np.arange(_LEVELS) + 0.5) / _LEVELS
    points = np.concatenate([np.column_stack([plan, low + at * (high - low)]) for at in levels])
    weights = np.tile(np.nan_to_num(high - low), _LEVELS) * member.solid.contains(points)
    return float(weights @ other.solid.contains(points) / max(weights.sum(), 1e-9))
