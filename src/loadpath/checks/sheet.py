"""The calculation sheet that a check writes on, and the finding it ends in."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ParamSpec

import numpy as np

from loadpath.checks.wording import in_figures
from loadpath.formula import Formula
from loadpath.geometry.plan import Array
from loadpath.project.schema import ParameterValue
from loadpath.report.figures import Drawing
from loadpath.report.results import Given, Governing, Point, Status, SteelNeed, Step, Value
from loadpath.sentences import say, series, verbatim
from loadpath.units import from_key, key_with_unit, shown

P = ParamSpec("P")
_ROUNDING = 1e-9

GEOMETRY, MODELLED_BARS, PROJECT_FILE = (
    "the model's geometry",
    "the modelled bars",
    "the project file",
)


@dataclass(frozen=True)
class Parameter:
    pack: str
    value: ParameterValue | None
    description: str
    source: str
    status: str
    choices: tuple[str, ...] = ()

    def quoted(self, key: str, value: ParameterValue) -> tuple[Given, str | None]:
        """Its line among the inputs, and among the assumptions unless it is confirmed."""
        if key not in self._quotes:
            written, source = _written(value), self.source
            assumption = say("{} = {} is {}: {}", key, verbatim(written), self.status, source)
            if self.status != "set":
                source = series([say("the pack {}", self.pack), source], ": ")
            given = Given(key, written, source)
            self._quotes[key] = given, None if self.status == "confirmed" else assumption
        return self._quotes[key]

    @cached_property
    def _quotes(self) -> dict[str, tuple[Given, str | None]]:
        return {}


@dataclass(frozen=True)
class Missing:
    """An input that a check lacks, and the project-file lines that would supply it."""

    key: str
    message: str
    table: str | None = None
    lines: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    """The GlobalIds to select, if not the checked element's own."""
    summary: str | None = None
    """Stands for all the messages that share the key."""

    @property
    def instruction(self) -> str:
        if not self.lines:
            return self.message
        header = "[[elements]]" if self.table == "elements" else f"[{self.table}]"
        lines = "; ".join(self.lines)
        return say("{}; in the project file, under {}: {}", self.message, header, lines)


@dataclass(frozen=True)
class Finding:
    status: Status
    message: str
    part: str | None = None
    method: str | None = None
    demand: float | None = None
    capacity: float | None = None
    unit: str | None = None
    utilisation: float | None = None
    values: Mapping[str, Value] = field(default_factory=dict)
    missing: tuple[Missing, ...] = ()
    assumptions: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    outline: tuple[Point, ...] = ()
    inputs: tuple[Given, ...] = ()
    steel: tuple[SteelNeed, ...] = ()
    excess: float | None = None
    drawings: tuple[Drawing, ...] = field(default=(), compare=False, repr=False)
    sizing: Callable[[], Iterable[SteelNeed]] | None = field(
        default=None, compare=False, repr=False
    )
    """More of `steel`. Only the report calls it, since designs and fixes run a check many times."""

    def with_steel(self, sizing: Callable[[], Iterable[SteelNeed]]) -> "Finding":
        return replace(self, sizing=sizing)

    def sized(self) -> "Finding":
        if self.sizing is None:
            return self
        return replace(self, steel=(*self.steel, *self.sizing()), sizing=None)

    @property
    def ratio(self) -> float:
        """Of the demand to the capacity, even where that is no utilisation."""
        if self.capacity == 0:
            return math.inf
        if self.utilisation is None and self.demand is not None and self.capacity:
            return self.excess or self.demand / self.capacity
        return self.utilisation or 0.0

    def inconclusive(self, missing: Missing) -> "Finding":
        """The same figures, without the verdict."""
        message = say("{}; no verdict without {}", self.message, missing.message)
        return replace(
            self, status=Status.INCOMPLETE, message=message, missing=(*self.missing, missing)
        )


