"""What a run found. Field names are the keys of report.json."""

import json
from dataclasses import dataclass, field
from enum import StrEnum

FORMAT = 1

Point = tuple[float, float, float]
Value = float | str | bool


class Status(StrEnum):
    """In order, worst first."""

    FAIL = "fail"
    INCOMPLETE = "incomplete"
    PASS = "pass"
    SKIPPED = "skipped"

    @property
    def rank(self) -> int:
        return list(Status).index(self)


@dataclass(frozen=True)
class Step:
    """One formula applied. `inputs` are in kN, m and radians; `value` is in `unit`."""

    symbol: str
    expression: str
    inputs: dict[str, float]
    value: float
    unit: str
    clause: str


@dataclass(frozen=True)
class CheckResult:
    id: str
    rule: str
    element: str
    part: str | None
    clause: str
    status: Status
    message: str
    method: str | None
    demand: float | None
    capacity: float | None
    unit: str | None
    utilisation: float | None
    values: dict[str, Value]
    missing: tuple[str, ...]
    assumptions: tuple[str, ...]
    steps: tuple[Step, ...]
    outline: tuple[Point, ...]
    """The part that was checked, in model coordinates and metres."""

    @property
    def severity(self) -> tuple[int, float]:
        """Sorts worst first."""
        unbounded = self.status is Status.FAIL and self.capacity == 0
        return self.status.rank, -(1e9 if unbounded else self.utilisation or 0.0)


@dataclass(frozen=True)
class Reinforcement:
    face: str | None
    direction: str | None
    diameter_mm: float
    spacing_mm: float | None
    source: str
    role: str
    count: int | None
    layer: int | None
    cover_mm: float | None
    extent_m: tuple[Point, Point] | None


@dataclass(frozen=True)
class SupportResult:
    element: str | None
    """None for the ground."""
    reason: str
    reaction_kN: dict[str, float]


@dataclass(frozen=True)
class EdgeResult:
    start: Point
    end: Point
    condition: str
    support: str | None
    support_kind: str | None
    reason: str


@dataclass(frozen=True)
class PanelResult:
    name: str
    lx_m: float | None
    ly_m: float | None
    outline: tuple[Point, ...]
    edges: tuple[EdgeResult, ...]


@dataclass(frozen=True)
class ElementResult:
    guid: str
    name: str
    ifc_class: str
    status: Status
    utilisation: float | None
    reason: str | None
    """Why it was skipped, or what makes it fail or incomplete."""
    governing_rule: str | None
    file: str
    step_id: int
    storey: str | None
    role: str | None = None
    role_reason: str | None = None
    material: str | None = None
    grade: str | None = None
    thickness_mm: float | None = None
    supported_by: tuple[str, ...] = ()
    on_ground: bool = False
    supports: tuple[SupportResult, ...] = ()
    load_kN: dict[str, float] = field(default_factory=dict)
    panels: tuple[PanelResult, ...] = ()
    reinforcement: tuple[Reinforcement, ...] = ()


@dataclass(frozen=True)
class MissingInput:
    key: str
    message: str
    project_lines: tuple[str, ...]
    elements: tuple[str, ...]
    checks: tuple[str, ...]


@dataclass(frozen=True)
class Note:
    """Worth a look, but no verdict."""

    rule: str | None
    element: str | None
    message: str


@dataclass(frozen=True)
class InputFile:
    name: str
    sha256: str


@dataclass(frozen=True)
class PackUsed:
    name: str
    version: str
    title: str


@dataclass(frozen=True)
class LoadBalance:
    case: str
    applied_kN: float
    on_ground_kN: float
    without_path_kN: float


@dataclass(frozen=True)
class BarCount:
    read: int
    placed: int
    unread: int


@dataclass(frozen=True)
class Report:
    format: int
    status: Status
    version: str
    inputs: tuple[InputFile, ...]
    packs: tuple[PackUsed, ...]
    scope: tuple[str, ...]
    elements: tuple[ElementResult, ...]
    checks: tuple[CheckResult, ...]
    missing_inputs: tuple[MissingInput, ...]
    notes: tuple[Note, ...]
    takedown: tuple[LoadBalance, ...]
    bars: BarCount

    def exit_code(self, *, allow_incomplete: bool = False) -> int:
        if self.status is Status.FAIL:
            return 1
        allowed = allow_incomplete and any(e.status is not Status.SKIPPED for e in self.elements)
        return 0 if self.status is Status.PASS or allowed else 3

    def to_json(self) -> str:
        return json.dumps(self, default=vars, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
