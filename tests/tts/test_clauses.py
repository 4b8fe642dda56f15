from hypothesis import given
from hypothesis import strategies as st

from voiceapp.tts.clauses import clauses
from voiceapp.tts.normalize.spoken_form import spoken_form


def test_the_first_clause_is_short_and_ends_where_a_speaker_would():
    sentence = "The airport bus leaves from the Transit Center on February 7, 2016 at noon."
    assert clauses(sentence, 3, 14) == [
        "The airport bus leaves,",
        sentence.removeprefix("The airport bus leaves "),
    ]


def test_a_date_is_not_cut_at_its_comma():
    assert len(clauses("On February 7, 2016 it proved very cold indeed.", 3, 14)) == 1


@given(st.lists(st.sampled_from(["and", "bus", "in", "town,", "42"]), min_size=1), st.integers(1, 9))
def test_no_word_is_lost(words, length):
    pieces = clauses(" ".join(words), length, length)
    assert " ".join(pieces).replace(",", "") == " ".join(words).replace(",", "")


def test_pieces_grow_so_that_each_is_ready_before_the_last_has_played():
    sentence = "In 1893, the firm won the bid to light the fair, and beat its rival by a million dollars."
    assert [len(piece.split()) for piece in clauses(sentence, 3, 14)] == [2, 9, 8]


def test_no_cut_parts_a_number_from_the_words_that_say_how_to_read_it():
    for sentence in ("You can text PARK to 55512 right now.", "Write to Salem, OR 97301 with your own name."):
        said = " ".join(map(spoken_form, clauses(sentence, 3, 14)))
        assert said.replace(",", "") == spoken_form(sentence).replace(",", "")
