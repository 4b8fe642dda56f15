"""Read out prices, in the currencies and notations that English pages use."""

import re

from voiceapp.tts.normalize.numerals import NUMBER, cardinal, quantity
from voiceapp.tts.normalize.rule import RegexMatch, Rewrite, any_of

# The ways to write a currency, its name, and its hundredth part. An irregular plural follows a slash.
_TABLE = """
    $: dollar, cent
    US$ U$S USD: US dollar, cent
    C$ CA$ CAD$ Can$ CAN$ CDN$ CAD: Canadian dollar, cent
    A$ AU$ AUD$ AUD: Australian dollar, cent
    NZ$ NZD: New Zealand dollar, cent
    HK$ HKD: Hong Kong dollar, cent
    S$ SG$ SGD: Singapore dollar, cent
    NT$ TWD: Taiwan dollar, cent
    J$ JMD: Jamaican dollar, cent
    MX$ Mex$ MXN: Mexican peso, centavo
    R$ BRL: Brazilian real/Brazilian reais, centavo
    £ GB£ GBP: pound, penny/pence
    € EUR: euro, cent
    ¥ JP¥ JPY: yen/yen, sen/sen
    CN¥ CNY RMB: yuan/yuan, fen/fen
    ₹ Rs Rs. INR: rupee, paisa/paise
    CHF: Swiss franc, centime
    SEK: Swedish krona/Swedish kronor, öre/öre
    NOK: Norwegian krone/Norwegian kroner, øre/øre
    DKK: Danish krone/Danish kroner, øre/øre
    kr kr.: krone/kroner, øre/øre
    zł PLN: zloty, grosz/groszy
    Kč CZK: Czech crown, heller
    ZAR: rand/rand, cent
    AED: dirham, fils/fils
    KES KSh: Kenyan shilling, cent
    ₩ KRW: won/won, jeon/jeon
    ₽ RUB: ruble, kopek
    ₺: lira/lira, kurus/kurus
    ₪ ILS: shekel, agora/agorot
    ₱: Philippine peso, centavo
    ₦ NGN: naira/naira, kobo/kobo
    ฿ THB: baht/baht, satang/satang
    ₫ VND: dong/dong, xu/xu
    ₴ UAH: hryvnia, kopek
    ₵ GH₵ GHS: cedi, pesewa
    ₡: colón/colones, céntimo
    ₸: tenge/tenge, tiyn/tiyn
    ৳: taka/taka, poisha/poisha
    ₿ BTC: bitcoin, hundredth
"""


def _forms(name: str) -> tuple[str, str]:
    one, _, many = name.partition("/")
    return one, many or f"{one}s"


_CURRENCIES = {
    sign: tuple(map(_forms, names.split(", ")))
    for signs, names in (row.split(": ") for row in _TABLE.strip().splitlines())
    for sign in signs.split()
}
_SCALES = {
    "k": "thousand",
    "m": "million",
    "mm": "million",
    "b": "billion",
    "bn": "billion",
    "tn": "trillion",
}
_SCALE = "(?:thousand|million|billion|trillion)"
_TERMS = {"pp": "per person", "pw": "per week", "pcm": "per month", "p.a": "per year", "ea": "each"}

_SIGN = any_of(sign for sign in _CURRENCIES if len(sign) == 1)
CURRENCY = rf"(?:(?<![A-Za-z]){any_of(sign for sign in _CURRENCIES if len(sign) > 1)}|{_SIGN})"
_CODE = any_of(sign for sign in _CURRENCIES if sign.isalpha())
_SCALED = rf"(?i:[ -]?{_SCALE}|{any_of(_SCALES)})\b"
# 1.234,56 and 1 234,56 and 12,50. Before three digits a dot groups them only in euros: fuel costs $3.499.
_CONTINENTAL = r"[0-9]{1,3}(?:[. ]?[0-9]{3}){0,3},[0-9]{1,2}|[1-9][0-9]{0,2}(?:\.[0-9]{3}){2,3}"
_GROUPED = r"[0-9]{1,3}(?:(?: 000|'[0-9]{3}){1,3})|[0-9]{1,2}(?:,[0-9]{2}){1,3},[0-9]{3}"
_FOREIGN = rf"(?<![0-9.,])(?:{_CONTINENTAL}|{_GROUPED})(?![0-9]|,[0-9])"


def _in_english_notation(match: RegexMatch) -> str:
    whole, cents = re.split(r",(?=[0-9]{1,2}$)|$", match["amount"])[:2]
    return match[0].replace(match["amount"], re.sub("[^0-9]", "", whole) + (f".{cents}" if cents else ""))


