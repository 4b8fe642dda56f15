import pytest

from voiceapp.documents.charset import read_text
from voiceapp.errors import InputError

TEXT = "The café’s “big” lunch costs £4.\nCome in.\n"


@pytest.fixture
def decode(tmp_path):
    def through_a_file(raw):
        (tmp_path / "page.txt").write_bytes(raw)
        return read_text(tmp_path / "page.txt")

    return through_a_file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_is_read_without_a_warning(decode, caplog, encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding)) == TEXT
    assert not caplog.messages


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "cp1252"),
        (TEXT, "mac_roman"),
        ("The café charges £4.", "cp850"),
        ("Библиотека открыта с понедельника по пятницу, вход свободный для всех жителей города.", "cp1251"),
    ],
)
def test_a_code_page_is_guessed_and_named(decode, caplog, text, encoding):
    assert decode(text.encode(encoding)) == text
    assert f"read as {encoding}" in caplog.text


def test_a_declared_charset_is_used_unless_the_file_is_utf8(decode):
    page = '<meta charset="iso-8859-2">Łódź'
    assert decode(page.encode("iso-8859-2")) == decode(page.encode()) == page


def test_a_stray_byte_does_not_garble_the_rest(decode):
    assert decode(TEXT.encode() + b"\xa35") == TEXT + "£5"


@pytest.mark.parametrize("raw", [bytes(range(256)), bytes(range(128)), b"\xff\xfea"])
def test_what_is_not_text_is_refused(decode, raw):
    with pytest.raises(InputError, match="UTF-8"):
        decode(raw)
