"""Tell the operator which words of a collection an engine cannot recognise."""

import logging

from voiceapp.asr.recognizer import AsrEngine
from voiceapp.index import lexical
from voiceapp.index.index import Index

log = logging.getLogger(__name__)

_LISTED = 50


def report_unknown_words(index: Index, recognizer: AsrEngine) -> None:
    vocabulary = index.grammars.vocabulary()
    unknown = recognizer.unknown_words(word for word in vocabulary.lexicon.numbering() if word.isalpha())
    commonest = sorted(unknown, key=lambda word: (-(vocabulary.probability(word) or 0), word))[:_LISTED]
    if commonest:
        log.warning(
            "The speech model lacks %d words of the documents, so callers must use others: %s%s",
            len(unknown),
            ", ".join(_with_document(word, index) for word in commonest),
            ", and more" if len(unknown) > _LISTED else "",
        )


def _with_document(word: str, index: Index) -> str:
    scores = index.stems.scores(dict.fromkeys(lexical.stems(word).tolist(), 1.0), len(index))
    return f"{word} ({index.texts.ids[index.texts.documents[scores.argmax()]]})" if scores.any() else word
