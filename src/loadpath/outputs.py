"""Writes a run's files, all of them or none."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from loadpath.errors import InputError
from loadpath.ifc.results import checked_ifc
from loadpath.ifc.source import Source
from loadpath.model.elements import Building
from loadpath.report.bcf import bcf_archive
from loadpath.report.results import Report

REPORT, ISSUES = "report.json", "issues.bcf"


def checked_name(model: str | Path) -> str:
    return f"{Path(model).stem}.checked.ifc"


def require_free_names(models: Sequence[Path], folder: Path) -> None:
    """Before the run, so that a long one does not end in this."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: --out must be a folder, and this is a file")
    taken: dict[str, Path] = {}
    for model in models:
        name = checked_name(model)
        if name.casefold() in taken:
            other = taken[name.casefold()]
            raise InputError(
                f"{model}: its result and that of {other} would both be {name}. Rename one"
            )
        taken[name.casefold()] = model
    for name in (REPORT, ISSUES, *map(checked_name, models)):
        if (folder / name).resolve() in {model.resolve() for model in models}:
            raise InputError(
                f"{folder / name}: this input would be overwritten. Choose another --out"
            )
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: a folder is in the way of this output")


def render(report: Report, sources: Sequence[Source], building: Building) -> dict[str, bytes]:
    listed = [element for element in building.elements if element.listed]
    results = dict(zip(listed, report.elements, strict=True))
    files = {REPORT: report.to_json().encode(), ISSUES: bcf_archive(report, results)}
    for index, source in enumerate(sources):
        own = {
            element.key[1]: result for element, result in results.items() if element.key[0] == index
        }
        files[checked_name(source.name)] = checked_ifc(source, own, report.version)
    return files


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    """Earlier outputs are replaced only once every new one is safely on the disk."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".loadpath-", dir=folder) as staging:
            for name, content in files.items():
                with (Path(staging) / name).open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            for name in files:
                (Path(staging) / name).replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder}: the results cannot be written: {error.strerror}") from error
