"""Put the shapes of slides in the order in which they are read, under each slide's title."""

from typing import NamedTuple

from voiceapp.documents.outline import Heading, Piece, could_be_heading, text_of
from voiceapp.documents.readers.rich_tables import Content, pieces

SPEAKER_NOTES = "the speaker's notes are not read; put on a slide whatever callers should hear"
CHARTS = "charts and embedded files are not read; put their facts in the text"
FAINT = "text in the colour of its slide is read, since a shape may lie behind it; delete any that is hidden"
_MOST_CUTS = 6


class Shape(NamedTuple):
    content: Content
    is_title: bool
    left: float
    top: float
    width: float
    height: float


def deck(slides: list[list[Shape]]) -> list[Piece]:
    """Join slides into one outline, with a section for each. The first slide's title is the document's."""
    found: list[Piece] = []
    for shapes in slides:
        titles = [each for shape in shapes if shape.is_title for each in pieces(shape.content, is_body=False)]
        others = reading_order([shape for shape in shapes if not shape.is_title])
        body = pieces([each for shape in others for each in shape.content], is_body=False)
        if not titles and len(body) > 1 and isinstance(body[0], str) and could_be_heading(body[0]):
            titles = [body.pop(0)]  # Many authors type a title in an ordinary text box.
        if titles:
            found.append(Heading(2 if found else 1, " ".join(map(text_of, titles))))
        found += body
    return found


def reading_order(shapes: list[Shape], cuts: int = 0) -> list[Shape]:
    """Order shapes by columns where a gap parts them, else from the top. Files list them back to front."""
    shapes = [shape for shape in shapes if shape.content]
    if len(shapes) < 2 or cuts == _MOST_CUTS:
        return sorted(shapes, key=lambda shape: (shape.top, shape.left))
    columns, rows = _bands(shapes, across=True), _bands(shapes, across=False)
    # Single lines side by side are a name and its value, as on a price list.
    is_list = len(columns) == 2 and len(rows) > 2 and all(len(shape.content) == 1 for shape in shapes)
    if len(columns) > 1 and not is_list:
        parts = columns
    elif is_list or len(rows) < 3:
        parts = rows
    else:
        parts = [rows[0], [shape for row in rows[1:] for shape in row]]
    return [shape for part in parts for shape in reading_order(part, cuts + 1)]


def _bands(shapes: list[Shape], across: bool) -> list[list[Shape]]:
    def extent(shape: Shape) -> tuple[float, float]:
        return (shape.left, shape.left + shape.width) if across else (shape.top, shape.top + shape.height)

    bands: list[list[Shape]] = []
    reach = float("-inf")
    for shape in sorted(shapes, key=lambda shape: extent(shape)[0]):
        start, end = extent(shape)
        if start >= reach:
            bands.append([])
        bands[-1].append(shape)
        reach = max(reach, end)
    return bands
