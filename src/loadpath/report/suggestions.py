"""suggested.toml: the project-file lines for every missing input and every fix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from loadpath.project.writing import prose, select_by_id, switched_off
from loadpath.report.causes import gaps_of
from loadpath.report.results import CheckResult, Report
from loadpath.report.text import shortened
from loadpath.report.topics import element_names
from loadpath.sentences import some

SUGGESTED = "suggested.toml"
_HOW_TO_USE = (
    "Copy what you need to the end of the project file, remove the # before each line that you "
    "want, and fill in each '...'. A value that is shown is only an example. If the project file "
    "has a table such as [site] already, put the line there. The next run replaces this file."
)


def suggested_lines(report: Report) -> bytes:
    """As it stands it changes nothing, so pasting it whole can make nothing pass."""
    lines = [*_missing(report), *_fixes(report)]
    opening = _HOW_TO_USE if lines else "This run has no project-file lines to suggest."
    return "\n".join([*prose(opening), *lines, ""]).encode()


def _missing(report: Report) -> Iterator[str]:
    names = element_names(report)
    general: dict[str, list[str]] = defaultdict(list)
    own: list[str] = []
    for missing in (each for gap in gaps_of(report) for each in gap.inputs if each.project_lines):
        who = some(names[guid] for guid in missing.elements)
        words = prose(f"Missing: {shortened(missing.message, 300)}. Needed by {who}.")
        header, *lines = missing.project_lines
        if header == "[[elements]]":
            own += ["", *words, *_tables(missing.project_lines)]
        else:
            general[header] += [*words, *map(switched_off, lines)]
    for header, lines in general.items():
        yield from ("", switched_off(header), *lines)
    yield from own


def _tables(lines: Sequence[str]) -> Iterator[str]:
    """With the keys switched off."""
    for line in lines:
        is_frame = line.startswith(("[[elements]]", "select = ", " ", '"""'))
        yield line if is_frame else switched_off(line)


def _fixes(report: Report) -> Iterator[str]:
    """An element has one fix, so it stands in one table."""
    names = element_names(report)
    failures = sorted((c for c in report.checks if c.fix), key=lambda check: check.severity)
    left: dict[str, set[str]] = defaultdict(set)
    for check in (each for each in failures if each.fix and not each.fix.verified):
        left[check.element].add(check.rule)
    alike: dict[tuple[tuple[str, ...], str], list[CheckResult]] = defaultdict(list)
    for check in failures:
        if check.fix and check.fix.project_lines:
            alike[check.fix.project_lines[2:], ", ".join(sorted(left[check.element]))].append(check)
    for (keys, uncured), checks in alike.items():
        who, rules = some(names[c.element] for c in checks), some(c.rule for c in checks)
        but = f" It is no cure for {uncured}." if uncured else ""
        yield ""
        yield from prose(f"A fix for {who}, in {rules}.{but} Use it only if it will be built so.")
        yield from _tables(("[[elements]]", *select_by_id(c.element for c in checks), *keys))
