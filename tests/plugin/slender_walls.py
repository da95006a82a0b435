from collections.abc import Iterator

from loadpath.plugin import Context, Finding, Member, Sheet


def slenderness(wall: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    sheet.record("h", wall.thickness, "mm")
    yield sheet.compare(wall.height / wall.thickness, sheet.parameter("max_slenderness"), "")
