"""A shelter plate's steel, with what is missing or assumed about it written on the sheet."""

from collections.abc import Sequence

from loadpath.checks.context import Context
from loadpath.checks.itc2017.loads import has_soil_outside
from loadpath.checks.itc2017.materials import Strengths
from loadpath.checks.sheet import Missing, Sheet
from loadpath.codes.sia262 import bending
from loadpath.model.elements import Role
from loadpath.reinforcement.detailing import Detailing
from loadpath.reinforcement.modelled import Face, Layer, Window
from loadpath.reinforcement.plates import MODEL, PROJECT, PlateSteel
from loadpath.supports.members import Member
from loadpath.supports.shelter.fields import Field, Plate


def window_of(field: Field) -> Window:
    return (0.0, field.size[0]), (0.0, field.size[1])


def design_cover(sheet: Sheet, against_soil: bool) -> float:
    return sheet.parameter("cover_soil_mm" if against_soil else "cover_inside_mm")


def plate_steel(
    sheet: Sheet, plate: Plate, window: Window, context: Context, detailing: Detailing
) -> PlateSteel:
    fields = [f for member in plate.members for f in context.shelter.fields_of(member)]
    own = [field for field in fields if field.plate is plate] or fields
    soil = any(has_soil_outside(field, context) for field in own)
    covers = {Face.INNER: design_cover(sheet, False), Face.OUTER: design_cover(sheet, soil)}
    return PlateSteel(plate, detailing, window, covers)


def require_bars(
    sheet: Sheet, steel: PlateSteel, faces: Sequence[Face], detailing: Detailing
) -> None:
    for member in steel.plate.members:
        for face in faces:
            key, source = steel.key(face), steel.source(face, member)
            given_cover = steel.given_cover(face, member) is not None
            if source is None:
                sheet.need(_missing_bars(member, key))
            elif source == MODEL:
                require_readable_bars(sheet, member, detailing)
                if given_cover:
                    sheet.assume(
                        "cover_mm from the project file replaces the "
                        f"modelled {key} cover of '{member.label}'"
                    )
            elif source == PROJECT and steel.modelled.has(face):
                sheet.assume(
                    f"the project file's {key} bars replace those modelled in '{member.label}'"
                )
            if source == PROJECT and not given_cover:
                cover = steel.cover(face, member) * 1000
                sheet.assume(
                    f"cover_mm is not given for the {key} face of "
                    f"'{member.label}'; {cover:.0f} mm is assumed"
                )
    if len(steel.plate.members) > 1:
        sheet.assume("the panel is modelled in pieces; they are taken as cast together")


def require_readable_bars(sheet: Sheet, member: Member, detailing: Detailing) -> None:
    for bar in detailing.unread_near(member)[:1]:
        message = f"the bar '{bar.name or bar.guid}', which could not be read ({bar.cause})"
        sheet.need(Missing("unread bars", message))


def _missing_bars(member: Member, key: str) -> Missing:
    first, second = "vh" if member.role is Role.WALL else "xy"
    line = f'{key} = ["{first} .../...", "{second} .../..."]'
    message = f"the {key} bars of '{member.label}'"
    return Missing(
        f"{member.role} reinforcement",
        message,
        "elements",
        (line,),
        (member.guid,),
        f"the bars of {member.role}s",
    )


def moment_resistance(sheet: Sheet, name: str, layer: Layer, strengths: Strengths) -> float:
    """Per unit width. Steel beyond what can yield is not counted."""
    if layer.area <= 0 or layer.depth <= 0:
        return sheet.record(f"m_{name}", 0.0, "kNm/m")
    sheet.record(f"a_s_{name}", layer.area, "mm2/m")
    d = sheet.record(f"d_{name}", layer.depth, "mm")
    f_sd, f_cd = strengths.f_sd, strengths.f_cd
    x = bending.compression_depth(a_s=layer.area, f_sd=f_sd, f_cd=f_cd, b=1.0)
    require_ductility(sheet, x / d)
    a_s = layer.area * min(1.0, yield_limit(sheet.blank(), strengths) * d / x)
    x = sheet.apply(f"x_{name}", bending.compression_depth, a_s=a_s, f_sd=f_sd, f_cd=f_cd, b=1.0)
    z = sheet.apply(f"z_{name}", bending.lever_arm, d=d, x=x)
    return sheet.apply(f"m_{name}", bending.moment_resistance, a_s=a_s, f_sd=f_sd, z=z)


def yield_limit(sheet: Sheet, strengths: Strengths) -> float:
    eps_cu = sheet.parameter("ultimate_concrete_strain")
    return bending.yield_limit(eps_cu=eps_cu, f_sd=strengths.f_sd, e_s=strengths.e_s)


def ductility_limit(sheet: Sheet) -> float:
    """The user's limit on x/d, or else the largest that the published examples accept."""
    return sheet.parameter(
        "x_over_d_limit" if sheet.is_set("x_over_d_limit") else "x_over_d_in_examples"
    )


def require_ductility(sheet: Sheet, x_over_d: float) -> None:
    if not x_over_d > ductility_limit(sheet.blank()):
        return
    limit = ductility_limit(sheet)
    if sheet.is_set("x_over_d_limit"):
        message = f"an elastic analysis, since x/d = {x_over_d:.2f} is over the limit of {limit:g}"
        sheet.doubt(Missing("method", message))
    else:
        message = f"the limit on x/d: it is {x_over_d:.2f} here, and the examples reach {limit:g}"
        sheet.doubt(
            Missing("x_over_d_limit", message, "parameters.itc2017", ("x_over_d_limit = ...",))
        )
