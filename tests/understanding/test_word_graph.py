from hypothesis import given
from hypothesis import strategies as st

from voiceapp.asr.recognizer import Hypothesis
from voiceapp.understanding.word_graph import word_graph


def sentences(graph, node=0):
    if node == len(graph) - 1:
        return {()}
    return {(*edge.words, *rest) for edge in graph[node] for rest in sentences(graph, edge.target)}


def test_a_path_may_join_parts_of_two_hypotheses():
    nbest = [
        Hypothesis("what do i have on john candy", 0.6),
        Hypothesis("what do you have on john kennedy", 0.4),
    ]
    assert ("what", "do", "you", "have", "on", "john", "candy") in sentences(word_graph(nbest))


@given(st.lists(st.lists(st.sampled_from("abc"), min_size=1, max_size=5), min_size=1, max_size=4))
def test_every_hypothesis_is_a_path_and_edges_lead_forward(lines):
    graph = word_graph([Hypothesis(" ".join(line), 0.2) for line in lines])
    assert sentences(graph) >= set(map(tuple, lines))
    assert all(edge.target > node for node, edges in enumerate(graph) for edge in edges)
