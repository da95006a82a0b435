"""Checks whether the building in an IFC file stands up."""

from typing import TYPE_CHECKING

from loadpath.errors import InputError
from loadpath.report.results import CheckResult, ElementResult, Report, Status

if TYPE_CHECKING:
    from loadpath.pipeline import check

__version__ = "0.1.0"
__all__ = ["CheckResult", "ElementResult", "InputError", "Report", "Status", "check"]


def __getattr__(name: str) -> object:
    # The geometry libraries take a second to import, which `loadpath --help` should not pay.
    if name == "check":
        from loadpath.pipeline import check

        return check
    raise AttributeError(f"module 'loadpath' has no attribute '{name}'")
