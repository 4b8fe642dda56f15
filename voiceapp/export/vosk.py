"""Write the phrase list that Vosk takes as a grammar."""

import json

from voiceapp.grammar.walk import Grammar
from voiceapp.lm.phrase_list import phrase_list


def write_vosk(grammar: Grammar) -> str:
    # Vosk's JSON parser does not decode \u escapes.
    return json.dumps(phrase_list(grammar), ensure_ascii=False, indent=0) + "\n"
