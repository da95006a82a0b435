"""summary.md: the verdict in a few lines, for a pull request."""

import re
from collections import Counter

from loadpath.report.causes import failures_of, gaps_of
from loadpath.report.omissions import omissions
from loadpath.report.results import Report, Status
from loadpath.report.text import printable, shortened
from loadpath.report.topics import element_names, place

_MOST_ROWS, _MOST_MISSING = 25, 10
_LONGEST = 240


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
    failures = failures_of(report)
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
            shortened(check.message, _LONGEST),
            check.fix.message if check.fix else "",
            state,
        )
        lines.append(f"| {' | '.join(map(_text, cells))} |")
    if len(failures) > _MOST_ROWS:
        lines += ["", f"All {len(failures)} failures are in `report.html`."]
    if gaps := gaps_of(report):
        lines += ["", "### Missing", ""]
        lines += [
            f"- {_text(shortened(gap.words, _LONGEST))} (elements: {len(gap.elements)})"
            for gap in gaps[:_MOST_MISSING]
        ]
        if len(gaps) > _MOST_MISSING:
            lines += [f"- and {len(gaps) - _MOST_MISSING} more in `report.html`"]
    left_out = (*omissions(report), *report.scope)
    lines += ["", "### Not checked", "", *(f"- {_text(line)}" for line in left_out)]
    return (re.sub(r"\n{3,}", "\n\n", "\n".join(lines)) + "\n").encode()


def _text(words: str) -> str:
    """No markup, link or mention gets through. Character references survive every dialect."""
    escaped = re.sub(r"[\\`*_\[\]<>|&!#~$]", lambda match: f"&#{ord(match[0])};", printable(words))
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"{match[0]}&#8203;", escaped)