def _price(match: RegexMatch) -> str:
    unit, part = _CURRENCIES[match["currency"]]
    amount, scale = match["amount"], (match["scale"] or "").strip(" -").lower()
    low = f"{quantity(match['low'])} to " if match["low"] else ""
    if scale:
        return f"{low}{quantity(amount)} {_SCALES.get(scale, scale)} {unit[1]}"
    whole, _, decimals = amount.replace(",", "").partition(".")
    if len(decimals) > 2 or (decimals and unit[0] == "bitcoin"):
        return f"{low}{quantity(amount)} {unit[1]}"
    units, parts = int(whole), int(decimals.ljust(2, "0"))
    said = [f"{cardinal(units)} {unit[units != 1]}"] if units or not parts else []
    if parts:
        said.append(f"{cardinal(parts)} {part[parts != 1]}")
    return low + " and ".join(said)


def _price_as_adjective(match: RegexMatch) -> str:
    return f"{match[1]} {quantity(match[3])} {_CURRENCIES[match[2]][0][0]}"


# These bring every price to one notation, with the currency straight before the amount, as in CAD1234.56.
NOTATION = [
    Rewrite(rf"\b({_CODE}) ?[$£€¥] ?([0-9])", r"\1\2"),
    Rewrite(r"\b(US|CA|AU|NZ|HK) \$(?=[0-9])(?<![a-z,] CA \$)", r"\1$"),
    Rewrite(r"\$(US|CA|AU|NZ|HK|A|C) ?(?=[0-9])", r"\1$"),
    Rewrite(rf"{CURRENCY} ?(?P<amount>{_FOREIGN})", _in_english_notation),
    Rewrite(rf"(?P<amount>{_FOREIGN})(?= ?{CURRENCY}(?!\w))", _in_english_notation),
    Rewrite(r"(?<![0-9.,])([1-9][0-9]{0,2})\.([0-9]{3})(?= ?(?:€|EUR))", r"\1\2"),
    # Only after such words, since "Zone 1 200 €" has two numbers.
    Rewrite(
        rf"\b((?:is|costs?|pay|of|to|from) [1-9][0-9]{{0,2}}) ([0-9]{{3}} ?{CURRENCY})(?![\w.]?[0-9])",
        r"\1\2",
    ),
    Rewrite(r"((?:€|EUR) ?[1-9][0-9]{0,2})\.([0-9]{2}0)\b", r"\1\2"),
    Rewrite(
        r"([$£€])(1,?000|100)s\b",
        lambda match: f"{'hundreds' if match[2] == '100' else 'thousands'} of {match[1]}",
    ),
    Rewrite(r"\$(?=[125]0?s\b)", ""),  # Banknotes: "$20s" are twenties.
    Rewrite(rf"({CURRENCY} ?[0-9]{{1,9}})[.,][-–](?![0-9])", r"\1"),
    Rewrite(rf"[$£€¥]({NUMBER}(?:{_SCALED})?) ?(?:({_CODE})\b|\(({_CODE})\))(?! ?[0-9])", r"\2\3\1"),
    Rewrite(
        rf"(?<![\w$£€.,])((?:{NUMBER}[-–])?{NUMBER}(?: {_SCALE})?) ?({CURRENCY})(?! ?\.?[0-9]|\w)", r"\2\1"
    ),
    Rewrite(rf"({CURRENCY}) ([0-9])", r"\1\2"),
    Rewrite(rf"({CURRENCY}{NUMBER}) ?({any_of(_TERMS)})\b", lambda match: f"{match[1]} {_TERMS[match[2]]}"),
    Rewrite(r"(?<![\w.-])([1-9][059])c\b", r"\1¢"),
]

RULES = [
    # "A $5 fee" is a five dollar fee.
    Rewrite(
        rf"\b([Aa]n?) ({CURRENCY})([0-9]{{1,3}}(?:,[0-9]{{3}})?)(?= (?!(?:to|a|per|dollar)\b|{_SCALE})[a-z])",
        _price_as_adjective,
    ),
    Rewrite(
        rf"(?P<currency>{CURRENCY})"
        rf"(?:(?P<low>{NUMBER}) to (?={NUMBER}(?:[.,;)]| {_SCALE}| per| an? | each|$)))?"
        rf"(?P<amount>{NUMBER})(?P<scale>{_SCALED})?(?:p\b| (?:dollars?|euros?)\b)?",
        _price,
    ),
    Rewrite(
        r"(?<!\S)([$£€])\1{1,4}(?![\w$£€])",
        lambda match: f"{len(match[0])} {_CURRENCIES[match[1]][0][0]} signs",
    ),
    Rewrite(
        rf"(?<![A-Za-z]){any_of(sign for sign in _CURRENCIES if sign[-1] in '$£¥')}|{_SIGN}",
        lambda match: _CURRENCIES[match[0]][0][1],
    ),
]
