"""Times meshing and solving one plate here and in PyNite: `python benchmarks/plate_speed.py`."""

import time
from collections.abc import Callable
from itertools import pairwise

from Pynite import FEModel3D
from shapely import box

from loadpath.analysis.plates.elastic import solve
from loadpath.analysis.plates.problem import AreaLoad, LineSupport, Plate

SIDE, THICKNESS, MODULUS, POISSON, PRESSURE = 10.0, 0.2, 3e7, 0.2, 10.0

Outcome = tuple[int, float]
"""The number of elements, and the deflection at the centre."""


def with_loadpath(size: float, forces: bool = False) -> Outcome:
    outline = box(0, 0, SIDE, SIDE)
    lines = tuple(
        LineSupport((a[0], a[1]), (b[0], b[1])) for a, b in pairwise(outline.exterior.coords)
    )
    plate = Plate(outline, THICKNESS, MODULUS, POISSON, lines=lines)
    (solution,) = solve(plate, [(AreaLoad(PRESSURE),)], size)
    centre = [(SIDE / 2, SIDE / 2)]
    if forces:
        solution.moments(centre)
    return len(solution.mesh.triangles), float(solution.deflection(centre)[0])


def with_pynite() -> Outcome:
    model = FEModel3D()
    model.add_material("concrete", MODULUS, MODULUS / (2 + 2 * POISSON), POISSON, 0)
    model.add_rectangle_mesh("slab", SIDE / 40, SIDE, SIDE, THICKNESS, "concrete")
    model.meshes["slab"].generate()
    for name, node in model.nodes.items():
        on_x, on_y = (min(at, SIDE - at) < 1e-6 for at in (node.X, node.Y))
        model.def_support(name, True, True, on_x or on_y, on_x, on_y, True)
    for name in model.quads:
        model.add_quad_surface_pressure(name, PRESSURE)
    model.analyze_linear(check_stability=False)
    return len(model.quads), max(abs(node.DZ["Combo 1"]) for node in model.nodes.values())


def timed(run: Callable[[], Outcome], repeats: int) -> tuple[float, Outcome]:
    """The median processor time, which other work on the machine disturbs least."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        outcome = run()
        seconds.append(time.process_time() - start)
    return sorted(seconds)[repeats // 2], outcome


def main() -> None:
    rows = {
        "PyNite": timed(with_pynite, 1),
        "loadpath": timed(lambda: with_loadpath(0.38), 5),
        "loadpath, with force fields": timed(lambda: with_loadpath(0.38, forces=True), 5),
        "loadpath, as many nodes": timed(lambda: with_loadpath(0.27), 5),
    }
    for name, (seconds, (elements, deflection)) in rows.items():
        print(
            f"{name:28} {elements:5} elements {deflection * 1000:7.3f} mm"
            f" {seconds:7.3f} s {rows['PyNite'][0] / seconds:5.0f}x"
        )


if __name__ == "__main__":
    main()
