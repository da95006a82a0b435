"""Places along an alignment. Only the kernel can follow its spirals and gradients."""

import numpy as np

from loadpath.ifc.kernel import Kernel
from loadpath.ifc.parser import IfcFile
from loadpath.ifc.restating import Job


def state_positions(file: IfcFile, kernel: Kernel, scale: float) -> None:
    """Gives each IfcLinearPlacement of the private copy a CartesianPosition, if it has none."""
    if file.schema != "IFC4X3":
        return
    placements = file.by_type("IfcLinearPlacement")
    jobs = {Job(each.id()): each for each in placements if not each.CartesianPosition}
    for job, (corner, cause) in list(kernel.answers(jobs)):
        if corner is not None and not cause and np.isfinite(corner).all():
            origin, x, y = corner[0]
            axes = np.cross(x - origin, y - origin), x - origin
            jobs[job].CartesianPosition = file.createIfcAxis2Placement3D(
                file.createIfcCartesianPoint((origin / scale).tolist()),
                *(file.createIfcDirection(axis.tolist()) for axis in axes),
            )
