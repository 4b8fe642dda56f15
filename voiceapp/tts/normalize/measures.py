"""Read out prices, and amounts with a unit."""

from voiceapp.tts.normalize.numerals import NUMBER, cardinal, quantity
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of

# One, many, and the same for the hundredth part.
_DOLLAR = ("dollar", "dollars", "cent", "cents")
_POUND = ("pound", "pounds", "penny", "pence")
_EURO = ("euro", "euros", "cent", "cents")
_CURRENCIES = {
    "$": _DOLLAR,
    "US$": ("US dollar", "US dollars", "cent", "cents"),
    "A$": ("Australian dollar", "Australian dollars", "cent", "cents"),
    "C$": ("Canadian dollar", "Canadian dollars", "cent", "cents"),
    "USD": ("US dollar", "US dollars", "cent", "cents"),
    "£": _POUND,
    "GBP": _POUND,
    "€": _EURO,
    "EUR": _EURO,
    "¥": ("yen", "yen", "sen", "sen"),
    "₹": ("rupee", "rupees", "paisa", "paise"),
}
_SCALES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion", "tn": "trillion"}
_SCALE = "(?:thousand|million|billion|trillion)"

# The plural adds an s, to the word marked with * if there is one.
_UNITS = {
    "mm": "millimeter",
    "cm": "centimeter",
    "m": "meter",
    "km": "kilometer",
    "nm": "nanometer",
    "μm": "micrometer",
    "ft": "foot",
    "yd": "yard",
    "mi": "mile",
    "m2": "square meter",
    "km2": "square kilometer",
    "sq m": "square meter",
    "sq km": "square kilometer",
    "sq ft": "square foot",
    "sq mi": "square mile",
    "ha": "hectare",
    "m3": "cubic meter",
    "cu ft": "cubic foot",
    "ml": "milliliter",
    "mL": "milliliter",
    "L": "liter",
    "gal": "gallon",
    "fl oz": "fluid ounce",
    "tsp": "teaspoon",
    "tbsp": "tablespoon",
    "mg": "milligram",
    "g": "gram",
    "kg": "kilogram",
    "oz": "ounce",
    "lb": "pound",
    "lbs": "pound",
    "ms": "millisecond",
    "sec": "second",
    "secs": "second",
    "min": "minute",
    "mins": "minute",
    "h": "hour",
    "hr": "hour",
    "hrs": "hour",
    "yr": "year",
    "yrs": "year",
    "mph": "mile* per hour",
    "kph": "kilometer* per hour",
    "°": "degree",
    "°C": "degree* Celsius",
    "°F": "degree* Fahrenheit",
    "° C": "degree* Celsius",
    "° F": "degree* Fahrenheit",
    "oC": "degree* Celsius",
    "oF": "degree* Fahrenheit",
    "°N": "degree* north",
    "°S": "degree* south",
    "°E": "degree* east",
    "°W": "degree* west",
    "kW": "kilowatt",
    "MW": "megawatt",
    "GW": "gigawatt",
    "kWh": "kilowatt hour",
    "hp": "horsepower",
    "kPa": "kilopascal",
    "Hz": "hertz",
    "kHz": "kilohertz",
    "MHz": "megahertz",
    "GHz": "gigahertz",
    "dB": "decibel",
    "kB": "kilobyte",
    "KB": "kilobyte",
    "MB": "megabyte",
    "GB": "gigabyte",
    "TB": "terabyte",
    "kbit": "kilobit",
    "Mbit": "megabit",
    "Gbit": "gigabit",
    "Mbps": "megabit* per second",
    "%": "percent",
    "¢": "cent",
    "p": "penny",
}
_IRREGULAR = {"foot": "feet", "penny": "pence"}
_UNCHANGING = ("hertz", "percent", "horsepower")

# What may follow a slash that means "per".
_PER = {written: _UNITS[written] for written in ("h", "hr", "min", "yr", "kg", "lb", "km", "km2", "m2", "L")}
_PER |= {"s": "second", "mo": "month", "wk": "week", "sq mi": "square mile", "kWh": "kilowatt hour"}
_PER |= {word: word for word in ("hour", "day", "night", "week", "month", "year", "person", "mile", "item")}

