"""A PDF's tables are read row by row, with their labels."""

import pytest
from reportlab.platypus import Table

from tests.documents.readers.pdfs import (
    FEE_ROWS,
    FEES,
    GRID,
    HOURS,
    flowed,
    heard,
)


@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
@pytest.mark.parametrize("rules", [[GRID], [("LINEBELOW", *GRID[1:])], [("INNERGRID", *GRID[1:])], []])
def test_a_row_whose_cells_wrap_stays_whole(rules, align):
    table = Table(FEES, [150, 60], style=[*rules, ("VALIGN", (0, 0), (-1, -1), align)])
    assert heard(flowed("We sell copies.", table, "Pay at the desk.")) == [
        "We sell copies.",
        *FEE_ROWS,
        "Pay at the desk.",
    ]


@pytest.mark.parametrize(
    "rules", [[], [("BOX", *GRID[1:]), ("LINEBELOW", *GRID[1:]), ("GRID", (0, 0), (-1, 0), 0.5, "black")]]
)
def test_a_cell_that_fills_its_column_stays_apart_from_the_next(rules):
    rows = [["Document", "Fee"], ["Certified copy for the United\nStates", "$18"], ["Search", "$4"]]
    style = [
        *rules,
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), 0),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 0),
    ]
    assert heard(flowed(Table(rows, [139, 60], style=style))) == [
        "Document: Certified copy for the United States, Fee: $18.",
        "Document: Search, Fee: $4.",
    ]


def test_a_cell_that_has_no_clear_row_is_reported(caplog):
    heard(flowed(Table([["Item", "Fee"], ["Locker", "$4"], ["Towel", ""], ["Cap", "$2"]], [100, 60])))
    assert 'a.pdf has a table whose rows are unclear, at "Item: Towel"' in caplog.text


def test_a_merged_cell_belongs_to_each_of_its_rows():
    assert heard(flowed(Table(HOURS, style=[GRID, ("SPAN", (0, 1), (0, 2))]))) == [
        "Branch: Hilltop, Day: Monday, Hours: 9 to 5.",
        "Branch: Hilltop, Day: Saturday, Hours: 10 to 1.",
    ]


def test_a_header_of_two_rows_and_an_empty_cell():
    rows = [["Pass", "Price", ""], ["", "Adult", "Child"], ["Night", "", "$2"]]
    style = [GRID, ("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (2, 0))]
    assert heard(flowed(Table(rows, style=style))) == ["Pass: Night, Price Child: $2."]


@pytest.mark.parametrize("repeated", [0, 1])
@pytest.mark.parametrize("rules", [[GRID], [], [("BOX", *GRID[1:]), ("LINEAFTER", *GRID[1:])]])
def test_labels_last_over_the_end_of_a_page(rules, repeated):
    rows = [[f"Locker {n}", f"${n + 5}"] for n in range(50)]
    table = Table([["Item", "Fee"], *rows], [100, 60], style=rules, repeatRows=repeated)
    assert heard(flowed(table)) == [f"Item: {item}, Fee: {fee}." for item, fee in rows]
