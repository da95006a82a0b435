"""Checks whether the building in an IFC file stands up."""

TYPE_CHECKING = False  # even `typing` takes long enough to load for Ctrl-C to come meanwhile
if TYPE_CHECKING:
    from loadpath.errors import InputError
    from loadpath.pipeline import check
    from loadpath.report.results import CheckResult, ElementResult, Report, Status

__version__ = "0.1.0"
__all__ = ["CheckResult", "ElementResult", "InputError", "Report", "Status", "check"]


def __getattr__(name: str) -> object:
    # The geometry libraries take a second to import, which `loadpath --help` should not pay.
    if name not in __all__:
        raise AttributeError(f"module 'loadpath' has no attribute '{name}'")
    from importlib import import_module

    module = {"check": "pipeline", "InputError": "errors"}.get(name, "report.results")
    return getattr(import_module(f"loadpath.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
