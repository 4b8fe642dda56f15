"""Take out of a slide the text that has the colour of what is behind it (ECMA-376 part 1, 19.3 and 20.1)."""

from voiceapp.documents.readers.colours import BLACK, WHITE, is_unseen
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.office import whole

_FILLS = "solidFill | gradFill | blipFill | pattFill | grpFill"
_PAINTED = f""".//pic | .//graphicFrame
    | .//sp[spPr[{_FILLS}] or (style/fillRef/@idx > 0 and not(spPr/noFill))]"""
_PRESETS = {"white": WHITE, "black": BLACK}


def remove_unseen(slide: Element, templates: list[Element], theme: Element) -> bool:
    """Remove text in its background's colour. Return whether any was kept, as a shape may lie behind it."""
    sheets = [slide, *templates]
    roles: Element = next(
        (each for sheet in sheets for each in sheet.xpath("clrMap | */overrideClrMapping")), {}
    )

    def colour(fills: list[Element]) -> str:
        """A colour in hex digits, or "" if it is shaded, tinted or not given."""
        if not fills or len(fills[0]):
            return ""
        kind, name = fills[0].tag, fills[0].get("lastClr") or fills[0].get("val", "")
        if kind == "schemeClr":
            return colour(theme.xpath(".//clrScheme/*[name() = $name]/*", name=roles.get(name, name)))
        return str(_PRESETS.get(name, name))

    backgrounds = [each for sheet in sheets for each in sheet.findall("cSld/bg")]
    paper = colour(backgrounds[0].xpath("bgPr/solidFill/* | bgRef[@idx = 1001]/*")) if backgrounds else WHITE
    painted = [each for sheet in sheets for each in sheet.xpath(_PAINTED)]
    is_doubtful = False
    for run in slide.xpath(".//sp/txBody/p/r[rPr/solidFill][not(rPr/highlight or rPr/ln/solidFill)]"):
        [shape] = run.xpath("../../..")
        is_filled = bool(shape.xpath(f"spPr[{_FILLS}]"))
        ground = colour(shape.xpath("spPr/solidFill/*")) if is_filled else paper
        if not is_unseen(colour(run.xpath("rPr/solidFill/*")), ground):
            continue
        if is_filled or not any(_may_overlap(shape, other) for other in painted):
            run.getparent().remove(run)
        else:
            is_doubtful = True
    return is_doubtful


def _may_overlap(one: Element, other: Element) -> bool:
    frames = [each.xpath("self::*[parent::spTree]/spPr/xfrm[off][ext][not(@rot)]") for each in (one, other)]
    if not all(frames):
        return True
    for side in "xy":
        starts = [whole(frame.find("off").get(side)) for frame, *_ in frames]
        lengths = [whole(frame.find("ext").get(f"c{side}")) for frame, *_ in frames]
        if max(starts) > min(map(sum, zip(starts, lengths, strict=True))):
            return False
    return True