_CURRENCY = any_of(_CURRENCIES)
_AMOUNTS = rf"(?:(?P<low>{NUMBER}) to )?(?P<amount>{NUMBER})"


def _price(match: RegexMatch) -> str:
    one, many, one_part, many_parts = _CURRENCIES[match["currency"]]
    amount, scale = match["amount"], (match["scale"] or "").strip(" -").lower()
    low = f"{quantity(match['low'])} to " if match["low"] else ""
    if scale:
        return f"{low}{quantity(amount)} {_SCALES.get(scale, scale)} {many}"
    whole, _, decimals = amount.replace(",", "").partition(".")
    if len(decimals) not in (0, 2):
        return f"{low}{quantity(amount)} {many}"
    units, parts = int(whole), int(decimals or 0)
    said = [f"{cardinal(units)} {one if units == 1 else many}"] if units or not parts else []
    if parts:
        said.append(f"{cardinal(parts)} {one_part if parts == 1 else many_parts}")
    return low + " and ".join(said)


def _price_as_adjective(match: RegexMatch) -> str:
    return f"{match[1]} {quantity(match[3])} {_CURRENCIES[match[2]][0]}"


def _plural(unit: str) -> str:
    if "*" in unit:
        return unit.replace("*", "s")
    for one, many in _IRREGULAR.items():
        if unit.endswith(one):
            return unit.removesuffix(one) + many
    return unit if unit.endswith(_UNCHANGING) else f"{unit}s"


def _measure(match: RegexMatch) -> str:
    unit = _UNITS[match["unit"]]
    is_one = (match["amount"] == "1" and not match["scale"]) or match["gap"] == "-"  # "A 5-km walk."
    low = f"{quantity(match['low'])} to " if match["low"] else ""
    amount = quantity(match["amount"]) + (match["scale"] or "")
    return f"{low}{amount} {unit.replace('*', '') if is_one else _plural(unit)}"


RULES = [
    Rewrite(rf"(?<=[0-9])/({any_of(_PER)})\b", lambda match: f" per {_PER[match[1]]}"),
    Rewrite(
        rf"({NUMBER} ?{any_of(_UNITS)})/({any_of(_PER)})\b", lambda match: f"{match[1]} per {_PER[match[2]]}"
    ),
    Rewrite(rf"({NUMBER}) ?(€|EUR|USD|GBP)(?! ?[0-9]|\w)", r"\2\1"),
    # "A $5 fee" is a five dollar fee.
    Rewrite(
        rf"\b([Aa]n?) ({_CURRENCY})([0-9]{{1,3}}(?:,[0-9]{{3}})?)(?= (?!(?:to|a|per)\b|{_SCALE})[a-z])",
        _price_as_adjective,
    ),
    Rewrite(
        rf"(?P<currency>{_CURRENCY}) ?"
        rf"(?:(?P<low>{NUMBER}) to (?={NUMBER}(?:[.,;)]| {_SCALE}| per| an? | each|$)))?"
        rf"(?P<amount>{NUMBER})(?P<scale>(?i:[ -]?{_SCALE}|{any_of(_SCALES)})\b)?",
        _price,
    ),
    # Without a space, "221L" is more likely a code, and "1080p" is no price.
    Rewrite(
        rf"(?<![\w.]){_AMOUNTS}(?P<scale> {_SCALE})?(?P<gap>[ -]?)(?!(?<=[0-9]{{3}})[Lp]|(?<= )p)"
        rf"(?P<unit>{any_of(_UNITS)})(?!(?<=\w)\w)(?:\.(?= [a-z]))?",
        _measure,
    ),
    Rewrite(
        rf"\b(half|quarters?|thirds?|eighths?) ({any_of(_UNITS)})(?!\w)",
        lambda match: f"{match[1]} {_plural(_UNITS[match[2]])}",
    ),
    Rewrite(rf"(?<![\w.])({NUMBER})k\b", r"\1 thousand"),
    Rewrite(r"\b([0-9])' ?([0-9]{1,2})\"", r"\1 foot \2"),
]
