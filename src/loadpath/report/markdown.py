"""summary.md: the verdict in a few lines, for a pull request."""

import re
from collections import Counter

from loadpath.report.results import Report, Status
from loadpath.report.text import printable
from loadpath.report.topics import element_names, place

_MOST_ROWS, _MOST_MISSING = 25, 10


def markdown_summary(report: Report, exit_code: int) -> bytes:
    names, counts = element_names(report), Counter(check.status for check in report.checks)
    gate = "the gate is open" if exit_code == 0 else f"exit code {exit_code}"
    lines = [f"## loadpath: {report.status}, {gate}", ""]
    models = ", ".join(_text(each.name) for each in report.inputs)
    tally = ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])
    lines += [f"{models}: {tally or 'nothing to check'}.", ""]
    if report.revision:
        changes = ", ".join(f"{n} {change}" for change, n in report.revision.counts.items() if n)
        lines += [f"Against the baseline: {changes or 'no findings before or now'}.", ""]
    failures = sorted(
        (c for c in report.checks if c.status is Status.FAIL),
        key=lambda c: (c.is_accepted, c.severity),
    )
    if failures:
        lines += [
            "| Element | Rule | Utilisation | Finding | Fix | State |",
            "|---|---|--:|---|---|---|",
        ]
    for check in [*failures[:_MOST_ROWS], *(c for c in failures[_MOST_ROWS:] if c.waiver)]:
        state = f"waived: {check.waiver.reason}" if check.waiver else check.change or ""
        ratio = "" if check.utilisation is None else f"{check.utilisation:.2f}"
        cells = (
            place(check, names),
            check.rule,
            ratio,
            check.message,
            check.fix.message if check.fix else "",
            state,
        )
        lines.append(f"| {' | '.join(map(_text, cells))} |")
    if len(failures) > _MOST_ROWS:
        lines += ["", f"All {len(failures)} failures are in `report.html`."]
    if report.missing_inputs:
        lines += ["", "### Missing", ""]
        lines += [
            f"- {_text(each.message)} (checks: {len(each.checks)})"
            for each in report.missing_inputs[:_MOST_MISSING]
        ]
    lines += ["", "### Not checked", "", *(f"- {_text(line)}" for line in report.scope)]
    return (re.sub(r"\n{3,}", "\n\n", "\n".join(lines)) + "\n").encode()


def _text(words: str) -> str:
    """No markup, link or mention gets through. Character references survive every dialect."""
    escaped = re.sub(r"[\\`*_\[\]<>|&!#~$]", lambda match: f"&#{ord(match[0])};", printable(words))
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"{match[0]}&#8203;", escaped)
