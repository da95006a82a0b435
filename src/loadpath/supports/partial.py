"""Files that hold one trade's part of a building, and stand on what is in other files."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from loadpath.geometry.plan import Array
from loadpath.model.elements import Role
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.origins import offset_between
from loadpath.supports.piles import is_foundation

_FEWEST_LOOSE = 3
_LEAST_SHARE = 1 / 3
_SMALLEST_FLOOR = 10.0


@dataclass(frozen=True, eq=False)
class Part:
    loose: list[Member]
    """Those with no path, lowest first."""
    shift: Array | None
    """What would bring it to the building in the other files, if it lies beside that."""


def parts_of_trades(structure: Structure) -> dict[int, Part]:
    """The files that cannot be a whole building, and do not find their supports."""
    files: dict[int, list[Member]] = defaultdict(list)
    for member in structure.members:
        files[member.element.key[0]].append(member)
    trades = {file: members for file, members in files.items() if _lacks_a_trade(members)}
    rest = [member for member in structure.members if member.element.key[0] not in trades]
    roots = Counter(root.element.key[0] for root in set(structure.root_causes.values()))
    found = {}
    for file, members in trades.items():
        if not roots[file]:
            continue
        loose = [m for m, root in structure.root_causes.items() if root.element.key[0] == file]
        loose.sort(key=lambda each: (each.solid.bottom, each.element.key))
        shift = offset_between(members, rest) if rest else None
        own = sum(member.element.key[0] == file for member in loose)
        is_afloat = roots[file] >= _FEWEST_LOOSE and own >= _LEAST_SHARE * len(members)
        if is_afloat or shift is not None:
            found[file] = Part(loose, shift)
    return found


def _lacks_a_trade(members: Sequence[Member]) -> bool:
    """It has no foundations, and either no floors or nothing for floors to stand on."""
    has_floors = any(m.role is Role.SLAB and m.footprint.area > _SMALLEST_FLOOR for m in members)
    has_uprights = any(each.role in (Role.WALL, Role.COLUMN) for each in members)
    return not (has_floors and has_uprights) and not any(map(is_foundation, members))
