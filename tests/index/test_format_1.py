"""An index from before documents kept their shape, whose sources are gone."""

from pathlib import Path
from zipfile import ZipFile

from voiceapp import Service

ARCHIVE = Path(__file__).parents[1] / "compatibility" / "5bee234.zip"


def test_it_holds_a_whole_call_and_is_left_as_it_was(tmp_path):
    def files():
        return {path: path.read_bytes() for path in (tmp_path / "index").rglob("*") if path.is_file()}

    with ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    before, conversation = files(), Service(tmp_path / "index").conversation()
    answer = conversation.ask("How much is a mooring permit?")
    assert "$90 a year" in answer.say
    assert answer.quotes and all(quote in answer.results[0].passage for quote in answer.quotes)
    assert conversation.ask("how much was that again?").say == "$90."
    assert "Proof of address" in conversation.ask("What do I bring?").say
    assert files() == before
