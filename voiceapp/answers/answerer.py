"""Turn each hit into the words to read, starting from the sentence that answers."""

from dataclasses import replace
from itertools import chain, islice

from voiceapp.answers.answer import Answer, Answers
from voiceapp.answers.names import telling_terms
from voiceapp.index.index import Index
from voiceapp.search.findings import Findings, Hit
from voiceapp.search.passages import best_first, excerpt, sentence_scores
from voiceapp.search.query import Query
from voiceapp.search.reranker import Reranker

_MOST_SENTENCES = 60
_NAMED_HITS = 6
_JUDGED_SENTENCES = 4
_SENTENCE_WEIGHT = 8.0
_SAME_QUESTION = 0.6  # The cosine above which a title asks what the caller asks.


class Answerer:
    def __init__(self, index: Index, reranker: Reranker) -> None:
        self._index = index
        self._reranker = reranker

    def answers(self, findings: Findings) -> Answers:
        ranked = tuple(self.answer(hit, named=place < _NAMED_HITS) for place, hit in enumerate(findings.hits))
        return Answers(findings.query.question, tuple(findings.query.terms), ranked, findings.subtopics)

    def answer(self, hit: Hit, named: bool = False) -> Answer:
        texts, passage = self._index.texts, hit.passage
        document, own = int(texts.documents[passage]), texts.sentences_of(passage)
        others = texts.passages_of(document)
        rest = chain.from_iterable(
            map(texts.sentences_of, chain(range(passage + 1, others.stop), range(others.start, passage)))
        )
        order = self._sentence_order(hit.query, hit) if hit.query else list(range(len(own)))
        answer = Answer(
            texts.ids[document],
            texts.titles[document],
            texts.headings[passage],
            (*own, *islice(rest, _MOST_SENTENCES)),
            order[0],
            excerpt(own, order),
            probability=hit.probability,
            relevance=hit.relevance,
        )
        if hit.query and named:
            return replace(answer, terms=telling_terms(hit.query, self._index, passage, own[order[0]]))
        return answer

    def _sentence_order(self, query: Query, hit: Hit) -> list[int]:
        """The numbers of a passage's sentences, the one that answers first."""
        index, passage = self._index, hit.passage
        title, sentences = index.title_of(passage), index.texts.sentences_of(passage)
        same_question = "?" in title and index.vectors.titles[passage] @ query.vector > _SAME_QUESTION
        if same_question or query.asks_only_about(title):
            return list(range(len(sentences)))  # The author's own opening is the answer.
        scores = _SENTENCE_WEIGHT * sentence_scores(query, index, passage)
        order = best_first(scores)
        if hit.leads and len(order) > 1 and not query.earlier:
            count = min(_JUDGED_SENTENCES, self._reranker.most_passages - 1)
            order[:count] = sorted(
                order[:count],
                key=lambda number: -scores[number] - self._reranker.logit(query, passage, sentences[number]),
            )
        return order
