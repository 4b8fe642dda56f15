import pytest

from tests.documents.writers import SUFFIXES, files, read, said
from voiceapp.errors import InputError


@pytest.mark.parametrize("suffix", [each for each in SUFFIXES if each not in (".pdf", ".txt")])
def test_what_is_too_long_for_a_word_is_left_out_with_a_warning(suffix, caplog):
    [content] = files(suffix, [("Pool", [f"It opens {'x' * 3000} at nine."])])
    assert said(read(suffix, content)[0]) == ["It opens at nine."]
    assert f"a{suffix} has more than 2,000 characters without a space" in caplog.text


def test_a_file_of_one_endless_word_is_refused():
    with pytest.raises(InputError, match="without a space"):
        read(".txt", "x" * 100_000)
