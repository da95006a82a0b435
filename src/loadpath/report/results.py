"""What a run found. Field names are the keys of report.json."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from loadpath.report.figures import Drawing

NO_SNOW = "no snow is given, and none is applied"
"""An assumption that the summary repeats."""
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
        return _RANKS[self]


_RANKS = {status: rank for rank, status in enumerate(Status)}


@dataclass(frozen=True)
class Step:
    """One formula applied. `inputs` are in kN, m and radians; `value` is in `unit`."""

    symbol: str
    expression: str
    inputs: dict[str, float]
    value: float
    unit: str
    clause: str


class Change(StrEnum):
    """How a finding compares with the baseline."""

    NEW = "new"
    WORSE = "worse"
    UNCHANGED = "unchanged"
    FIXED = "fixed"
    NOT_CHECKED = "not checked"


@dataclass(frozen=True)
class Given:
    name: str
    value: str
    source: str


class Governing(StrEnum):
    """The need that asks for the most steel."""

    STRENGTH = "strength"
    SHEAR = "shear"
    PUNCHING = "punching"
    CRACKING = "cracking"
    STRESS = "stress"
    MINIMUM = "minimum"


@dataclass(frozen=True)
class SteelNeed:
    where: str
    required: float
    provided: float | None
    unit: str
    governed_by: Governing | None = None


@dataclass(frozen=True)
class Fix:
    message: str
    verified: bool
    """Whether the element's checks were run again with it."""
    project_lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Waived:
    reason: str
    max_utilisation: float | None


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
    inputs: tuple[Given, ...]
    steel: tuple[SteelNeed, ...]
    excess: float | None
    """For a broken rule that has no utilisation: grows with how badly it is broken."""
    topic: str
    """The GUID of its own BCF topic. A baseline hands it on when GlobalIds change."""
    fix: Fix | None = None
    waiver: Waived | None = None
    change: Change | None = None
    drawings: tuple[Drawing, ...] = field(default=(), compare=False, repr=False)
    """For the page only: the one field that report.json leaves out."""

    def __getstate__(self) -> dict[str, object]:
        """A drawing holds on to the whole analysis, and cannot be pickled."""
        return {**vars(self), "drawings": ()}

    @property
    def is_accepted(self) -> bool:
        """Waived, or in the baseline and no worse."""
        return self.waiver is not None or self.change is Change.UNCHANGED

    @property
    def severity(self) -> tuple[int, float, float]:
        """Sorts worst first."""
        unbounded = self.status is Status.FAIL and self.capacity == 0
        utilisation = 1e9 if unbounded else self.utilisation or 0.0
        return self.status.rank, -utilisation, -(self.excess or 0.0)


def utilisation_of(results: Iterable["CheckResult | ElementResult"]) -> float | None:
    """The highest. Where something fails, what passes has no say, so it is never under 1."""
    every = list(results)
    deciding = [each for each in every if each.status is Status.FAIL] or every
    return max((e.utilisation for e in deciding if e.utilisation is not None), default=None)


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
    box_m: tuple[Point, Point] | None = None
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
    rules: tuple[str, ...]


@dataclass(frozen=True)
class LoadBalance:
    case: str
    applied_kN: float
    on_ground_kN: float
    without_path_kN: float


@dataclass(frozen=True)
class LeftOut:
    guid: str
    name: str
    ifc_class: str
    weight_kN: float
    reason: str


@dataclass(frozen=True)
class Ledger:
    modelled_kN: float
    """The weight of every body in the files."""
    carried_kN: float
    """What of it reaches the ground through the members."""
    left_out: tuple[LeftOut, ...]


@dataclass(frozen=True)
class BarCount:
    read: int
    placed: int
    unread: int


@dataclass(frozen=True)
class FormerFinding:
    """One that the baseline had and this run does not."""

    id: str
    rule: str
    element: str
    name: str
    part: str | None
    topic: str
    change: Change


@dataclass(frozen=True)
class Revision:
    baseline: InputFile
    counts: dict[str, int]
    former: tuple[FormerFinding, ...]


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

    project: InputFile | None = None
    revision: Revision | None = None
    ledger: Ledger | None = None
    """None only in a report of an earlier release."""

    def exit_code(self, *, allow_incomplete: bool = False) -> int:
        """Findings that are waived, or no worse than in the baseline, do not count."""
        counting = {check.status for check in self.checks if not check.is_accepted}
        if Status.FAIL in counting:
            return 1
        is_empty = all(element.status is Status.SKIPPED for element in self.elements)
        is_uncovered = any(
            e.status is Status.INCOMPLETE and not e.governing_rule for e in self.elements
        )
        is_open = (Status.INCOMPLETE in counting or is_uncovered) and not allow_incomplete
        return 3 if is_empty or is_open else 0

    def to_json(self) -> str:
        return self.to_json_bytes().decode()

    def to_json_bytes(self) -> bytes:
        from pydantic_core import to_json  # five times as fast as `json` with an indent

        drawings = {"checks": {"__all__": {"drawings"}}}
        return to_json(self, indent=1, exclude=drawings, inf_nan_mode="null") + b"\n"
