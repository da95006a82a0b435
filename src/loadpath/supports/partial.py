"""Files that hold one trade's part of a building, and stand on what is in other files."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from loadpath.model.elements import Role
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.piles import is_foundation

_FEWEST_LOOSE = 3
_LEAST_SHARE = 1 / 3
_SMALLEST_FLOOR = 10.0


def parts_of_trades(structure: Structure) -> dict[int, list[Member]]:
    """By file, what has no path, lowest first, in each file that cannot be a whole building."""
    files: dict[int, list[Member]] = defaultdict(list)
    for member in structure.members:
        files[member.element.key[0]].append(member)
    roots = Counter(root.element.key[0] for root in set(structure.root_causes.values()))
    found = {}
    for file, members in files.items():
        causes = ((member, structure.root_causes.get(member)) for member in members)
        loose = [member for member, root in causes if root and root.element.key[0] == file]
        is_afloat = roots[file] >= _FEWEST_LOOSE and len(loose) >= _LEAST_SHARE * len(members)
        if is_afloat and _lacks_a_trade(members):
            found[file] = sorted(loose, key=lambda each: (each.solid.bottom, each.element.key))
    return found


def _lacks_a_trade(members: Sequence[Member]) -> bool:
    """It has no foundations, and either no floors or nothing for floors to stand on."""
    has_floors = any(m.role is Role.SLAB and m.footprint.area > _SMALLEST_FLOOR for m in members)
    has_uprights = any(each.role in (Role.WALL, Role.COLUMN) for each in members)
    return not (has_floors and has_uprights) and not any(map(is_foundation, members))
