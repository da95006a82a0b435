"""Holds the whole structural model against the takedown and the analyses that the rules read.

    python benchmarks/compare_models.py model.ifc ... [--size 0.5] [--sway] [--most 20]

All loads act at once and unfactored, with every joint closed. It lists each member whose reaction,
or whose greatest sagging moment as a concrete beam, differs by more than 15%.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from loadpath import pipeline
from loadpath.analysis.assembly.problem import AssemblyError
from loadpath.checks.context import Context
from loadpath.errors import OutOfRange
from loadpath.forces.beams.line import BeamLine, LineAnalysis
from loadpath.loads.parcels import CASES
from loadpath.model.elements import Role
from loadpath.project.schema import Project
from loadpath.project.toml import read_table
from loadpath.results.solution import Solution, solve
from loadpath.structure.model import Basis, Purpose
from loadpath.structure.stiffness import Stiffness
from loadpath.supports.graph import GROUND
from loadpath.supports.members import Member
from loadpath.workers import ALONE

LIMIT = 0.15
SECTIONS = 13
TRIFLE = 2.0
"""In kN or kNm."""
Row = tuple[Member, str, float, float, float | None]
"""What is compared, and its value in the new model, the old analysis and the takedown."""


def read(path: Path) -> Context:
    beside = path.with_suffix(".toml") if path.with_suffix(".toml").is_file() else None
    project = read_table(beside, Project) if beside else Project()
    packs = pipeline.packs_for(project, beside, None if beside else "ec2")
    return pipeline.read([path], project, beside, packs, ALONE)[1]


def reactions(context: Context, solution: Solution) -> Iterator[Row]:
    """What holds each member up: new, in the old flow of loads, and in the takedown."""
    structure = context.structure
    for member in solution.model.pieces:
        under = {GROUND, *(each.contact.other for each in structure.supports_of(member))}
        forces = {k: v[:, 2].sum() for k, v in solution.forces.reactions(member).items()}
        new = sum(
            force
            for other, force in forces.items()
            if other in under or (force > 0 and member.role is not Role.WALL)
        )
        if member.role is Role.COLUMN:
            bars = solution.model.pieces[member]
            new = max(-solution.forces.along(bar, np.zeros(1))[..., 0].sum() for bar in bars)
        tributary = context.takedown.carried_by(member).total.sum()
        carrier = context.flow.carrier_of(member)
        # Members that are analysed as one hand each other no load.
        is_alone = carrier is None or len(carrier.members) == 1
        old = context.flow.burden(member).all.total.sum() if is_alone else tributary
        yield member, "reaction", new, old, tributary


def moments(context: Context, solution: Solution) -> Iterator[Row]:
    """The greatest sagging of each line of concrete beams, with a metre of slab to each side."""
    pieces = solution.model.pieces
    lines = {id(line): line for line in map(context.flow.carrier_of, pieces)}
    for line in lines.values():
        if not isinstance(line, BeamLine) or not all(member in pieces for member in line.members):
            continue
        try:
            analysis = context.flow.analysis_of(line)
        except OutOfRange:
            continue
        if isinstance(analysis, LineAnalysis) and (loaded := analysis.loaded):
            new = max(
                solution.forces.sagging(member, at, 2.0).sum()
                for member in line.members
                for piece in pieces[member]
                for at in np.linspace(piece.ends[0], piece.ends[1], SECTIONS)
            )
            yield line.members[0], "sagging", new, loaded.forces()[0].sum(axis=0).max(), None


def differ(new: float, old: float) -> bool:
    return abs(new - old) > max(LIMIT * abs(old), TRIFLE)


def show_differences(context: Context, solution: Solution, most: int) -> None:
    rows = [*reactions(context, solution), *moments(context, solution)]
    apart = [row for row in rows if any(differ(row[2], x) for x in row[3:] if x is not None)]
    from_both = [row for row in apart if all(differ(row[2], x) for x in row[3:] if x is not None)]
    print(f"  {len(apart)} of {len(rows)} values differ, {len(from_both)} of them from both")
    apart.sort(key=lambda row: -min(abs(row[2] - x) for x in row[3:] if x is not None))
    for member, what, new, old, tributary in apart[:most]:
        more = "" if tributary is None else f", takedown {tributary:.1f}"
        print(f"    {member!r} {what}: new {new:.1f}, old {old:.1f}{more}")


def compare(path: Path, size: float, with_sway: bool, most: int) -> None:
    context = read(path)
    basis = Basis(context.structure, context.actions, Stiffness.on(context.project.site), size)
    start = time.perf_counter()
    solution = solve(basis)
    model, count = solution.model, len(context.structure.members)
    seconds, error = time.perf_counter() - start, max(each.error for each in solution.balances)
    print(f"  {len(model.pieces)} of {count} members idealised ({len(model.pieces) / count:.0%})")
    print(f"  {seconds:.1f} s; loads and reactions are {error:.3%} apart")
    for why, times in Counter(model.unfit.values()).most_common(most):
        print(f"    {times} not idealised: {why}")
    for each in solution.mechanisms[:most]:
        how = "driven" if each.is_driven else "idle"
        print(f"    {how} mechanism of {len(each.members)}: {each.members[:3]}")
    if with_sway:
        factor = solve(basis, Purpose.SWAY).sway_factor([dict.fromkeys(CASES, 1.0)])
        print(f"  sway factor {factor}")
    show_differences(context, solution, most)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--size", type=float, default=0.5, help="of the elements, in m")
    parser.add_argument("--sway", action="store_true", help="also find the sway factor")
    parser.add_argument("--most", type=int, default=20, help="lines in each list")
    options = parser.parse_args()
    for path in options.models:
        print(path, flush=True)
        try:
            compare(path, options.size, options.sway, options.most)
        except AssemblyError as error:
            print(f"  not solved: {error}")


if __name__ == "__main__":
    main()
