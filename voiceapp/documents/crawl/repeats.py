"""Leave out what a site repeats on its pages, where its markup did not show it to be a menu or footer."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

from voiceapp.documents.document import Batch, Block, Document, Role, Section

PAGE = "page"  # A crawled page's origin is this word, the crawl's address and its own.
FILE = "file"
_LEAST_PAGES = 3
_LEAST_SHARE = 0.8  # A home page or a form often has a layout of its own.


def without_repeats(batches: Mapping[str, Batch]) -> list[Document]:
    """The documents of all batches, trimmed. The batches stay whole, since other pages may change."""
    sites = defaultdict(list)
    for origin, batch in batches.items():
        if origin.startswith(f"{PAGE} ") and len(batch.documents) == 1:
            sites[origin.split()[1]].append(origin)
    trimmed: dict[str, Sequence[Document]] = {}
    for origins in sites.values():
        pages = [batches[origin].documents[0] for origin in origins]
        counts = Counter(text for page in pages for text in _texts(page))
        least = max(_LEAST_PAGES, _LEAST_SHARE * len(pages))
        repeats = {text for text, count in counts.items() if count >= least}
        titles = Counter(page.title for page in pages)
        for origin, page in zip(origins, pages, strict=True):
            trimmed[origin] = [_trimmed(page, repeats, titles[page.title] >= least)]
    return [
        document for origin, batch in batches.items() for document in trimmed.get(origin, batch.documents)
    ]


def _texts(page: Document) -> set[str]:
    return {text for each in page.sections for text in (each.heading, *(block.text for block in each.blocks))}


def _trimmed(page: Document, repeats: Set[str], has_site_title: bool) -> Document:
    sections = [Section(each.heading, _own_blocks(each.blocks, repeats)) for each in page.sections]
    sections = [each for each in sections if each.blocks or (each.heading and each.heading not in repeats)]
    heading = next((each.heading for each in sections if each.heading and each.heading not in repeats), "")
    if not (has_site_title and heading):
        return replace(page, sections=tuple(sections))
    renamed = (replace(each, heading="") if each.heading == heading else each for each in sections)
    return replace(page, title=heading, sections=tuple(renamed))


def _own_blocks(blocks: Sequence[Block], repeats: Set[str]) -> tuple[Block, ...]:
    """Drop the repeats, but not those amid the page's own text, since pages of one form share lines too."""
    own = [n for n, block in enumerate(blocks) if block.text not in repeats and block.role is not Role.LINK]

    def stays(place: int, block: Block) -> bool:
        if block.text not in repeats:
            return True
        if not own or block.role is Role.LINK:
            return False
        leads_in = block.text.endswith(":") and place + 1 == own[0]
        return leads_in or own[0] < place < own[-1] or block.role in (Role.ROW, Role.STEP)

    return tuple(block for place, block in enumerate(blocks) if stays(place, block))
