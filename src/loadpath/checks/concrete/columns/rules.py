"""The checks of columns and walls, by the names that packs call them."""

from loadpath.checks.concrete.columns import detailing, feasible, required, shear, standard, stress
from loadpath.checks.concrete.columns.sites import on_stretches
from loadpath.checks.concrete.plates import feasible as plates
from loadpath.checks.concrete.plates import meshes
from loadpath.checks.concrete.walls import verdicts as walls
from loadpath.checks.context import Check
from loadpath.checks.remedy import Remedies, for_cover

CHECKS: dict[str, Check] = {
    "concrete.column.axial": on_stretches(required.axial_with_steel, essential=True),
    "concrete.column.shear": on_stretches(shear.shear, essential=True),
    "concrete.column.stress": on_stretches(stress.stress),
    "concrete.column.min-reinforcement": on_stretches(detailing.min_reinforcement),
    "concrete.column.max-reinforcement": on_stretches(detailing.max_reinforcement),
    "concrete.column.links": on_stretches(detailing.links),
    "concrete.column.cover": on_stretches(detailing.cover),
    "concrete.column.feasible": on_stretches(feasible.feasible, essential=True),
    "concrete.wall.axial": walls.axial,
    "concrete.wall.feasible": plates.feasible("wall", walls.with_slenderness),
}
REMEDIES: dict[str, Remedies] = {
    "concrete.column.axial": standard.for_bars,
    "concrete.column.stress": standard.for_bars,
    "concrete.column.min-reinforcement": standard.for_bars,
    "concrete.column.shear": standard.for_links,
    "concrete.column.links": standard.for_links,
    "concrete.column.cover": for_cover,
    "concrete.wall.axial": meshes.for_bars,
}
