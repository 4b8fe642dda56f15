"""Read e-mail: one document a message, without attachments, quoted replies or signature."""

import re
from collections.abc import Iterator
from email import message_from_bytes, policy
from email.message import MIMEPart

from voiceapp.documents import limits
from voiceapp.documents.charset import decode
from voiceapp.documents.dates import parse_date
from voiceapp.documents.document import Document
from voiceapp.documents.file import File
from voiceapp.documents.outline import Piece, outline
from voiceapp.documents.readers.html import html_blocks
from voiceapp.documents.readers.plain import plain_blocks
from voiceapp.documents.readers.records import read_each
from voiceapp.errors import InputError

_SEPARATOR = re.compile(rb"^From \S+ .*\d\d:\d\d.*\n", re.M)
_REPLY_MARKS = re.compile(r"^(?:\s*(?:re|fwd?|aw)\s*:)+", re.I)
_QUOTED = re.compile(r"^(?:On .{5,200}(?:\n.{0,100})?wrote:\s*\n)?>.*\n?", re.M)
_OUTLOOK_HEADER = r"^From: .*\n(?:Sent|Date): .*\n(?:(?:To|Cc|Subject): .*\n)+"
_SIGNATURE = re.compile(rf"^-- $|^-+ ?Original Message ?-+$|^Sent from my \w+$|{_OUTLOOK_HEADER}", re.M)
_FORWARD_HEADER = re.compile(
    r"^(?:-+ ?(?:Original|Forwarded) Message ?-+|Begin forwarded message:"
    r"|(?:From|Sent|Date|To|Cc|Subject): .*)$",
    re.M | re.I,
)
_HTML_SIGNATURE = (
    "//*[contains(@class, 'gmail_signature') or contains(@class, 'moz-signature') or @id='Signature'"
    " or contains(@class, 'gmail_attr') or @id='divRplyFwdMsg' or contains(@class, 'moz-email-headers')]"
)
_OUTLOOK_REPLY = (
    "(//div[@id='divRplyFwdMsg' "
    "or (contains(@style, 'border-top') and starts-with(normalize-space(), 'From:'))])[1]"
)
_HTML_QUOTED = (
    "//blockquote[@type='cite'] | //*[contains(@class, 'gmail_quote') or contains(@class, 'yahoo_quoted')"
    f" or contains(@class, 'moz-cite-prefix')] | {_OUTLOOK_REPLY} | {_OUTLOOK_REPLY}/following::*"
)
# A mail program only flags a deleted message, until the mailbox is compacted.
_DELETED = re.compile(rb"^(?:X-Mozilla-Status: [0-9a-f]{3}[89a-f]|X-Status: \w*D)", re.M | re.I)


def read_eml(file: File) -> Iterator[Document]:
    yield _message(_content(file), file, file.id)


def read_mbox(file: File) -> Iterator[Document]:
    before, *messages = _SEPARATOR.split(_content(file))
    if not messages or before.strip():
        raise InputError('it is not a mailbox, which starts with a "From " line; export it again as mbox')
    return read_each(
        (
            (number, raw)
            for number, raw in enumerate(messages, 1)
            if not _DELETED.search(raw.partition(b"\n\n")[0])
        ),
        lambda number, raw: _message(re.sub(rb"(?m)^>(?=>*From )", b"", raw), file, f"{file.id}:{number}"),
        file.name,
        "message",
    )


def _content(file: File) -> bytes:
    """The file's bytes, with every line end as a line feed.

    Each part has a charset of its own, so only a file saved again as UTF-16 is decoded whole.
    """
    raw = file.text().encode() if b"\0" in file.content[:8] else file.content
    return re.sub(rb"\r*\n|\r", b"\n", raw.removeprefix(b"\xef\xbb\xbf")).lstrip()


def _message(raw: bytes, file: File, document_id: str) -> Document:
    try:
        message = message_from_bytes(raw, policy=policy.default)
    except RecursionError:
        limits.check_nesting(limits.NESTING + 1)
    headers = {name.lower(): value for name, value in message.raw_items()}
    if not {"from", "subject", "date", "content-type"} & headers.keys():
        raise InputError("it has no e-mail headers; save the message again as .eml")
    if re.search("encrypted|pkcs7-mime", message.get_content_type()):
        raise InputError("it is encrypted; save a decrypted copy")
    written = decode(headers.get("subject", "").encode(errors="surrogateescape"), file.name)
    subject = str(policy.default.header_fetch_parse("subject", written))
    body = message.get_body(("html", "plain"))
    is_forward = bool(re.match(r"\s*fwd?\s*:", subject, re.I))
    title, sections, *_ = outline(
        [] if body is None else _blocks(body, file, is_forward), _REPLY_MARKS.sub("", subject)
    )
    if not sections:
        raise InputError("it has no text of its own; save any attachment as a file")
    return Document(
        document_id, title or file.title, sections, file.category, parse_date(headers.get("date", ""))
    )


def _blocks(body: MIMEPart, file: File, is_forward: bool) -> list[Piece]:
    payload = body.get_payload(decode=True)
    raw, charset = payload if isinstance(payload, bytes) else b"", body.get_content_charset("")
    # These are valid as ASCII too, which would otherwise win.
    text = (
        raw.decode(charset, "replace")
        if charset in ("iso-2022-jp", "utf-7")
        else decode(raw, file.name, charset)
    )
    if body.get_content_subtype() == "html":
        # What a forwarded message quotes is what its sender wants read.
        return html_blocks(text, _HTML_SIGNATURE if is_forward else f"{_HTML_SIGNATURE} | {_HTML_QUOTED}")
    if is_forward:
        text = _FORWARD_HEADER.sub("", re.sub(r"(?m)^> ?", "", text))
    text = _QUOTED.sub("", _SIGNATURE.split(text)[0])
    if str(body.get_param("format")).lower() == "flowed":  # RFC 3676: a trailing space marks a soft break.
        text = text.replace(" \n", "" if str(body.get_param("delsp")).lower() == "yes" else " ")
    return plain_blocks(text)
