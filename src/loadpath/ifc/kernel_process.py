"""The child process in which the geometry kernel runs. `kernel.py` is the other side."""

import faulthandler
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from ifcopenshell import geom

from loadpath.children import Channel, parent
from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.parser import Entity, new_log, parse
from loadpath.ifc.placement import MALFORMED
from loadpath.ifc.restating import Job, Restater, triangles_in

# The manifold kernel is far quicker, but returns wrong clipped walls without an error.
_KERNEL = "opencascade"
_PARSED_BYTES_PER_BYTE = 30
_BYTES_PER_TRIANGLE = 12
_FACETS = ("=IfcFace", "=IfcFaceBound", "=IfcFaceOuterBound", "=IfcPolyLoop", "PolygonalFace")

_Shape = tuple[bytes, bytes, str]
"""Vertices, faces, and the kernel's error, in spite of which it may have made some."""


def serve(channel: Channel) -> None:
    """An order holds a new model or None, the seconds for each job, and the jobs."""
    restater = None
    while True:
        content, seconds, jobs = channel.receive()
        if content is not None:
            restater = None
            _cap_memory(limits.KERNEL_BYTES + _PARSED_BYTES_PER_BYTE * len(content))
            restater = _restater(content) if content else None
        channel.send("ready")
        for job in jobs:
            if sys.platform != "linux":
                # Ends a hang that outlives a killed parent. This timer needs no interpreter.
                faulthandler.dump_traceback_later(2 * seconds, exit=True)
            answer = restater and _mesh(restater, job)
            faulthandler.cancel_dump_traceback_later()
            channel.send(answer)


def _restater(content: bytes) -> Restater:
    """With a second project or a library, the kernel would take any length unit for metres."""
    file, _ = parse(content, lazy=True)
    libraries = () if file.schema == "IFC2X3" else file.by_type("IfcProjectLibrary")
    for context in (*file.by_type("IfcProject")[1:], *libraries):
        file.remove(context)
    return Restater(file, _triangles)


def _cap_memory(size: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower cap is in force
            resource.setrlimit(
                resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1])
            )


def _mesh(restater: Restater, job: Job) -> _Shape | int:
    """The number of triangles stands for a shape that has too many."""
    try:
        entity = restater.entity(job)
        shape = _corner(entity) if entity.is_a("IfcObjectPlacement") else _shape(entity)
    except MALFORMED:
        return b"", b"", ""
    count = len(shape[1]) // _BYTES_PER_TRIANGLE
    return count if count > limits.MOST_BODY_TRIANGLES else shape


def _shape(entity: Entity) -> _Shape:
    log, settings = new_log(), geom.settings()
    settings.set("no-normals", True)
    vertices = faces = b""
    with suppress(RuntimeError, TypeError, ValueError):
        shape = geom.create_shape(settings, entity, None, _KERNEL, log)
        geometry = getattr(shape, "geometry", shape)
        vertices, faces = geometry.verts_buffer, geometry.faces_buffer
    return vertices, faces, next(_errors(log), "")


def _errors(log: Any) -> Iterator[str]:
    """Not warnings, which may be about the whole file, nor the facets that have no area."""
    for entry in log.log_messages():
        subject = str(entry.instance or "").partition("(")[0]
        if entry.severity >= log.LOG_ERROR and not subject.endswith(_FACETS):
            yield " ".join([*entry.message.rstrip(": ").split(), subject]).strip()[:300]


def _corner(placement: Entity) -> _Shape:
    x, y, _, origin = np.array(geom.map_shape(geom.settings(), placement).components)[:3].T
    points = np.array([origin, origin + x, origin + y])
    return points.tobytes(), np.arange(3, dtype="i").tobytes(), ""


def _triangles(entity: Entity) -> Array:
    vertices, faces, error = _shape(entity)
    if error or not faces:
        raise ValueError(error)
    return triangles_in(vertices, faces)


if __name__ == "__main__":
    with suppress(EOFError):
        serve(parent())
