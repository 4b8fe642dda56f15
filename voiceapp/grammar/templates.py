"""Fill a tag such as `{Route $number}` with the values of rules. It is text, and is never run."""

import re
from collections import Counter
from collections.abc import Callable

from voiceapp.grammar.errors import GrammarError

MAX_VALUE_LENGTH = 100_000  # Templates inside templates can double a value at each level.

_NAME = re.compile(r"\$(\$?)([^\W\d]\w*)")


def fill(template: str, values_of: Callable[[str], list[str]]) -> str:
    """Replace each `$name` in a tag with the value of that rule.

    A name used once stands for all its matches; used again, for each in turn. `$$name` is literal.
    """
    mentions = Counter(name for escaped, name in _NAME.findall(template) if not escaped)
    used: Counter[str] = Counter()

    def value(found: re.Match[str]) -> str:
        escaped, name = found.groups()
        if escaped:
            return f"${name}"
        values = values_of(name)
        used[name] += 1
        return (
            " ".join(values)
            if mentions[name] == 1 or len(values) < 2
            else values[(used[name] - 1) % len(values)]
        )

    filled = _NAME.sub(value, template)
    if not mentions:
        return filled
    if len(filled) > MAX_VALUE_LENGTH:
        raise GrammarError(
            f"The tag {{{template}}} grows past {MAX_VALUE_LENGTH:,} characters; name fewer rules in it"
        )
    return " ".join(filled.split())
