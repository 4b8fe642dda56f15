"""Read DrawingML text, which slides, diagrams and a workbook's text boxes share (ECMA-376 part 1, 21.1)."""

from collections.abc import Iterator, Sequence

from voiceapp.documents.readers.html import Element
from voiceapp.documents.readers.numbering import DEEPEST, Counters, Level
from voiceapp.documents.readers.office import Package, whole
from voiceapp.documents.readers.rich_text import LOWERED, Paragraph, Span, in_font

TRUE = ("1", "true")
_NUMERALS = {"alphaLc": "a", "alphaUc": "A", "romanLc": "i", "romanUc": "I"}


def text_paragraphs(body: Element, inherited: Sequence[Element] = ()) -> Iterator[Paragraph]:
    """Read a text body. `inherited` are the list styles that it falls back on, the nearest first."""
    counters = Counters()
    running: dict[int, Level] = {}
    for paragraph in body.iterfind("p"):
        depth = min(max(whole("".join(paragraph.xpath("pPr/@lvl"))), 0), DEEPEST)
        styles = [*body.findall("lstStyle"), *inherited]
        defaults = [each for style in styles for each in style.findall(f"lvl{depth + 1}pPr")]
        spans = list(_spans(paragraph, [look for each in defaults for look in each.findall("defRPr")]))
        if not "".join(paragraph.xpath(".//t/text()")).strip():
            continue
        level = _bullet([*paragraph.findall("pPr"), *defaults])
        start = None if running.get(depth) == level else level.start
        running = {at: each for at, each in running.items() if at < depth} | {depth: level}
        label = counters.label(
            0, {depth: level._replace(pattern=level.pattern.format(depth + 1))}, depth, start
        )
        yield Paragraph(spans, 0, label, depth + 1 if label else 0)


def diagram_paragraphs(package: Package, part: str, reference: Element) -> Iterator[Paragraph]:
    """Read the text of a SmartArt diagram."""
    _, name = package.links(part).get(reference.get("rdm"), ("", ""))
    for body in package.part(name).iterfind("ptLst/pt/t"):
        yield from text_paragraphs(body)


def _spans(paragraph: Element, defaults: list[Element]) -> Iterator[Span]:
    for run in paragraph:
        look: dict[str, str] = {}
        for each in [*run.findall("rPr"), *defaults]:
            look = dict(each.attrib) | look
        is_unseen = run.xpath("rPr[not(ln/solidFill)][noFill or solidFill/*/alpha/@val = 0]")
        if run.tag == "br":
            yield Span("\n")
        elif run.tag in ("r", "fld") and look.get("strike", "noStrike") == "noStrike" and not is_unseen:
            text = run.findtext("t") or ""
            if any("\uf000" <= character <= "\uf0ff" for character in text):
                text = in_font(text, "".join(run.xpath("rPr/sym/@typeface")))
            else:
                text = in_font(text, "".join(run.xpath("rPr/latin/@typeface")))
            rise = whole(look.get("baseline", "").rstrip("%"))
            size = whole(look.get("sz"), 1800) * (LOWERED if rise < 0 else 1)
            yield Span(text, rise > 0, look.get("b") in TRUE, size=size)


def _bullet(settings: list[Element]) -> Level:
    for each in settings:
        for bullet in each.xpath("buNone | buChar | buBlip | buAutoNum"):
            if bullet.tag == "buAutoNum":
                numerals = _NUMERALS.get(bullet.get("type", "")[:7], "1")
                return Level("%{}.", numerals, whole(bullet.get("startAt"), 1))
            character = in_font(bullet.get("char", "•").strip("{}"), "".join(each.xpath("buFont/@typeface")))
            return Level("" if bullet.tag == "buNone" else character[:1] or "•")
    return Level("")
