"""Write a grammar for another recogniser. What a format cannot express is refused, or logged as a warning."""

import logging
import re
from dataclasses import replace
from typing import Literal

from voiceapp.grammar.errors import GrammarError
from voiceapp.grammar.formats.bnf_writer import write_abnf, write_jsgf
from voiceapp.grammar.formats.grxml_writer import write_grxml
from voiceapp.grammar.formats.gsl_writer import write_gsl
from voiceapp.grammar.formats.transforms import inner_recursion, parts, renamed
from voiceapp.grammar.rules import RuleSet, Tag

log = logging.getLogger(__name__)

RuleFormat = Literal["abnf", "grxml", "jsgf", "gsl"]


def write_grammar(rules: RuleSet, format: RuleFormat) -> str:
    """Write `rules` in `format`. They must not refer to other grammars: see `voiceapp.export.bundle`."""
    rules = replace(renamed(rules), language=rules.language or "en-US")
    if not re.fullmatch(r"[\w-]+", str(rules.language)):
        raise GrammarError(f"{rules.language!r} is not a language code; declare one such as en-US")
    losses: list[str] = []
    if any(_is_script(part) for rule in rules.rules.values() for part in parts(rule.expansion)):
        losses.append("some tags look like scripts, but they are written as literal values")
    if format in ("jsgf", "gsl") and (name := inner_recursion(rules)):
        losses.append(f"the rule {name} recurs before its end, which many recognisers refuse")
    match format:
        case "abnf":
            text = write_abnf(rules)
        case "grxml":
            text = write_grxml(rules)
        case "jsgf":
            text = write_jsgf(rules, losses.append)
        case "gsl":
            text = write_gsl(rules, losses.append)
        case _:
            raise GrammarError(f"Rules cannot be written as {format}; choose abnf, grxml, jsgf or gsl")
    for loss in dict.fromkeys(losses):
        log.warning("In %s, %s.", format, loss)
    return text


def _is_script(part: object) -> bool:
    return isinstance(part, Tag) and "=" in part.text
