"""junit.xml: a test case for each check, so that a CI server shows the findings."""

from collections.abc import Sequence
from itertools import groupby

from lxml import etree

from loadpath.report.bcf.archive import Node, add, as_bytes
from loadpath.report.results import CheckResult, Report, Status
from loadpath.report.topics import element_names, place


def junit_xml(report: Report, allow_incomplete: bool) -> bytes:
    """It fails exactly when the exit code does: what does not count toward that is skipped."""
    root, names = etree.Element("testsuites", name="loadpath"), element_names(report)
    for rule, checks in groupby(report.checks, key=lambda check: check.rule):
        suite = add(root, "testsuite", name=rule)
        for check in checks:
            case = add(
                suite, "testcase", classname=rule, name=f"{place(check, names)} [{check.element}]"
            )
            _add_verdict(case, check, allow_incomplete)
    if not report.checks:
        case = add(
            add(root, "testsuite", name="model"), "testcase", classname="model", name="model"
        )
        message = "the model holds no load-bearing element to check"
        _add_finding(case, "error", message, (), type="incomplete")
    for node in (root, *root):
        for attribute, tag in (
            ("tests", "testcase"),
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            node.set(attribute, str(len(node.findall(f".//{tag}"))))
    return as_bytes(root)


def _add_verdict(case: Node, check: CheckResult, allow_incomplete: bool) -> None:
    if check.status is Status.PASS:
        return
    fix = [check.fix.message, *check.fix.project_lines] if check.fix else []
    details = [*check.missing, check.clause, *fix]
    if check.waiver:
        _add_finding(case, "skipped", f"waived: {check.waiver.reason} ({check.message})", details)
    elif check.is_accepted:
        _add_finding(case, "skipped", f"no worse than in the baseline: {check.message}", details)
    elif check.status is Status.FAIL:
        _add_finding(case, "failure", check.message, details, type="fail")
    elif allow_incomplete:
        _add_finding(case, "skipped", f"incomplete: {check.message}", details)
    else:
        _add_finding(case, "error", check.message, details, type="incomplete")


def _add_finding(
    case: Node, tag: str, message: str, details: Sequence[str], **attributes: str
) -> None:
    """Some servers show only the attribute, and GitLab only the text."""
    add(case, tag, "\n".join(filter(None, [message, *details])), message=message, **attributes)
