"""Generate a collection's grammars (Telstra [0050]-[0084])."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from voiceapp.index.extraction import Extraction
from voiceapp.index.index import SENTENCE_END, Bigrams
from voiceapp.index.supplements import Supplements
from voiceapp.lm.bigram import Bigram, count_bigrams
from voiceapp.lm.lexicon import Lexicon
from voiceapp.lm.transcripts import learn_carriers
from voiceapp.storage.tables import Ragged, Strings
from voiceapp.text.wordlist import WordList
from voiceapp.text.words import words


def generate(
    passages: Sequence[tuple[str, Sequence[str]]], extraction: Extraction, supplements: Supplements
) -> Bigrams:
    """Estimate the topic bigram, and store each passage's words for its subgrammar.

    Each passage is given as its title and its sentences.
    """
    # Questions echo a passage's verbs too, so its own grammar is over whole sentences. "" ends each.
    running = [
        [word for each in (title, *sentences) for word in (*words(each), "")] for title, sentences in passages
    ]
    listed = WordList(supplements.entries).phrases
    counts = Counter(chain(*running, *listed, *(each.words for each in supplements.transcripts)))
    del counts[""]
    lexicon = Lexicon.of(counts)
    numbering = lexicon.numbering()
    frequencies = np.array([counts[word] for word in numbering], np.float32)

    # Telstra [0049]: a term weighs as much as its words together, in each passage that has it.
    uses = Counter(chain.from_iterable(extraction.index_terms))
    weights = {term: sum(extraction.importance.get(word, 1.0) for word in term.split()) for term in uses}
    # Telstra [0052]: what callers really say outweighs any term.
    heaviest = max(weights.values(), default=1.0)
    phrases = chain(
        ((term.split(), weight * uses[term]) for term, weight in weights.items()),
        ((phrase, heaviest) for phrase in listed),
        ((each.words, max(heaviest * each.recency, 1e-3)) for each in supplements.transcripts),
    )
    topic = Bigram.estimate(count_bigrams(phrases, numbering), lexicon)

    topical = {word for term in uses for word in term.split()[-1:]} | {
        w for title, _ in passages for w in words(title)
    }
    return Bigrams(
        lexicon.array,
        frequencies / frequencies.sum(),
        topic.transitions,
        topic.probabilities,
        Ragged.of([[numbering.get(word, SENTENCE_END) for word in each] for each in running], np.int32),
        Strings.of(sorted(learn_carriers(supplements.transcripts, topical.__contains__))),
    )
