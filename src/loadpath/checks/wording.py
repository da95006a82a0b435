"""The words for a demand beside its capacity. They never show a failure as two equal figures."""

from loadpath.sentences import say

_MOST_DECIMALS = 6
_TRACE = 0.0005
"""Less than this is written as zero."""


def in_figures(demand: float, capacity: float, unit: str, holds: bool) -> str:
    """Both are in `unit`."""
    largest = max(abs(demand), capacity)
    if largest < _TRACE:
        return _of_traces(demand, capacity, holds)
    usual = 1 if largest >= 2 else 3
    for decimals in range(usual, _MOST_DECIMALS + 1):
        first, second = f"{demand:.{decimals}f}", f"{capacity:.{decimals}f}"
        if holds or first != second:
            return say("{} {} {} {}", first, "<=" if holds else ">", second, unit)
    return say("just over {} {}", f"{capacity:.{usual}f}", unit)


def _of_traces(demand: float, capacity: float, holds: bool) -> str:
    """Such as the axial force of a column that is only bent. Their ratio still has a meaning."""
    if not capacity:
        return say("nothing is asked of it") if holds else say("the capacity is zero")
    ratio = demand / capacity
    if not holds and round(ratio, 2) <= 1:
        return say("just over its capacity")
    return say("{:.2f} times its capacity", ratio)
