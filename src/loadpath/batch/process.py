"""The child process that checks one delivery."""

import gc
import os
import threading
from collections import Counter

from loadpath.batch.orders import Order, Outcome, Verdict, unchecked
from loadpath.children import parent
from loadpath.memory import reserve_buffers
from loadpath.report.results import Report, Status, utilisation_of
from loadpath.stopping import cause_of


def outcome_of(order: Order) -> Outcome:
    reserve_buffers()
    from loadpath import outputs, pipeline

    outputs.require_free_names([order.model], order.out, order.project)
    options = outputs.Options(
        language=order.language,
        allow_incomplete=order.allow_incomplete,
        issues=outputs.Issues(out=order.out),
    )
    run = pipeline.run([order.model], order.project, order.rules or None)
    files = outputs.render(run.report, run.sources, run.building, options)
    return Outcome(_verdict(run.report, order.allow_incomplete), files)


def _verdict(report: Report, allow_incomplete: bool) -> Verdict:
    counts = Counter(check.status for check in report.checks)
    return Verdict(
        report.status.value,
        report.exit_code(allow_incomplete=allow_incomplete),
        counts[Status.FAIL],
        counts[Status.INCOMPLETE],
        counts[Status.PASS],
        utilisation_of(report.elements),
        _headline(report),
    )


def _headline(report: Report) -> str:
    if not report.checks:
        return "the model holds no load-bearing element to check"
    worst = min(report.checks, key=lambda check: (check.is_accepted, check.severity))
    if worst.status is not Status.PASS:
        name = next((each.name for each in report.elements if each.guid == worst.element), "")
        return f"{name or worst.element}: {worst.rule}"
    if report.status is not Status.PASS:
        return "what does not pass is waived" if report.exit_code() == 0 else ""
    return "no design pack was selected" if len(report.packs) == 1 else ""


def _end_when_closed(descriptor: int) -> None:
    os.read(descriptor, 1)
    os._exit(2)


def main() -> None:
    channel = parent()
    order: Order = channel.receive()
    threading.Thread(target=_end_when_closed, args=[channel.incoming.fileno()], daemon=True).start()
    gc.set_threshold(50_000, 20, 20)  # a run makes many objects that last, and few cycles
    try:
        outcome = outcome_of(order)
    except Exception as error:
        outcome = unchecked(cause_of(error, order.model))
    channel.send(outcome)


if __name__ == "__main__":
    main()
