"""The child process in which the geometry kernel runs. `kernel.py` is the other side."""

import faulthandler
import sys
from contextlib import suppress

from ifcopenshell import geom

from loadpath.children import Channel, parent
from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.parser import Entity, log_messages, new_log, parse
from loadpath.ifc.placement import MALFORMED, metres_per_unit
from loadpath.ifc.restating import Job, Restater, triangles_in

# The manifold kernel is far quicker, but returns wrong clipped walls without an error.
_KERNEL = "opencascade"
_PARSED_BYTES_PER_BYTE = 30
_BYTES_PER_TRIANGLE = 12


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
    return Restater(file, metres_per_unit(file), _triangles)


def _cap_memory(size: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower cap is in force
            resource.setrlimit(
                resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1])
            )


def _mesh(restater: Restater, job: Job) -> tuple[bytes, bytes] | str | int:
    """Vertices and faces; or why there are none, if that is known; or their number, if too many."""
    try:
        vertices, faces = _shape(restater.entity(job))
    except _Refusal as refusal:
        return str(refusal)
    except MALFORMED:
        return ""
    count = len(faces) // _BYTES_PER_TRIANGLE
    return count if count > limits.MOST_BODY_TRIANGLES else (vertices, faces)


class _Refusal(Exception):
    pass


def _shape(entity: Entity) -> tuple[bytes, bytes]:
    log, settings = new_log(), geom.settings()
    settings.set("no-normals", True)
    with suppress(RuntimeError, TypeError, ValueError):
        shape = geom.create_shape(settings, entity, None, _KERNEL, log)
        geometry = getattr(shape, "geometry", shape)
        if geometry.faces_buffer:
            return geometry.verts_buffer, geometry.faces_buffer
    # The log also holds warnings about the file as a whole, and errors that follow from the first.
    errors = (text.rstrip(":") for text in log_messages(log, errors_only=True))
    raise _Refusal(next((text for text in errors if not text.startswith("Failed to convert")), ""))


def _triangles(profile: Entity) -> Array:
    return triangles_in(*_shape(profile))


if __name__ == "__main__":
    with suppress(EOFError):
        serve(parent())
