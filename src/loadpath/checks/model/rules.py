"""The checks of the model pack, by the names that packs call them."""

from loadpath.checks.context import Check
from loadpath.checks.model import (
    bars,
    bearing,
    clashes,
    load_path,
    openings,
    overlaps,
    readable,
    supports,
    weights,
)
from loadpath.checks.remedy import Remedies

CHECKS: dict[str, Check] = {
    "model.load-path": load_path.load_path,
    "model.readable": readable.readable,
    "model.weight": weights.weight,
    "model.floor": weights.floor,
    "model.gap": supports.gap,
    "model.stops-short": supports.stops_short,
    "model.transfer": supports.transfer,
    "model.bearing": bearing.bearing,
    "model.overhang": supports.overhang,
    "model.duplicate": overlaps.duplicate,
    "model.overlap": overlaps.overlap,
    "model.opening": openings.opening,
    "model.slight-opening": openings.slight_opening,
    "model.bars-outside": bars.outside,
    "model.bars-unread": bars.unread,
    "model.cover": bars.cover,
    "model.bar-clash": clashes.clash,
}
REMEDIES: dict[str, Remedies] = {}
