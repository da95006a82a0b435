"""Names and renders a run's files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from loadpath.errors import InputError
from loadpath.ifc.results import checked_ifc
from loadpath.ifc.source import Source
from loadpath.model.elements import Building
from loadpath.report.bcf.archive import Archive
from loadpath.report.bcf.merge import merged_archive
from loadpath.report.bcf.read import read_archive
from loadpath.report.bcf.write import write_archive
from loadpath.report.junit import junit_xml
from loadpath.report.language import Translator
from loadpath.report.markdown import markdown_summary
from loadpath.report.page.document import html_page
from loadpath.report.results import Report
from loadpath.report.suggestions import SUGGESTED, suggested_lines
from loadpath.workers import ALONE, Workers

PAGE, REPORT, ISSUES = "report.html", "report.json", "issues.bcf"
JUNIT, SUMMARY = "junit.xml", "summary.md"


def checked_name(model: str | Path) -> str:
    return f"{Path(model).stem}.checked.ifc"


def require_free_names(models: Sequence[Path], folder: Path, project: Path | None = None) -> None:
    """Before the run, so that a long one does not end in this."""
    taken: dict[str, Path] = {}
    for model in models:
        name = checked_name(model)
        if name.casefold() in taken:
            other = taken[name.casefold()]
            raise InputError(
                f"{model}: its result and that of {other} would both be {name}. Rename one"
            )
        taken[name.casefold()] = model
    beside = [each.with_suffix(".toml") for each in models[:1] if each.name]
    inputs = {each.resolve() for each in (*models, *([project] if project else beside))}
    for name in (PAGE, REPORT, ISSUES, JUNIT, SUMMARY, SUGGESTED, *map(checked_name, models)):
        if (folder / name).resolve() in inputs:
            raise InputError(
                f"{folder / name}: this input would be overwritten. Choose another --out"
            )
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: a folder is in the way of this output")


@dataclass(frozen=True)
class Issues:
    """Where reviewers' work may be."""

    given: Path | None = None
    baseline: Path | None = None
    out: Path | None = None

    def read(self) -> tuple[Archive, Archive]:
        """The one given, else the one beside the baseline; and the one that the run replaces."""
        beside = self.baseline.with_name(ISSUES) if self.baseline else None
        source = self.given or (beside if beside and beside.is_file() else None)
        returned, own = (
            read_archive(source) if source else Archive(),
            self.out and self.out / ISSUES,
        )
        if own and own.is_file() and not (source and own.samefile(source)):
            return returned, read_archive(own)
        return returned, Archive()


@dataclass(frozen=True)
class Options:
    language: str = "en"
    bcf_version: str = "2.1"
    allow_incomplete: bool = False
    issues: Issues = field(default_factory=Issues)


def render(
    report: Report,
    sources: Sequence[Source],
    building: Building,
    options: Options | None = None,
    workers: Workers = ALONE,
) -> dict[str, bytes]:
    options = options or Options()
    listed = [element for element in building.elements if element.listed]
    results = dict(zip(listed, report.elements, strict=True))
    translate = Translator(options.language)
    exit_code = report.exit_code(allow_incomplete=options.allow_incomplete)
    page = html_page(report, results, translate, workers.begin("Writing the page"))
    # Read as late as can be: a reviewer may have saved it during a long run.
    returned, present = options.issues.read()
    workers = workers.begin("Writing the issues")
    archive = merged_archive(report, results, returned, translate, workers, present)
    workers.begin("Writing the other files")
    files = {
        PAGE: page,
        ISSUES: write_archive(archive, options.bcf_version),
        REPORT: report.to_json_bytes(),
        SUGGESTED: suggested_lines(report),
        JUNIT: junit_xml(report, options.allow_incomplete),
        SUMMARY: markdown_summary(report, exit_code),
    }
    for index, source in enumerate(sources):
        own = {e.key[1]: result for e, result in results.items() if e.key[0] == index}
        files[checked_name(source.name)] = checked_ifc(source, own, report)
    return files
