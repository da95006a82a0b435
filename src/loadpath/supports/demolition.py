"""The bars of what is demolished go with it."""

from collections.abc import Sequence

import numpy as np

from loadpath.model.bars import Bar, Legs
from loadpath.model.elements import Phase
from loadpath.supports.roles import Roles


def standing(bars: Sequence[Bar], roles: Roles) -> tuple[Bar, ...]:
    """Without those that lie mostly in a demolished or temporary element."""
    gone = [each.solid for each in roles.skipped if each.solid and each.phase is not Phase.FINAL]
    if not gone or not bars:
        return tuple(bars)
    legs = Legs.of(bars)
    points, lengths, sampled = legs.samples()
    inside = np.any([solid.contains(points) for solid in gone], axis=0)
    shares = np.bincount(legs.bars[sampled], lengths * (inside - 0.5), len(bars))
    return tuple(bar for bar, share in zip(bars, shares, strict=True) if share <= 0)
