"""The words for one number, in each of the ways that a number can be said."""

from voiceapp.text.numbers import digit_by_digit, in_words

# A whole number or a decimal, with or without thousands commas, that does not start inside another.
NUMBER = (
    r"(?<![0-9])(?:[0-9]{1,3}(?:,[0-9]{3}){1,4}(?![0-9])|[0-9]{1,15}(?![0-9]))(?:\.[0-9]{1,15}(?![0-9]))?"
)
YEAR = r"(?:1[0-9]|20)[0-9]{2}"
START = r"(?<![\w$£€¥₹])(?<![0-9][.,:/–~-])"  # Not inside a word, a price or a longer number.
END = r"(?![0-9]|[.,][0-9])"
# What follows a number that counts, though it may look like a year, a code or a phone number.
COUNTED = (
    r" (?:(?:second|minute|hour|day|night|week|month|year|time|mile|meter|metre|acre|pound|dollar|euro|point"
    r"|word|page|character|item|unit|seat|space|home|household|resident|student|soldier|member|customer|guest"
    r"|employee|adult|visit|ticket|vehicle|calorie|gallon|case|death|cent|other)s|(?:business|working) days"
    r"|people|children|men|women|copies|feet|inches|percent|square|sq|km|kg|mg|ml|lbs?|ft|[MG]B)\b"
)

_PARTS = {2: ("half", "halves"), 4: ("quarter", "quarters")}
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


def cardinal(number: int) -> str:
    return in_words(number, "cardinal")


def ordinal(number: int) -> str:
    return in_words(number, "ordinal")


def year(number: int) -> str:
    return in_words(number, "year").replace("oh-", "oh ")


def digits(written: str) -> str:
    return digit_by_digit(written)


def quantity(written: str) -> str:
    """Read a `NUMBER` as an amount: "1,250.5" is "one thousand two hundred and fifty point five"."""
    whole, _, decimals = written.replace(",", "").partition(".")
    return cardinal(int(whole)) + (f" point {digits(decimals)}" if decimals else "")


def label(written: str) -> str:
    """Read digits that name rather than count, as for a house or a flight: "221" is "two twenty-one"."""
    if len(written) > 4 or written.startswith("0"):
        return digits(written)
    hundreds, rest = divmod(int(written), 100)
    if not hundreds or int(written) % 1000 == 0:
        return cardinal(int(written))
    if len(written) == 4:
        return year(int(written))
    return f"{cardinal(hundreds)} {past(rest) or 'hundred'}"


def past(number: int) -> str:
    """The two digits after an hour or a hundred: nothing, "oh five" or "thirty"."""
    if number == 0:
        return ""
    return f"oh {cardinal(number)}" if number < 10 else cardinal(number)


def fraction(numerator: int, denominator: int) -> str:
    one, many = _PARTS.get(denominator) or (ordinal(denominator), f"{ordinal(denominator)}s")
    return f"{cardinal(numerator)} {one if numerator == 1 else many}"


def roman(written: str) -> int:
    values = [_ROMAN[letter] for letter in written]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def letters(written: str) -> str:
    """Spell out. Voices take a lone "A" for the article, so it is written as it sounds."""
    return " ".join("eigh" if letter == "A" else letter for letter in written.upper() if letter.isalpha())
