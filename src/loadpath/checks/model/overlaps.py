"""Members that are drawn twice, or that largely lie within each other."""

from collections.abc import Iterator

import numpy as np

from loadpath.checks.context import Context
from loadpath.checks.model.trades import meet_by_chance
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array, grid_points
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
                and not meet_by_chance(contact, context)
            ):
                own = _share_within(member, other, context)
                found.append((other, own, _share_within(other, member, context)))
        return sorted(found, key=lambda each: -each[1])

    return context.once((_overlaps, member), measure)


def _share_within(member: Member, other: Member, context: Context) -> float:
    plan, levels, weights = context.once((_samples, member), lambda: _samples(member))
    near = ((plan >= other.solid.low[:2] - 1e-5) & (plan <= other.solid.high[:2])).all(axis=1)
    inside = other.solid.contains_over(plan[near], levels[:, near])
    return float(weights[:, near][inside].sum() / max(weights.sum(), 1e-9))


def _samples(member: Member) -> tuple[Array, Array, Array]:
    """Plan points, heights over each of them, and the volume that each height stands for."""
    plan = grid_points(member.footprint, cell=0.02, most=300)
    low, high = member.solid.heights_at(plan)
    levels = low + ((np.arange(_LEVELS) + 0.5) / _LEVELS)[:, None] * (high - low)
    return plan, levels, np.nan_to_num(high - low) * member.solid.contains_over(plan, levels)
