"""Runs the samples and each command on the lowest versions that pyproject.toml allows.

python .ci/lowest.py WHEEL
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from shutil import copy

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "sample_models"
STORED = ROOT / "tests" / "data" / "format1"

Run = tuple[list[str], int]
"""The arguments, and the exit code that they must give."""


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = []
    for requirement in project["dependencies"]:
        if not (bound := re.match(r"([\w.-]+)>=([\w.]+)", requirement)):
            sys.exit(f"pyproject.toml: '{requirement}' names no lowest version")
        pins.append(f"{bound[1]}=={bound[2]}")
    return pins


def sample_runs() -> list[Run]:
    """The samples' README gives their exit codes."""
    readme = (SAMPLES / "README.md").read_text(encoding="utf-8")
    codes = dict(re.findall(r"(?m)^\| `(.+\.ifc)` \|.*\| (\d) \|$", readme))
    return [
        (["check", str(model), "--jobs", "1", "--out", model.stem], int(codes[model.name]))
        for model in sorted(SAMPLES.glob("*.ifc"), reverse=True)  # the shelters take longest
    ]


def command_runs(folder: Path) -> list[Run]:
    (folder / "deliveries").mkdir()
    model = copy(STORED / "room.checked.ifc", folder / "deliveries" / "room.ifc")
    project = ["--project", str(STORED / "room.toml")]
    revision = ["--baseline", str(STORED / "report.json"), "--bcf-version", "3.0", "--lang", "de"]
    return [
        (["check", str(model), *project, *revision], 0),
        (["batch", "deliveries", *project, "--out", "batch"], 1),
        (["init", str(model), "--out", "first.toml"], 0),
        (["check", "--no-such-option"], 2),
        (["check", "--help"], 0),
        (["rules"], 0),
        (["ids", "itc2017"], 0),
        (["schema", "project"], 0),
        (["schema", "report"], 0),
        (["--version"], 0),
    ]


def fault_of(folder: Path, run: Run) -> str:
    """With --debug, an error that the run survives shows as a traceback too."""
    arguments, code = run
    command = [str(folder / "venv" / "bin" / "loadpath"), "--debug", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    if done.returncode == code and "Traceback" not in done.stderr:
        return ""
    heading = f"loadpath {' '.join(arguments)}: exit code {done.returncode}, expected {code}"
    return f"{heading}\n{done.stderr[-2000:]}"


def unsolved(folder: Path) -> list[str]:
    """A solver that gives up leaves a check incomplete, which a sample's failures would hide."""
    return [
        f"{path.parent.name}: {check['rule']} is incomplete: {check['message']}"
        for path in folder.glob("*/report.json")
        for check in json.loads(path.read_bytes())["checks"]
        if re.search("not be solved|not converge", check["message"])
    ]


def main(wheel: str) -> None:
    os.environ.pop("PYTHONPATH", None)
    pins = lowest_versions()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "venv", symlinks=True)
        pip = [sys.executable, "-m", "pip", "--python", str(folder / "venv" / "bin" / "python")]
        options = ["--quiet", "--no-compile", "--only-binary", ":all:"]
        subprocess.run([*pip, "install", *options, wheel, *pins], check=True)
        runs = [*sample_runs(), *command_runs(folder)]
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            faults = list(filter(None, threads.map(partial(fault_of, folder), runs)))
        faults += unsolved(folder)
    if faults:
        sys.exit("\n".join(faults))
    print(f"The wheel passes {len(runs)} runs on {', '.join(pins)}.")


if __name__ == "__main__":
    main(sys.argv[1])
