"""One colour scale for the plans and the 3D view."""

from loadpath.report.results import Status

FAIL, INCOMPLETE, UNRATED = "#d7301f", "#b08ad6", "#c9d6df"
STEPS = ((0.5, "#8fd0a0"), (0.7, "#c4e28a"), (0.9, "#f5e27a"), (1.0, "#f6b35c"))
"""Upper bounds of utilisation."""


def colour_of(status: Status, utilisation: float | None) -> str:
    if status is not Status.PASS:
        return FAIL if status is Status.FAIL else INCOMPLETE
    if utilisation is None:
        return UNRATED
    return next((colour for bound, colour in STEPS if utilisation <= bound), STEPS[-1][1])
