"""The meshes that designs and fixes choose from, and the fixes made of them."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.remedy import Ladder, with_bars
from loadpath.checks.trial_bars import LINK_GRIDS, faces_of, mesh_layers
from loadpath.project.notation import MeshLayer, Spaced
from loadpath.supports.members import Member
from loadpath.units import MM

MESHES = sorted(
    (
        Spaced(size * MM, spacing * MM)
        for size in (8, 10, 12, 14, 16, 20, 24, 28, 32)
        for spacing in (200, 150, 100)
        if spacing < 200 or size <= 20
    ),
    key=lambda bars: bars.area,
)


def _at_least(member: Member, context: Context, key: str, bars: Spaced) -> list[MeshLayer]:
    """The face's own layers, in their order, raised to `bars` where they are lighter or wider."""
    trial = mesh_layers(member, bars)
    given = getattr(context.detailing.settings_of(member), key) or []
    if sorted(getattr(layer, "direction", "") for layer in given) != sorted(
        t.direction for t in trial
    ):
        return trial
    return [
        own
        if own.area >= trial[0].area and own.bars[0].spacing <= 200 * MM
        else MeshLayer(own.direction, (bars,))
        for own in given
    ]


def for_bars(member: Member, context: Context) -> Iterator[Ladder]:
    first, second = faces_of(member)
    for keys in ((first,), (second,), (first, second)):
        yield [
            with_bars(member, {key: _at_least(member, context, key, bars) for key in keys})
            for bars in MESHES
        ]


def for_known_bars(member: Member, context: Context) -> Iterator[Ladder]:
    """For a rule that fails a plate with no known bars only if the heaviest would not do."""
    settings = context.detailing.settings_of(member)
    if settings.bottom or settings.top or len(context.detailing.legs_of(member)):
        yield from for_bars(member, context)


def for_links(member: Member, context: Context) -> Iterator[Ladder]:
    yield [with_bars(member, {"links": grid}) for grid in LINK_GRIDS]
    yield list(for_bars(member, context))[-1]
