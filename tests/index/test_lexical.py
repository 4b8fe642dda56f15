import pytest

from voiceapp.index import lexical

HARBOUR = (
    "The harbour was dredged in 1890, when coal barges still crowded the northern quay. Fishing families "
    "built the chapel, the rope works and two rows of cottages behind the sea wall. Storms wrecked the old "
    "pier twice, and a granite breakwater replaced it. Bicycles travel free on the island ferry. Visitors "
    "may climb the lighthouse, hire rowing boats, or watch seals from the cliff path. A market sells crab, "
    "cheese and cider beside the customs house, which now holds a museum of maps, lanterns and model ships."
)
NOTE = "Bicycles travel on the bus."


def scores(notices, question):
    """Those of the paragraph and the note, among many short notices about something else."""
    rows = [
        lexical.stems(HARBOUR),
        lexical.stems(NOTE),
        *[lexical.stems("The library closes early on Monday.")] * notices,
    ]
    return lexical.bm25(rows).scores(dict.fromkeys(lexical.stems(question).tolist(), 1.0), len(rows))[:2]


def test_many_short_passages_do_not_bury_a_paragraph_that_has_more_of_the_question():
    paragraph, note = scores(20_000, "Do bicycles travel free on the ferry?")
    assert paragraph > note


@pytest.mark.parametrize("notices", [10, 20_000])
def test_of_two_passages_that_match_alike_the_shorter_is_first(notices):
    paragraph, note = scores(notices, "Do bicycles travel?")
    assert note > paragraph > 0
