from datetime import date, datetime, time

import docx
import openpyxl
import pytest

from tests.documents.writers import HOURS_ROW, as_csv, as_docx, as_xlsx, read, said, saved, section
from voiceapp.documents import limits
from voiceapp.errors import InputError

TABLES = [(".csv", as_csv), (".csv", lambda rows: as_csv(rows, ";")), (".xlsx", as_xlsx)]
HOURS = (section("Hours", (HOURS_ROW,)),)


def test_a_word_file_keeps_headings_tables_and_properties():
    word = docx.Document()
    word.core_properties.created, word.core_properties.category = datetime(2024, 3, 5), "Sport"
    word.sections[0].header.add_paragraph("Town handbook")
    word.add_heading("Pool", 0)
    word.add_paragraph().add_run("A hidden note.").font.hidden = True
    word.add_heading("Hours", 1)
    table = word.add_table(2, 2)
    for at, text in enumerate(["Day", "Opens", "Monday", "9 am"]):
        table.cell(*divmod(at, 2)).text = text
    [document] = read(".docx", saved(word.save))
    assert (document.title, document.sections) == ("Pool", HOURS)
    assert (document.date, document.category) == (date(2024, 3, 5), ("Sport",))


def test_rtf_keeps_headings_tables_and_its_code_page():
    [document] = read(
        ".rtf",
        r"{\rtf1\ansi\ansicpg1252{\info{\creatim\yr2024\mo3\dy5}}Caf\'e9\par\pard\outlinelevel1 Hours\par"
        r"\pard\trowd Day\cell Opens\cell\row\trowd Monday\cell 9 am\cell\row}",
    )
    assert (document.title, document.sections, document.date) == ("Café", HOURS, date(2024, 3, 5))


@pytest.mark.parametrize(("suffix", "save"), TABLES)
def test_a_question_and_its_answer_are_a_document(suffix, save, caplog):
    header = ["ID", " QUESTION", "Answer:", "Category", "Date"]
    rows = [
        ["Our FAQ"],
        [],
        header,
        [7, "Is it warm?", "Yes, very.", "Pool", date(2024, 3, 5)],
        [],
        [8, "Why?"],
    ]
    [document] = read(suffix, save(rows))
    assert (document.id, document.title, said(document)) == ("7", "Is it warm?", ["Yes, very."])
    assert (document.category, document.date) == (("Pool",), date(2024, 3, 5))
    assert "row 6: it has no answer" in caplog.text


@pytest.mark.parametrize(("suffix", "save"), TABLES)
def test_any_other_table_is_read_with_its_labels(suffix, save):
    [document] = read(suffix, save([["Hours"], ["Day", "Opens"], [], ["Monday", "9 am"]]))
    assert (document.title, said(document)) == ("Hours", ["Day: Monday, Opens: 9 am."])


def test_questions_need_no_header():
    assert [document.title for document in read(".csv", "Warm?,Yes\nDeep?,No")] == ["Warm?", "Deep?"]


def test_cells_are_said_as_they_are_shown():
    book = openpyxl.Workbook()
    book.active.append(["Fee", "Off", "Zip", "Opens"])
    book.active.append([4.5, 0.15, 2134, time(9, 30)])
    for cell, form in zip(book.active[2], ['"$"0.00', "0%", "00000"], strict=False):
        cell.number_format = form
    assert said(read(".xlsx", saved(book.save))[0]) == ["Fee: $4.50, Off: 15%, Zip: 02134, Opens: 09:30."]


@pytest.mark.parametrize("suffix", [".docx", ".xlsx"])
def test_encrypted_and_swollen_archives_are_refused(suffix, monkeypatch):
    with pytest.raises(InputError, match="encrypted"):
        read(suffix, b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 2**20)
    with pytest.raises(InputError, match="expands to over 1 MB"):
        read(suffix, as_docx("Pool", ["a" * 2**20]))


def test_a_header_of_two_rows_labels_cells_without_their_markup_or_errors():
    text = "Place,,Fee\nTown,Hall,adult\n<b>Ashby</b>,East,4.5E+00\nBly,#N/A,3"
    assert said(read(".csv", text)[0]) == [
        "Place Town: Ashby, Place Hall: East, Fee adult: 4.5.",
        "Place Town: Bly, Fee adult: 3.",
    ]


def test_a_header_alone_is_no_document():
    assert read(".csv", "Question,Answer") == []
