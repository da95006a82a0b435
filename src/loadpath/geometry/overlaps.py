"""The volume that the solids of one body share."""

from collections.abc import Sequence

import numpy as np

from loadpath.geometry.solid import Solid

_MOST_SOLIDS, _SAMPLES = 50, 2000
_SCATTER = (0.8191725134, 0.6710436067, 0.5497004779)
"""Steps that fill a cube evenly, without lining up (the R3 sequence)."""


def shared_volume(solids: Sequence[Solid]) -> float:
    """By sampling. Nothing for very many solids, which errs towards the heavier."""
    if not 1 < len(solids) <= _MOST_SOLIDS or not all(each.is_closed for each in solids):
        return 0.0
    cube, shared = np.outer(np.arange(_SAMPLES) + 0.5, _SCATTER) % 1, 0.0
    for index, solid in enumerate(solids):
        boxes = {
            other: (np.maximum(solid.low, other.low), np.minimum(solid.high, other.high))
            for other in solids[:index]
        }
        boxes = {other: box for other, box in boxes.items() if (box[1] - box[0] > 0.002).all()}
        if boxes:
            corners = np.array(list(boxes.values()))
            low, high = corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)
            points = low + cube * (high - low)
            twice = solid.contains(points) & np.any([o.contains(points) for o in boxes], axis=0)
            shared += min(float(twice.mean() * (high - low).prod()), solid.volume)
    return shared
