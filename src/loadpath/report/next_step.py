"""The one thing to do after a run."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from loadpath.report.causes import Cause, Gap, is_of_the_model
from loadpath.report.results import Report, Status
from loadpath.report.suggestions import SUGGESTED
from loadpath.report.text import abridged
from loadpath.sentences import some

_LONGEST_COMMAND = 200
_MUCH = 1 / 3
"""Of the members. An input that holds up more comes before a failure."""


@dataclass(frozen=True)
class Call:
    """How the run was asked for."""

    models: Sequence[Path]
    rules: Sequence[str]
    project: Path | None
    out: Path


def command(name: str, models: Sequence[Path], *options: str) -> str:
    """As it is typed. Of very many models, only the first."""

    def typed(paths: Sequence[Path]) -> str:
        names = (f".{os.sep}{path}" if str(path).startswith("-") else str(path) for path in paths)
        words = ["loadpath", name, *names, *options]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    whole = typed(models)
    is_short = len(whole) <= _LONGEST_COMMAND or len(models) == 1
    return whole if is_short else f"{typed(models[:1])} (with the other models)"


def next_step(report: Report, causes: Sequence[Cause], gaps: Sequence[Gap], call: Call) -> str:
    """Supports come before inputs, and inputs before the design, since each rests on the last."""
    is_designed = len(report.packs) > 1 or report.packs[0].name != "model"
    failures = [cause.worst for cause in causes if not cause.worst.is_accepted]
    if not report.checks:
        return "check the file that holds the building's slabs, walls, columns and beams"
    if call.project is None and (not is_designed or any(gap.lines for gap in gaps)):
        options = (word for pack in call.rules if pack != "model" for word in ("--rules", pack))
        return f"write a project file with: {command('init', call.models, *options)}"
    if any(gap.inputs[0].key == "supports.partial" for gap in gaps):
        return "add the other trades' models to the command, or set [supports] partial = true"
    if any(gap.is_general and gap.lines[0].startswith("[files.") for gap in gaps):
        return f"give the files one origin, or copy shift_m from {SUGGESTED} into the project file"
    first = next((e for c in failures[:1] for e in report.elements if e.guid == c.element), None)
    name = abridged(first.name.strip() or first.guid) if first else ""
    if failures and is_of_the_model(failures[0]):
        return f"mend the model at '{name}'; issues.bcf shows the place"
    general = [gap for gap in gaps if gap.is_general]
    held_up = len({guid for gap in general for guid in gap.elements})
    checked = sum(each.status is not Status.SKIPPED for each in report.elements)
    if general and (not failures or held_up > _MUCH * checked):
        keys = dict.fromkeys(line.split()[0] for gap in general for line in gap.lines[1:])
        return f"give {some(keys)} in the project file"
    if failures:
        return f"open report.html at the failure of '{name}'"
    if any(gap.lines for gap in gaps):
        return f"copy what is missing from {SUGGESTED} into the project file"
    if report.status is Status.INCOMPLETE:
        return "check the incomplete members by other means; report.html lists them"
    if not is_designed:
        return 'name a design pack in the project file, as rules = ["ec2"]'
    return "read the assumptions in report.html, on which the verdict rests"
