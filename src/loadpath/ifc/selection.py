"""IfcOpenShell's selector syntax, over all the files of a run."""

from collections.abc import Sequence

from loadpath.ifc.source import Source
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import EntityKey


def select(sources: Sequence[Source], query: str) -> set[EntityKey]:
    from ifcopenshell.util import selector  # builds its grammars on import

    if not query.strip():
        raise ValueError("the selector is empty")
    try:
        return {
            (index, entity.id())
            for index, source in enumerate(sources)
            for entity in selector.filter_elements(source.file, query)
        }
    except Exception as error:  # the grammar and its filters share no error type
        raise_if_out_of_memory(error)
        cause = str(error).strip().splitlines()[0] if str(error).strip() else type(error).__name__
        raise ValueError(
            f"the selector {query!r} cannot be read ({cause}). Write it as 'IfcWall, Name=\"W 1\"'"
        ) from error
