import pytest

from voiceapp.documents.tables import read_table
from voiceapp.errors import InputError

COLUMNS = [["text", "utterance"], ["route"]]
ROWS = [{"text": "my bill, again", "route": "billing"}, {"text": "a café sign", "route": "roads"}]
PLAIN = 'text,route\n"my bill, again",billing\na café sign,roads\n'


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.encode("cp1252"),
        "text;route\nmy bill, again;billing\na café sign;roads".encode(),
        "text\troute\r\nmy bill, again\tbilling\r\na café sign\troads\r\n".encode("utf-16"),
        "sep=:\ntext:route\nmy bill, again:billing\na café sign:roads\n".encode(),
        f"Calls by route, May\n,\n\n{PLAIN},\n\n".encode(),
        "No; ROUTE ;Utterance;\n1;billing;my bill, again;\n;;;\n2; roads ;a café sign ;\n".encode(),
        'text, route\n"my bill, again" , "billing" \ntext,route\na café sign,roads\n'.encode(),
    ],
    ids=["plain", "mark", "code page", "semicolons", "utf-16", "sep", "title", "other header", "joined"],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    (path := tmp_path / "table.csv").write_bytes(content)
    assert list(read_table(path, COLUMNS).values()) == ROWS


def test_a_quoted_cell_keeps_its_lines_and_quotes(tmp_path):
    (path := tmp_path / "table.csv").write_text('text,route\n"say ""hi""\ntwice",greeting\nshort\n')
    assert list(read_table(path, COLUMNS).values()) == [
        {"text": 'say "hi"\ntwice', "route": "greeting"},
        {"text": "short", "route": ""},
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        (",,\n\n", "it is empty"),
        ("text,department\nmy bill,billing\n", "no column 'route'"),
        ("my bill,billing\n", "no column 'text' or 'route'"),
        ("text,route\nmy bill,billing\num, my bill,billing\n", "line 3 has more cells than the header"),
        ('Title\ntext,route\n"my bill,billing\na sign,roads\n', "line 3 cannot be read"),
    ],
)
def test_a_table_that_cannot_be_read_names_the_cause(tmp_path, content, cause):
    (path := tmp_path / "table.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        read_table(path, COLUMNS)
