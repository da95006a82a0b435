"""A report's failures and gaps by cause, so that a summary says each once."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from loadpath.report.results import CheckResult, MissingInput, Report, Status
from loadpath.report.topics import group_guid

PROBABLE_FAULT = "probable_model_fault"
"""Among the `values` of a result that no designed building has."""
_OF_THE_PATH = ("model.load-path", "model.gap", "model.duplicate")
_GLOBAL_ID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
BARS_LINE = re.compile(r"(substitute\.)?(bottom|top|inner|outer|longitudinal|links) = ")


@dataclass
class Cause:
    checks: list[CheckResult]
    """Worst first."""
    also: list[str] = field(default_factory=list)
    """Other rules that fail on these elements only, as deflection does with bending."""

    @property
    def worst(self) -> CheckResult:
        return self.checks[0]

    @property
    def elements(self) -> set[str]:
        return {check.element for check in self.checks}


def is_of_the_model(check: CheckResult) -> bool:
    """Whether it casts doubt on the supports or the weights, on which all other results rest."""
    return check.rule in _OF_THE_PATH or PROBABLE_FAULT in check.values


def causes_of(report: Report) -> list[Cause]:
    groups: dict[object, list[CheckResult]] = defaultdict(list)
    for check in failures_of(report):
        groups[_standing(check), _kind(check)].append(check)
    causes: list[Cause] = []
    for cause in map(Cause, groups.values()):
        if leader := next((each for each in causes if _follows(cause, each)), None):
            leader.also.append(cause.worst.rule)
        else:
            causes.append(cause)
    return causes


def failures_of(report: Report) -> list[CheckResult]:
    """Without a `feasible` on an element that fails as badly in another rule.

    What counts toward the exit code comes first; of that, the faults of the load path.
    """
    failures = [check for check in report.checks if check.status is Status.FAIL]
    said: dict[object, float] = defaultdict(float)
    for check in (each for each in failures if not _is_feasible(each)):
        key = check.element, _standing(check)
        said[key] = max(said[key], check.utilisation or 0.0)

    def repeats(check: CheckResult) -> bool:
        worst = said[check.element, _standing(check)]
        return _is_feasible(check) and worst >= (check.utilisation or 1.0)

    return sorted(
        (check for check in failures if not repeats(check)),
        key=lambda check: (check.is_accepted, not is_of_the_model(check), check.severity),
    )


def _is_feasible(check: CheckResult) -> bool:
    return check.rule.endswith(".feasible")


def _standing(check: CheckResult) -> object:
    return check.is_accepted, check.waiver and check.waiver.reason


def _kind(check: CheckResult) -> object:
    if PROBABLE_FAULT in check.values:
        return PROBABLE_FAULT, "near_support" in check.values
    return group_guid(check) if check.rule.startswith("model.") else check.rule


def _follows(cause: Cause, leader: Cause) -> bool:
    own, other = cause.worst, leader.worst
    are_rated = all(c.utilisation is not None or _is_feasible(c) for c in (own, other))
    return are_rated and _standing(own) == _standing(other) and cause.elements <= leader.elements


@dataclass(frozen=True)
class Gap:
    """Missing inputs that one answer, or one kind of answer, supplies."""

    inputs: tuple[MissingInput, ...]

    @property
    def elements(self) -> set[str]:
        return {guid for each in self.inputs for guid in each.elements}

    @property
    def lines(self) -> tuple[str, ...]:
        return self.inputs[0].project_lines

    @property
    def is_general(self) -> bool:
        """Whether a line or two supply it for the whole building."""
        return bool(self.lines) and self.lines[0] != "[[elements]]"

    @property
    def is_bars(self) -> bool:
        return _asks_for_bars(self.inputs[0])

    @property
    def words(self) -> str:
        first = self.inputs[0].message
        if self.is_bars:
            return "their bars, modelled or in the project file"
        return first if len(self.inputs) == 1 else f"{first}, and {len(self.inputs) - 1} alike"


def gaps_of(report: Report) -> list[Gap]:
    """The easiest to supply come first, then those that hold up most."""
    groups: dict[str, list[MissingInput]] = defaultdict(list)
    for missing in sorted(report.missing_inputs, key=lambda each: -len(each.elements)):
        groups["" if _asks_for_bars(missing) else _GLOBAL_ID.sub("", missing.key)].append(missing)
    gaps = (Gap(tuple(group)) for group in groups.values())
    return sorted(gaps, key=lambda gap: (not gap.is_general, not gap.lines, -len(gap.elements)))


def _asks_for_bars(missing: MissingInput) -> bool:
    return bool(missing.project_lines and BARS_LINE.match(missing.project_lines[-1]))
