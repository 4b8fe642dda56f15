"""Read a PowerPoint file as its audience sees it: one document, with a section for each slide."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from voiceapp.documents import limits
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.readers.drawings import TRUE, diagram_paragraphs, text_paragraphs
from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.office import Package, whole
from voiceapp.documents.readers.pptx_colours import remove_unseen
from voiceapp.documents.readers.rich_tables import Cell, Content, Table
from voiceapp.documents.readers.slides import CHARTS, FAINT, SPEAKER_NOTES, Shape, deck, reading_order
from voiceapp.errors import InputError

_FURNITURE = ("dt", "ftr", "hdr", "sldNum")
_TITLES = ("title", "ctrTitle")


def read_pptx(file: File) -> Iterator[Document]:
    package = Package(file)
    name = package.linked("", "officeDocument") or "ppt/presentation.xml"
    root, links = package.part(name), package.links(name)
    if root.tag != "presentation":
        raise InputError("it holds no slides; open it and save it again as .pptx")
    order = root.xpath("sldIdLst/sldId/@rid")
    limits.check_count(len(order), limits.SLIDES, "slides")
    size = [whole("".join(root.xpath(f"sldSz/@{side}")), 2**62) for side in ("cx", "cy")]
    template = cache(package.part)
    slides = []
    for part in dict.fromkeys(links[key][1] for key in order):
        slide = package.part(part)
        if slide.get("show", "1") not in TRUE:
            continue
        layout = package.linked(part, "slideLayout")
        master = package.linked(layout, "slideMaster")
        templates = [template(layout), template(master)]
        if remove_unseen(slide, templates, template(package.linked(master, "theme"))):
            package.warn(FAINT)
        if package.part(package.linked(part, "notesSlide")).xpath(".//sp[.//ph/@type='body']//t/text()"):
            package.warn(SPEAKER_NOTES)
        slides.append(list(_shapes(package, part, slide.find("cSld/spTree"), templates, size)))
    yield package.document(deck(slides))


def _shapes(
    package: Package, part: str, tree: Element, templates: list[Element], size: list[int] | None
) -> Iterator[Shape]:
    for shape in tree.xpath("sp | grpSp | graphicFrame | AlternateContent/Choice[1]/*"):
        kind = "".join(shape.xpath("*/nvPr/ph/@type"))
        if kind in _FURNITURE or "".join(shape.xpath("*/cNvPr/@hidden")) in TRUE:
            continue
        models = _models(shape, templates)
        frames = [
            frame for each in (shape, *models) for frame in each.xpath("(. | spPr | grpSpPr)/xfrm[off]")
        ]
        left, top, width, height = (
            whole("".join(frames[0].xpath(path))) if frames else 0
            for path in ("off/@x", "off/@y", "ext/@cx", "ext/@cy")
        )
        is_title = kind in _TITLES
        is_outside = size and (left >= size[0] or top >= size[1] or left + width < 0 or top + height < 0)
        if is_outside and not is_title:  # A title off the slide names it for those who cannot see it.
            continue
        content: Content = []
        if shape.tag == "grpSp":  # Its shapes have coordinates of their own.
            content = [each for inner in _in_order(package, part, shape, templates) for each in inner.content]
        elif (body := shape.find("txBody")) is not None:
            styles = [style for model in models for style in model.findall("txBody/lstStyle")]
            if shape.xpath("*/nvPr/ph") and kind in ("", "body", "obj"):
                styles += templates[-1].findall("txStyles/bodyStyle")
            content += text_paragraphs(body, styles)
            if kind == "subTitle":
                content = [replace(each, label="", depth=0) for each in text_paragraphs(body)]
        elif (table := shape.find("graphic/graphicData/tbl")) is not None:
            content.append(_table(table))
        elif (diagram := shape.find("graphic/graphicData/relIds")) is not None:
            content += diagram_paragraphs(package, part, diagram)
        elif shape.tag == "graphicFrame":
            package.warn(CHARTS)
        yield Shape(content, is_title, left, top, width, height)


def _in_order(package: Package, part: str, group: Element, templates: list[Element]) -> list[Shape]:
    return reading_order(list(_shapes(package, part, group, templates, None)))


def _models(shape: Element, templates: list[Element]) -> list[Element]:
    """The placeholders of the layout and the master from which a shape takes its place and its bullets."""
    holder = shape.find("*/nvPr/ph")
    if holder is None:
        return []
    layout, master = templates
    kind = {"ctrTitle": "title", "obj": "body"}.get(holder.get("type", "obj"), holder.get("type"))
    index = whole(holder.get("idx"))
    in_layout = layout.xpath(".//sp[*/nvPr/ph[@idx = $at or not(@idx) and $at = 0]]", at=index)
    in_master = master.xpath(".//sp[*/nvPr/ph/@type = $kind]", kind=kind)
    return [*in_layout[:1], *in_master[:1]]


def _table(element: Element) -> Table:
    # Every new table is styled with a header, so that says little about a list of names and values.
    is_styled = "".join(element.xpath("tblPr/@firstRow")) in TRUE
    table = Table(header_rows=int(is_styled and len(element.findall("tblGrid/gridCol")) > 2))
    for row in element.iterfind("tr"):
        line: list[Cell] = []
        above = table.rows[-1] if table.rows else []
        for cell in row.iterfind("tc"):
            if cell.get("vMerge") in TRUE and len(line) < len(above):
                line.append(above[len(line)])
            elif cell.get("hMerge") in TRUE and line:
                line.append(line[-1])
            else:
                line.append(Cell([each for body in cell.findall("txBody") for each in text_paragraphs(body)]))
        table.rows.append(line)
    return table
