"""What a run left out, in a few words: skipped floors, and weight that is not carried."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from loadpath.report.results import NO_SNOW, ElementResult, LeftOut, Report, Status
from loadpath.report.text import abridged, counted
from loadpath.sentences import some

_FINISHES = ("its material", "a floor build-up")
_NEEDS_NO_MEMBER = " on the ground"
"""The end of the reason for terrain and the like, whose weight would hide what is lost."""
_LEAST_WEIGHT = 0.05
_SMALLEST_FLOOR = 1.0
"""In m2. A sill or a step is not worth a line."""


def omissions(report: Report) -> Iterator[str]:
    parts: tuple[Callable[[Report], str | None], ...] = (_floors, _weight, _snow)
    return filter(None, (part(report) for part in parts))


def _floors(report: Report) -> str | None:
    floors = sorted(filter(_is_a_skipped_floor, report.elements), key=_likeliest_first)
    if not floors:
        return None
    names = some((f"'{abridged(each.name.strip() or each.guid)}'" for each in floors), 2)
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
    total = sum(each.weight_kN for each in ledger.left_out)
    if total < _LEAST_WEIGHT:
        return f"Weight left out: none of the {ledger.modelled_kN:.0f} kN modelled"
    words = f"Weight left out: {_figure(total)} of {ledger.modelled_kN:.0f} kN"
    lost = [each for each in ledger.left_out if not each.reason.endswith(_NEEDS_NO_MEMBER)]
    rest = sum(each.weight_kN for each in lost)
    if rest < _LEAST_WEIGHT:
        return f"{words}, none of it on a member. Mostly {_most_of(ledger.left_out)}"
    if total - rest < _LEAST_WEIGHT:
        return f"{words}. Mostly {_most_of(lost)}"
    return (
        f"{words}, of which {_figure(total - rest)} on the ground. The rest mostly {_most_of(lost)}"
    )


def _figure(weight: float) -> str:
    return f"{weight:.1f}" if weight < 10 else f"{weight:.0f}"


def _most_of(lost: Sequence[LeftOut]) -> str:
    weights: dict[str, float] = defaultdict(float)
    for each in lost:
        weights[each.reason] += each.weight_kN
    reason = max(weights, key=weights.__getitem__)
    first, *others = (each for each in lost if each.reason == reason)
    more = f" and {counted(len(others), 'other')}" if others else ""
    return f"'{abridged(first.name.strip() or first.ifc_class)}'{more}: {reason}"


def _snow(report: Report) -> str | None:
    cases = {each.case for each in report.takedown}
    is_assumed = any(NO_SNOW in check.assumptions for check in report.checks)
    is_bare = (is_assumed or "imposed H" in cases) and "snow" not in cases
    return "Snow: none is applied to the roofs. Give [site] snow_kN_m2" if is_bare else None
