"""The meshes and link grids that designs and fixes choose from, lightest first."""

from loadpath.model.elements import Role
from loadpath.project.notation import LinkGrid, MeshLayer, Spaced, bar_area
from loadpath.supports.members import Member
from loadpath.units import MM

BAR_SIZES = tuple(size * MM for size in (10, 12, 14, 16, 18, 20, 22, 26, 30))
MESHES = sorted(
    (Spaced(size, spacing * MM) for size in BAR_SIZES for spacing in (200, 150, 100)),
    key=lambda bars: bar_area(bars.diameter) / bars.spacing,
)
LINK_GRIDS = sorted(
    (LinkGrid(size * MM, s * MM, s * MM) for size in (8, 10, 12, 14, 16) for s in (200, 150, 100)),
    key=lambda grid: grid.ratio,
)


def mesh_layers(member: Member, bars: Spaced) -> list[MeshLayer]:
    """Vertical bars outermost in a wall, x in a slab."""
    return [MeshLayer(name, (bars,)) for name in ("vh" if member.role is Role.WALL else "xy")]


def faces_of(member: Member) -> tuple[str, str]:
    return ("outer", "inner") if member.role is Role.WALL else ("bottom", "top")
