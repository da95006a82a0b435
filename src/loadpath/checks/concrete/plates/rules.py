"""The checks of plate sections, by the names that packs call them."""

from typing import get_args

from loadpath.checks.concrete.plates import bending, detailing, meshes, service, shear
from loadpath.checks.concrete.plates.sections import on_zones
from loadpath.checks.concrete.plates.zone import Subject
from loadpath.checks.context import Check
from loadpath.checks.remedy import Remedies, for_cover


def _checks(subject: Subject) -> dict[str, Check]:
    return {
        "bending": on_zones(subject, bending.bending, essential=True),
        "shear": on_zones(subject, shear.shear, essential=True),
        "links": on_zones(subject, shear.links),
        "stress": on_zones(subject, service.stress),
        "crack-width": on_zones(subject, service.crack_width),
        "min-reinforcement": on_zones(subject, detailing.reinforcement),
        "bar-spacing": on_zones(subject, detailing.spacing),
        "cover": detailing.cover(subject),
    }


_REMEDIES: dict[str, Remedies] = {
    **dict.fromkeys(
        ("bending", "stress", "crack-width", "min-reinforcement", "bar-spacing"), meshes.for_bars
    ),
    **dict.fromkeys(("shear", "links"), meshes.for_links),
    "cover": for_cover,
}

CHECKS: dict[str, Check] = {
    f"concrete.{subject}.{name}": check
    for subject in get_args(Subject)
    for name, check in _checks(subject).items()
}
REMEDIES: dict[str, Remedies] = {
    f"concrete.{subject}.{name}": ladders
    for subject in get_args(Subject)
    for name, ladders in _REMEDIES.items()
}
