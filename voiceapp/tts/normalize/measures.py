"""Read out amounts with a unit."""

from voiceapp.tts.normalize.numerals import NUMBER, quantity
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of, follows, precedes

# The plural adds an s, to the word marked with * if there is one.
UNITS = {
    "″": "inch",
    "′": "foot",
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
    "ft2": "square foot",
    "sqft": "square foot",
    "cm2": "square centimeter",
    "ft3": "cubic foot",
    "cm3": "cubic centimeter",
    "yds": "yard",
    "ha": "hectare",
    "m3": "cubic meter",
    "cu ft": "cubic foot",
    "ml": "milliliter",
    "mL": "milliliter",
    "L": "liter",
    "dL": "deciliter",
    "qt": "quart",
    "mcg": "microgram",
    "μg": "microgram",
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
    "wk": "week",
    "wks": "week",
    "mo": "month",
    "mos": "month",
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
    "mAh": "milliamp hour",
    "psi": "pound* per square inch",
    "mpg": "mile* per gallon",
    "rpm": "revolution* per minute",
    "ppm": "part* per million",
    "pts": "point",
    "pcs": "piece",
    "kcal": "kilocalorie",
    "Gbps": "gigabit* per second",
    "kbps": "kilobit* per second",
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
_IRREGULAR = {"foot": "feet", "penny": "pence", "inch": "inches"}
_SIDES = {"L": "long", "W": "wide", "H": "high", "D": "deep"}
_UNCHANGING = ("hertz", "percent", "horsepower")

UNIT = any_of(UNITS)
_SCALE = "(?:thousand|million|billion|trillion)"
_AMOUNTS = rf"(?:(?P<low>{NUMBER}) to )?(?P<amount>{NUMBER})"


def plural(unit: str) -> str:
    if "*" in unit:
        return unit.replace("*", "s")
    for one, many in _IRREGULAR.items():
        if unit.endswith(one):
            return unit.removesuffix(one) + many
    return unit if unit.endswith(_UNCHANGING) else f"{unit}s"


def _measure(match: RegexMatch) -> str:
    unit = UNITS[match["unit"]]
    is_adjective = match["gap"] == "-" or (
        follows(match, r"\b[Aa]n? ") and precedes(match, " (?!by |per )[a-z]")
    )
    is_one = (match["amount"] == "1" and not match["scale"]) or (is_adjective and unit != "penny")
    low = f"{quantity(match['low'])} to " if match["low"] else ""
    amount = quantity(match["amount"]) + (match["scale"] or "")
    return f"{low}{amount} {unit.replace('*', '') if is_one else plural(unit)}"


def _prime(match: RegexMatch) -> str:
    """Take a quotation mark after a digit for feet or inches, unless it closes a quotation."""
    mark = match[0][0]
    if follows(match, rf"(?<![\w.,!?'\"]){mark}[^{mark}]*"):
        return match[0]
    return "′" if match[0] == "'" else "″"


# These bring each unit to the one form that `UNITS` has.
NOTATION = [
    Rewrite(
        r"(?<![\w.,])(?<![0-9] )[1-9][0-9]{0,2}(?: 000){1,3}\b(?![ -][0-9])",
        lambda match: match[0].replace(" ", ","),
    ),
    Rewrite(r"\b([0-9]{1,2})'[ -]?([0-9]{1,2})(?:\"|''|(?![\w'\"]))", r"\1 foot \2"),
    Rewrite(r"(?<=[0-9])(?:\"|''|')(?![0-9]|[a-wyz])", _prime),
    Rewrite(
        r"(?<=[0-9])(?:in\b|[ -]in\.(?= [a-z(]|,)| in(?= [x×] | (?:wide|long|tall|high|deep|thick)\b))"
        r"(?:\.(?= [a-z]))?",
        "″",
    ),
    Rewrite(r"([x×] ?[0-9.]{1,6}) in(?=[.,;)]|$)", r"\1″"),
    Rewrite(r"(?<=[″′]) ?([LWHD])\b", lambda match: f" {_SIDES[match[1]]}"),
    Rewrite(r"\b(sq|cu|fl)\. ?(?=(?:ft|mi|m|km|oz)\b)", r"\1 "),
    Rewrite(r"(?<![\w.])([0-9]{2,3}\.[0-9] ?|[0-9]{2,3} (?=[CF](?:[.,)]| or | and |$)))([CF])\b", r"\1°\2"),
    Rewrite(r"(?<![\w.-])((?:1\.5|[369]|12|24|48|1[12]0|2[234]0)) ?V\b", r"\1 volt"),
    Rewrite(r"(?<![\w.-])([0-9]{1,3}[05])W\b(?! [A-Z0-9])", r"\1 watt"),
    Rewrite(r"\b([0-9]{1,2})h ?([0-9]{1,2}) ?m(?:in)?\b", r"\1 h \2 min"),
]

RULES = [
    # Without a space, "221L" is more likely a code, and "1080p" is no price.
    Rewrite(
        rf"(?<![\w.]){_AMOUNTS}(?P<scale> {_SCALE})?(?P<gap>[ -]?)(?!(?<=[0-9]{{3}})[Lp]|(?<= )p\b)"
        rf"(?P<unit>{UNIT})(?!(?<=\w)\w)(?:\.(?= [a-z]))?",
        _measure,
    ),
    Rewrite(rf"(?<![\w.])({NUMBER})k\b", r"\1 thousand"),
]
