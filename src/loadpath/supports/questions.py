"""What the model leaves open about a member's supports."""

from dataclasses import dataclass

from loadpath.supports.members import Member


@dataclass(frozen=True)
class Question:
    """One reading is analysed. The other could be worse, so nothing that depends on it passes."""

    key: str
    message: str
    about: Member
    """Whose entry in the project file settles it."""
    lines: tuple[str, ...] = ()
    decides_the_path: bool = False
    """Under the other reading there is no path to the ground."""
