"""What a run left out, in a few words: skipped floors, and weight that is not carried."""

from collections import Counter
from collections.abc import Callable, Iterator

from loadpath.report.results import ElementResult, Report, Status
from loadpath.report.text import abridged, counted
from loadpath.sentences import some

_FINISHES = ("its material", "a floor build-up")
_SMALLEST_FLOOR = 1.0
"""In m2. A sill or a step is not worth a line."""


def omissions(report: Report) -> Iterator[str]:
    parts: tuple[Callable[[Report], str | None], ...] = (_floors, _weight, _snow)
    return filter(None, (part(report) for part in parts))


def _floors(report: Report) -> str | None:
    floors = sorted(filter(_is_a_skipped_floor, report.elements), key=_likeliest_first)
    if not floors:
        return None
    names = some((f"'{abridged(each.name or each.guid)}'" for each in floors), 2)
    why = f"{'The first: ' * (len(floors) > 1)}{floors[0].reason}"
    kinds = "floor or roof" if len(floors) == 1 else "floors or roofs"
    return f"{len(floors)} {kinds} skipped: {names}. {why[0].upper()}{why[1:]}"


def _likeliest_first(floor: ElementResult) -> tuple[bool, float]:
    """To be structure after all."""
    return (floor.reason or "").startswith(_FINISHES), -_area(floor)


def _is_a_skipped_floor(element: ElementResult) -> bool:
    is_floor = element.ifc_class.startswith(("IfcSlab", "IfcRoof"))
    return is_floor and element.status is Status.SKIPPED and _area(element) >= _SMALLEST_FLOOR


def _area(element: ElementResult) -> float:
    if element.box_m is None:
        return 0.0
    low, high = element.box_m
    return (high[0] - low[0]) * (high[1] - low[1])


def _weight(report: Report) -> str | None:
    ledger = report.ledger
    if ledger is None or not ledger.modelled_kN:
        return None
    lost = sum(each.weight_kN for each in ledger.left_out)
    if lost < 0.05:
        return f"Weight left out: none of the {ledger.modelled_kN:.0f} kN modelled"
    weights: Counter[str] = Counter()
    for each in ledger.left_out:
        weights[each.reason] += round(1000 * each.weight_kN)
    ((reason, _),) = weights.most_common(1)
    those = [each for each in ledger.left_out if each.reason == reason]
    name = abridged(those[0].name or those[0].ifc_class)
    more = f" and {counted(len(those) - 1, 'other')}" if len(those) > 1 else ""
    return (
        f"Weight left out: {lost:.{0 if lost >= 10 else 1}f} of {ledger.modelled_kN:.0f} kN "
        f"({lost / ledger.modelled_kN:.1%}), most of all '{name}'{more}: {reason}"
    )


def _snow(report: Report) -> str | None:
    cases = {each.case for each in report.takedown}
    is_bare = "imposed H" in cases and "snow" not in cases
    return "Snow: none is applied to the roofs. Give [site] snow_kN_m2" if is_bare else None