def worst(findings: Iterable[Finding]) -> Finding:
    """A rule that is merely met does not hide a utilisation."""

    def order(finding: Finding) -> tuple[int, bool, float]:
        is_met = finding.status is Status.PASS and finding.utilisation is None
        return finding.status.rank, is_met, -finding.ratio

    return min(findings, key=order)


class Sheet:
    """Collects a check's figures, assumptions and missing inputs. It computes in kN and m."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._parameters = parameters
        self.part: str | None = None
        self.method: str | None = None
        self._outline: tuple[Point, ...] = ()
        self._drawings: dict[str, Drawing] = {}
        self._values: dict[str, Value] = {}
        self._steps: dict[str, Step] = {}
        self._assumptions: dict[str, None] = {}
        self._inputs: dict[str, Given] = {}
        self._steel: dict[str, SteelNeed] = {}
        self._needs: dict[Missing, None] = {}
        self._doubts: dict[Missing, None] = {}

    def fork(self, part: str | None = None) -> "Sheet":
        """A copy that goes on from here on its own."""
        other = Sheet.__new__(Sheet)
        other.__dict__ = {
            name: value.copy() if type(value) is dict and name != "_parameters" else value
            for name, value in self.__dict__.items()
        }
        other.part = part or self.part
        return other

    def blank(self) -> "Sheet":
        return Sheet(self._parameters)

    def rely_on(self, other: "Sheet") -> None:
        """Takes over the assumptions and gaps of another calculation, without its figures."""
        self._assumptions |= other._assumptions
        self._inputs = {**other._inputs, **self._inputs}
        self._needs |= other._needs
        self._doubts |= other._doubts

    @property
    def pack_key(self) -> int:
        """Equal for sheets with the same parameters."""
        return id(self._parameters)

    @property
    def is_blocked(self) -> bool:
        return bool(self._needs)

    def is_set(self, key: str) -> bool:
        return key in self._parameters and self._parameters[key].value is not None

    def option(self, key: str) -> ParameterValue | None:
        """A parameter as written. One that is not confirmed is listed as an assumption."""
        if key not in self._parameters:
            raise LookupError(f"the pack has no parameter '{key}'")
        parameter = self._parameters[key]
        if parameter.value is None:
            message = say("the parameter {}: {}", key, parameter.description)
            self.need(Missing(key, message, f"parameters.{parameter.pack}", (f"{key} = ...",)))
            return None
        self._inputs[key], assumption = parameter.quoted(key, parameter.value)
        if assumption:
            self.assume(assumption)
        return parameter.value

    def parameter(self, key: str) -> float:
        """A numeric parameter in kN and m. NaN if it has no value, which blocks the verdict."""
        value = self.option(key)
        return math.nan if value is None else from_key(key, float(value))

    def record(self, name: str, value: float, unit: str = "") -> float:
        if math.isfinite(value):
            self._values[key_with_unit(name, unit)] = shown(value, unit)
        return value

    def measure(self, name: str, value: float, unit: str) -> float:
        """Records a dimension that was taken from the model."""
        self.cite(key_with_unit(name, unit), shown(value, unit), GEOMETRY)
        return self.record(name, value, unit)

    def cite(self, name: str, value: Value | None, source: str) -> None:
        """Says where an input came from. One that is not given is left out."""
        if value is not None:
            self._inputs[name] = Given(name, _written(value), source)

    def compare_steel(
        self, where: str, required: float, provided: float | None, unit: str,
        governed_by: Governing | None = None,
    ) -> None:  # fmt: skip
        given = None if provided is None else shown(provided, unit)
        self._steel[where] = SteelNeed(where, shown(required, unit), given, unit, governed_by)

    def state(self, name: str, value: str | bool) -> None:
        self._values[name] = value

    def apply(self, name: str, formula: Formula[P], /, *args: P.args, **kwargs: P.kwargs) -> float:
        value = self.record(name, formula(*args, **kwargs), formula.unit)
        if math.isfinite(value):
            inputs = {key: shown(_number(given), "") for key, given in kwargs.items()}
            result = shown(value, formula.unit)
            self._steps[name] = Step(
                name, formula.expression, inputs, result, formula.unit, formula.clause
            )
        return value

    def mark(self, outline: Array) -> None:
        """The part of the element that is being checked, as a closed line in space."""
        self._outline = tuple(as_point(corner) for corner in outline)

    def draw(self, name: str, drawing: Drawing) -> None:
        """Figures for the page, in place of any earlier ones of that name."""
        self._drawings[name] = drawing

    def assume(self, text: str) -> None:
        self._assumptions[text] = None

    def need(self, missing: Missing) -> float:
        """Notes an input without which there is no verdict. Returns NaN to stand in for it."""
        self._needs[missing] = None
        return math.nan

    def doubt(self, missing: Missing) -> None:
        """Notes something left out that can only make matters worse: a failure still stands."""
        self._doubts[missing] = None

    def compare(self, demand: float, capacity: float, unit: str, message: str = "") -> Finding:
        if self.is_blocked:
            return self.incomplete(demand, unit)
        if math.isnan(demand) or math.isnan(capacity):
            raise ArithmeticError("a demand or capacity is not a number")
        capacity = max(capacity, 0.0)
        holds = demand <= capacity * (1 + _ROUNDING)
        figures = in_figures(shown(demand, unit), shown(capacity, unit), unit, holds)
        return replace(
            self.verdict(holds, say("{}: {}", figures, message) if message else figures),
            demand=shown(demand, unit),
            capacity=shown(capacity, unit),
            unit=unit,
            utilisation=shown(demand / capacity, "") if capacity > 0 else None,
        )

    def require(self, lesser: float, greater: float, unit: str, message: str = "") -> Finding:
        """For a rule that is only met or broken, such as a cover. It has no utilisation."""
        finding = self.compare(lesser, greater, unit, message)
        excess = finding.utilisation if finding.status is Status.FAIL else None
        return replace(finding, utilisation=None, excess=excess)

    def verdict(self, holds: bool, message: str, excess: float | None = None) -> Finding:
        """`excess` grows with how badly a rule is broken, so that revisions can be compared."""
        if self.is_blocked:
            return self.incomplete()
        if holds and self._doubts:
            lacking = series((missing.message for missing in self._doubts), " and ")
            message = say("{}; no verdict without {}", message, lacking)
            return self._finding(Status.INCOMPLETE, message, tuple(self._doubts))
        finding = self._finding(Status.PASS if holds else Status.FAIL, message, ())
        return finding if holds or excess is None else replace(finding, excess=shown(excess, ""))

    def incomplete(self, demand: float = math.nan, unit: str | None = None) -> Finding:
        missing = (*self._needs, *self._doubts)
        message = say("needs {}", series(dict.fromkeys(each.message for each in missing), " and "))
        finding = self._finding(Status.INCOMPLETE, message, missing)
        known = unit is not None and math.isfinite(demand)
        return replace(finding, demand=shown(demand, unit or "") if known else None, unit=unit)

    def _finding(self, status: Status, message: str, missing: tuple[Missing, ...]) -> Finding:
        return Finding(
            status, message, self.part, self.method, values=dict(self._values), missing=missing,
            assumptions=tuple(self._assumptions), steps=tuple(self._steps.values()),
            outline=self._outline, inputs=tuple(self._inputs.values()),
            steel=tuple(self._steel.values()), drawings=tuple(self._drawings.values()),
        )  # fmt: skip


def _number(given: object) -> float:
    return given if isinstance(given, float) else float(str(given))


def _written(value: Value) -> str:
    if isinstance(value, str):
        return value
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"


def as_point(coordinates: Array) -> Point:
    x, y, z = np.asarray(coordinates, dtype=float).tolist()
    return round(x, 4) + 0.0, round(y, 4) + 0.0, round(z, 4) + 0.0
