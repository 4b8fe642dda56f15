"""Limits on the size of a source. Each is far above what people bring, and is checked early."""

from voiceapp.errors import InputError

FILE_BYTES = 256 * 2**20
EXPANDED_BYTES = 512 * 2**20  # Of one Office or OpenDocument file, unzipped.
PART_BYTES = 128 * 2**20  # Of a part that is held whole. Excel's sheets are streamed.
XML_MARKUP = 5_000_000  # Tags and attributes, which are what takes memory.
RTF_MARKUP = 5_000_000
OFFICE_CHARACTERS = 100_000_000  # With every repeated and merged cell written out.
REPEATED_CELLS = 500_000  # Copies that merging or repeating makes in one sheet.
SLIDES = 5_000
TEXT_TABLE_CELLS = 500_000
TEXT_TABLE_COLUMNS = 1_000
ARCHIVE_MEMBERS = 20_000
NESTING = 200
WORD_CHARACTERS = 2_000
PDF_PAGES = 10_000
PDF_PAGE_CHARACTERS = 200_000
SCANNED_PAGES = 500
SCANNED_PAGE_S = 120.0
CONVERSION_S = 120.0
PROGRAM_BYTES = 2 * 2**30  # The memory of Tesseract or LibreOffice.
TABLE_CELLS = 10_000_000
PAGE_CELLS = 1_000_000  # Of one table in HTML, with merged cells counted in each place.
EPUB_CHAPTERS = 5_000
EPUB_TEXT_BYTES = 32 * 2**20
DOWNLOAD_BYTES = 64 * 2**20
DOWNLOAD_S = 30.0
SITE_S = 900.0
SITE_PAGES = 10_000
SITEMAP_DEPTH = 3
SITEMAP_GAP_S = 0.08  # Between requests. The most pages still fit in the time.
CRAWL_GAP_S = 0.25
CRAWL_SITEMAPS = 50
RETRY_S = 120.0
FEED_ITEMS = 10_000


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"it has more than {most:,} {things}; split it into smaller parts")


def check_size(size_bytes: int, most_bytes: int, verb: str = "is") -> None:
    if size_bytes > most_bytes:
        raise InputError(f"it {verb} over {most_bytes >> 20} MB; split it into smaller parts")


def check_nesting(depth: int) -> None:
    if depth > NESTING:
        raise InputError(f"it is nested more than {NESTING} levels deep; save it in a flatter form")
