"""A header of two rows is read alike in every format, though no cell is merged or marked."""

import docx
import pytest
from reportlab.platypus import Table

from tests.documents.readers.pdfs import GRID, flowed
from tests.documents.writers import read, said, saved
from voiceapp.documents.readers.headers import two_row_labels


def as_word(rows):
    document = docx.Document()
    for row, texts in zip(document.add_table(len(rows), len(rows[0])).rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return saved(document.save)


WRITERS = [
    (".csv", lambda rows: "\n".join(map(",".join, rows))),
    (".html", lambda rows: "<table>" + "".join("<tr><td>" + "<td>".join(row) for row in rows)),
    (".md", lambda rows: "\n".join(f"|{'|'.join(row)}|" for row in [rows[0], "-" * len(rows[0]), *rows[1:]])),
    (".docx", as_word),
    (".pdf", lambda rows: flowed(Table(rows, 70, style=[GRID]))),
    (".pdf", lambda rows: flowed(Table(rows, 70))),
]


def grid(table):
    return [row.split("|") for row in table.split(";")]


@pytest.mark.parametrize(("suffix", "write"), WRITERS)
@pytest.mark.parametrize(
    ("table", "first"),
    [
        ("Pass|Price|;|Adult|Child;Day|$5|$3;Week|$9|$7", "Pass: Day, Price Adult: $5, Price Child: $3."),
        (
            "Room|Size|Fee;|(sq ft)|(daily);Hall|90|$8;Den|9|$2",
            "Room: Hall, Size (sq ft): 90, Fee (daily): $8.",
        ),
        (
            "|Swim||Gym|;Pass|Adult|Child|Adult|Child;Day|$5|$3|$6|$4;Week|$9|$7|$8|$6",
            "Pass: Day, Swim Adult: $5, Swim Child: $3, Gym Adult: $6, Gym Child: $4.",
        ),
    ],
)
def test_both_rows_label_each_value(suffix, write, table, first):
    assert said(read(suffix, write(grid(table)))[0])[0] == first


@pytest.mark.parametrize(
    "table",
    [
        "Item|Fee;Parking|Varies;Locker|$4",
        "|Adult|Child;Swim|Varies|Ask us;Gym|$5|$3",
        "Item|Adult|Child;|Summer|;Gym|$5|$3",
        "Fees|Fees|Fees;|Adult|Child;Gym|$5|$3",
        "Branch|Day|Hours;|Monday|Closed;Hilltop|Friday|9 to 5",
        "|Swim|||Gym;Pass|Adult|Child|Adult|Child;Day|$5|$3|$6|$4",
    ],
)
def test_data_titles_and_groups_of_unclear_width_are_not_made_labels(table):
    assert two_row_labels(grid(table)) == []
