"""The summary on the terminal: one screen, each cause once, and the next step."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from loadpath.report.causes import PROBABLE_FAULT, Cause, Gap, causes_of, gaps_of
from loadpath.report.next_step import Call, next_step
from loadpath.report.omissions import omissions
from loadpath.report.results import CheckResult, Report, Status
from loadpath.report.screen import ROWS, Entry, Line, Section, fill, show
from loadpath.report.suggestions import SUGGESTED
from loadpath.report.text import abridged, counted, shortened
from loadpath.sentences import some

_STYLES = {Status.FAIL: "bold red", Status.INCOMPLETE: "bold yellow", Status.PASS: "bold green"}
_GUESSED_MATERIAL = "names no known material"
_KEY = re.compile(r"(?!select )([\w.]+) = ")
_ALL = 1000


def print_summary(report: Report, call: Call, written: Sequence[str]) -> None:
    show(_Summary(report).lines(call, written))


class _Summary:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._causes, self._gaps = causes_of(report), gaps_of(report)
        self._elements = {each.guid: each for each in report.elements}
        self._uses = Counter(each.name for each in report.elements)

    def lines(self, call: Call, written: Sequence[str]) -> list[Line]:
        report = self._report
        models = some((shortened(each.name, 60) for each in report.inputs), 2)
        project = shortened(call.project.name, 60) if call.project else "none"
        packs = ", ".join(pack.name for pack in report.packs)
        head = [Line(f"{models}  |  packs: {packs}  |  project file: {project}"), Line("")]
        others = len(written) - 3
        foot = [
            Line(""),
            *self._verdict(),
            Line(f"Written to {call.out}: {', '.join(written[:3])} and {others} more", "", 0, None),
            Line(f"Next: {next_step(report, self._causes, self._gaps, call)}", "bold", 0, None),
        ]
        return [*head, *self._body(ROWS - sum(line.rows for line in (*head, *foot))), *foot]

    def _body(self, rows: int) -> list[Line]:
        failed = self._failures("Failed", [c for c in self._causes if not c.worst.waiver])
        waived = self._failures("Failed and waived", [c for c in self._causes if c.worst.waiver])
        missing = self._missing(
            f"Missing; the lines to add are in {SUGGESTED}", [g for g in self._gaps if g.lines]
        )
        open_ = self._missing(
            "Missing; no key of the project file supplies these",
            [g for g in self._gaps if not g.lines],
        )
        bars, passed, notes = self._designs(), self._passes(), self._notes()
        left = [[Line(each, indent=2, most_rows=3)] for each in omissions(self._report)]
        scope = Line("; ".join(self._report.scope), indent=2, most_rows=4)
        unchecked = Section("Not checked", [*left, *([[scope]] if scope.text else [])])
        turns = [
            *((failed, 1), (unchecked, len(left)), (missing, 2), (waived, 1), (unchecked, _ALL)),
            *((open_, 1), (failed, 3), (missing, 4), (failed, _ALL), (bars, 1), (open_, 3)),
            *((missing, _ALL), (waived, _ALL), (passed, 3), (notes, 1), (open_, _ALL)),
            *((bars, 5), (passed, 5), (notes, 5)),
        ]
        fill(turns, max(rows, ROWS // 2))
        sections = (failed, waived, missing, open_, bars, passed, notes, unchecked)
        return [line for section in sections for line in section.lines]

    def _name(self, guid: str) -> str:
        element = self._elements[guid]
        name = abridged(element.name.strip() or element.ifc_class)
        return (
            name if element.name.strip() and self._uses[element.name] == 1 else f"{name} [{guid}]"
        )

    def _place(self, check: CheckResult) -> str:
        return ", ".join(filter(None, (self._name(check.element), check.part)))

    def _title(self, check: CheckResult, more: str = "") -> Line:
        ratio = "" if check.utilisation is None else f"{check.utilisation:.2f}"
        change = f" ({check.change})" if check.change else ""
        words = "  ".join(filter(None, (ratio, check.rule + change, self._place(check) + more)))
        return Line(words, _STYLES[check.status], 2)

    def _failures(self, heading: str, causes: Sequence[Cause]) -> Section:
        def rest(first: int) -> Line:
            counts = Counter(_short(c.worst.rule) for c in causes[first:] for _ in c.elements)
            listed = ", ".join(f"{rule} ({count})" for rule, count in counts.most_common())
            return Line(f"{counted(len(causes) - first, 'more cause')}: {listed}", "red", 2)

        elements = counted(len({guid for cause in causes for guid in cause.elements}), "element")
        heading = f"{heading}: {elements}, {counted(len(causes), 'cause')}"
        return Section(heading, [list(self._cause(cause)) for cause in causes], rest)

    def _cause(self, cause: Cause) -> Iterator[Line]:
        check, others = cause.worst, len(cause.elements) - 1
        yield self._title(check, f", and {counted(others, 'more element')}" if others else "")
        also = f". Also fails {some(map(_short, cause.also))}" if cause.also else ""
        yield Line(check.message + also, indent=6, most_rows=3)
        guess = next((each for each in check.assumptions if _GUESSED_MATERIAL in each), None)
        if guess:
            yield Line(f"{guess}. If it is not, set 'material'", "yellow", 6)
        if check.waiver:
            yield Line(f"Waived: {check.waiver.reason}", "magenta", 6)
        elif check.fix:
            yield Line(check.fix.message, "cyan", 6, 3 if PROBABLE_FAULT in check.values else 2)

    def _missing(self, heading: str, gaps: Sequence[Gap]) -> Section:
        def rest(first: int) -> Line:
            return Line(f"... and {len(gaps) - first} more in report.html", "dim", 2)

        return Section(heading, [[_gap(gap)] for gap in gaps], rest)

    def _designs(self) -> Section:
        designs = [
            c
            for c in self._report.checks
            if c.rule.endswith(".feasible")
            and c.status is not Status.FAIL
            and c.message
            and (c.utilisation or 0.0) <= 1
            and (c.steel or any("required_" in key for key in c.values))
        ]
        firsts: dict[str, CheckResult] = {}
        for check in sorted(designs, key=lambda check: -(check.utilisation or 0.0)):
            firsts.setdefault(check.element, check)
        entries = [[Line(f"{self._place(c)}: {c.message}", indent=2)] for c in firsts.values()]
        count = counted(len(entries), "element")
        return Section(f"Reinforcement needed by {count}; all of it is in report.html", entries)

    def _passes(self) -> Section:
        worst: dict[str, CheckResult] = {}
        checks = () if self._causes else self._report.checks
        for check in sorted(checks, key=lambda check: check.severity):
            is_sound = self._elements[check.element].status is Status.PASS
            if is_sound and check.utilisation and not check.rule.endswith(".feasible"):
                worst.setdefault(check.element, check)
        return Section("Highest utilisations that pass", [[self._title(c)] for c in worst.values()])

    def _notes(self) -> Section:
        """One of each rule."""
        notes, entries = self._report.notes, dict[object, Entry]()
        for note in notes:
            is_named = note.rule and note.element in self._elements
            name = f"{self._name(note.element)}: " if is_named and note.element else ""
            kind = note.rule if note.element else note.message
            entries.setdefault(kind, [Line(name + note.message, indent=2)])
        return Section(f"Notes: {len(notes)}, in report.html", list(entries.values()))

    def _verdict(self) -> Iterator[Line]:
        report = self._report
        verdict = report.status.upper()
        if not report.checks:
            verdict += ": the model holds no load-bearing element to check"
        elif [pack.name for pack in report.packs] == ["model"]:
            verdict += " for the load path and the model's soundness; no design pack was selected"
        yield Line(verdict, _STYLES[report.status])
        assumptions = len({text for check in report.checks for text in check.assumptions})
        resting = f" {counted(assumptions, 'assumption')}." if assumptions else ""
        elements, checks = (
            _tally(each.status for each in results) for results in (report.elements, report.checks)
        )
        yield Line(f"Elements: {elements}. Checks: {checks}.{resting}")
        if report.revision:
            counts = report.revision.counts
            changes = ", ".join(f"{n} {change}" for change, n in counts.items() if n)
            yield Line(f"Against the baseline: {changes or 'no findings before or now'}.")
        if accepted := sum(c.is_accepted and c.status is not Status.PASS for c in report.checks):
            yield Line(f"Waived or no worse than before, and not in the exit code: {accepted}.")


def _gap(gap: Gap) -> Line:
    count, words = counted(len(gap.elements), "element"), gap.words
    if gap.is_general:
        supply = " ".join(gap.lines if "..." in gap.lines[-1] else ("such as", *gap.lines))
    else:
        supply = ", ".join(dict.fromkeys(key[1] for key in map(_KEY.match, gap.lines) if key))
    if gap.is_bars or not supply:
        return Line(f"{count}: {words}", "yellow", 2)
    return Line(f"{count}: {shortened(words, max(125 - len(supply), 40))}: {supply}", "yellow", 2)


def _short(rule: str) -> str:
    return rule.split(".", 1)[-1]


def _tally(statuses: Iterable[Status]) -> str:
    counts = Counter(statuses)
    return ", ".join(f"{counts[each]} {each}" for each in Status if counts[each]) or "none"
