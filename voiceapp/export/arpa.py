"""Write a bigram grammar as a back-off language model in the ARPA format."""

import math

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.network import END, START
from voiceapp.lm.bigram import FIRST_WORD, Bigram, transition

BACK_OFF = 0.1  # The share of each word's followers that is drawn from the unigrams.

_NEVER = -99  # The format's logarithm of zero.


def write_arpa(bigram: Bigram) -> str:
    """Write the bigram mixed with its unigrams, so that every history sums to one under `BACK_OFF`."""
    keys, probabilities = bigram.transitions.tolist(), bigram.probabilities.tolist()
    pairs = {divmod(key, transition(1, 0)): each for key, each in zip(keys, probabilities, strict=True)}
    if not pairs:
        raise GrammarError("The bigram grammar has no words; index documents that hold some text")
    # Every word may start a phrase, in proportion to how often it is used.
    starts = {target: each for (source, target), each in pairs.items() if source == START}
    ending = sum(each * pairs.get((node, END), 0.0) for node, each in starts.items())
    unigrams = {node: each / (1 + ending) for node, each in {END: ending, **starts}.items()}
    words = {START: "<s>", END: "</s>"} | {node: bigram.lexicon[node - FIRST_WORD] for node in starts}

    back_off = f"\t{_log(BACK_OFF)}"
    lines = ["\\data\\", f"ngram 1={len(words)}", f"ngram 2={len(pairs)}", "", "\\1-grams:"]
    lines.append(f"{_NEVER}\t<s>{back_off}")
    lines += [f"{_log(each)}\t{words[node]}{back_off * (node != END)}" for node, each in unigrams.items()]
    lines += ["", "\\2-grams:"]
    for (source, target), each in pairs.items():
        mixed = (1 - BACK_OFF) * each + BACK_OFF * unigrams[target]
        lines.append(f"{_log(mixed)}\t{words[source]} {words[target]}")
    return "\n".join([*lines, "", "\\end\\", ""])


def _log(probability: float) -> str:
    return f"{math.log10(probability):.6f}"
