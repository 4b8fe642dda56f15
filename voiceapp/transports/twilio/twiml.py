"""The TwiML verbs that the routes answer with."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, tostring

from aiohttp import web

from voiceapp.call.targets import is_sip_uri

E164 = re.compile(r"\+[1-9][0-9]{6,14}")
# Twilio spells ANONYMOUS, RESTRICTED, BLOCKED, UNKNOWN and UNAVAILABLE on a keypad.
_WITHHELD = {"+266696687", "+7378742833", "+2562533", "+8656696", "+86282452253"}


def verb(tag: str, text: str | None = None, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.text = text
    return element


def connect(stream_url: str, action: str, status_url: str, parameters: Mapping[str, str]) -> Element:
    element = verb("Connect", action=action)
    stream = SubElement(element, "Stream", url=stream_url, statusCallback=status_url)
    stream.extend([verb("Parameter", name=name, value=value) for name, value in parameters.items()])
    return element


def dial(target: str, action: str, caller_id: str | None, call: Mapping[str, str]) -> Element:
    """`call` holds the fields of Twilio's request."""
    element, caller = verb("Dial", action=action), call.get("From", "")
    # Twilio passes the caller's number on, and refuses to dial if that is not a valid one.
    if not caller_id and (caller in _WITHHELD or not E164.fullmatch(caller)):
        caller_id = call["To"] if E164.fullmatch(call.get("To", "")) else None
    if caller_id:
        element.set("callerId", caller_id)
    element.append(verb("Sip" if is_sip_uri(target) else "Number", target))
    return element


def response(*verbs: Element) -> web.Response:
    element = Element("Response")
    element.extend(verbs)
    return web.Response(text=tostring(element, encoding="unicode"), content_type="text/xml")
