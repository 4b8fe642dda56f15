"""Tell an outage from a change, so that an error page never takes the place of real documents."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from http import HTTPStatus

from voiceapp.documents.document import Batch, Document
from voiceapp.documents.report import skip
from voiceapp.errors import InputError
from voiceapp.fetcher import Response

KEPT = "What it held before is kept"
_OVERRIDE = "if that is as it should be, index again with --accept-changes"
_NOTICES = r"""(?:service|site|website|server|page|system)\ (?:is\ )?(?:temporarily\ |currently\ )?
        (?:unavailable|not\ available|offline|down|(?:too\ )?busy)
    | temporarily\ (?:unavailable|offline|down) | (?:down|offline|unavailable)\ for\ (?:\w+\ )?maintenance
    | (?:site\ )?(?:under|undergoing)\ (?:\w+\ )?(?:maintenance|construction) | maintenance\ mode
    | (?:we(?:['’]ll|\ will)\ )?be\ (?:right\ back|back\ (?:soon|shortly)) | try\ again\ later
    | (?:internal\ )?server\ error | bad\ gateway | gateway\ time-?\ ?out | too\ many\ requests
    | rate\ limit\ exceeded | (?:page|file|404)\ not\ found | page\ (?:can|could)\ ?not\ be\ found
    | something\ went\ wrong | an?\ (?:\w+\ )?error\ (?:has\ )?occurred | (?:database|fatal|critical)\ error
    | error\ establishing\ a\ database\ connection | account\ (?:has\ been\ )?suspended
    | access\ denied | request\ (?:was\ )?(?:blocked|rejected|unsuccessful) | just\ a\ moment
    | attention\ required | checking\ your\ browser | pardon\ our\ interruption | human\ verification
    | (?:verify(?:ing)?|confirm|prove)\ (?:that\ )?you(?:\ are|['’]re)\ (?:a\ )?(?:human|not\ a\ (?:ro)?bot)
    | are\ you\ a\ (?:robot|human) | enable\ javascript\ and\ cookies"""
_NOTICE = re.compile(rf"\b(?:{_NOTICES})\b", re.I | re.X)
# Only a notice and nothing else: "What to do if access is denied" is a help page.
_BARE_NOTICE = re.compile(
    rf"(?:(?:error|http|sorry|oops|[45]\d\d)\W*)*(?:{_NOTICES}|error|forbidden|not\ found|[45]\d\d)\W*",
    re.I | re.X,
)
_MOST_NOTICE_WORDS = 120
_MOST_ERROR_BYTES = 4096
_LEAST_SHRINKING_WORDS = 40
_LEAST_KEPT_WORDS = 0.25
_LEAST_LOST = 3


class OutageError(InputError):
    """A reply seems to stand in for the real content."""

    def __init__(self, sign: str) -> None:
        super().__init__(f"{sign}; check its server, and {_OVERRIDE}")


def skip_address(url: str, error: InputError, is_kept: bool) -> None:
    skip(url, f"{error}. {KEPT}" if is_kept else error)


def check_reply(reply: Response) -> None:
    """Refuse a reply that says itself that it is not the content."""
    challenge_headers = ("cf-mitigated", "x-amzn-waf-action")  # Cloudflare's and Amazon's.
    if reply.status == HTTPStatus.ACCEPTED or any(map(reply.headers.get, challenge_headers)):
        raise InputError("it gives a check for robots; ask the site's keeper to let voiceapp through")
    if len(reply.content) <= _MOST_ERROR_BYTES and _is_json_error(reply.content):
        raise InputError("it gives an error message in JSON; check the address and its server")


def _is_json_error(content: bytes) -> bool:
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError):
        return False
    return isinstance(fields, dict) and bool(
        fields.get("error")
        or fields.get("errors")
        or any(fields.get(name) is False for name in ("ok", "success"))
        or re.fullmatch(r"error|fail\w*|[45]\d\d", str(fields.get("status", fields.get("code"))), re.I)
    )


def check_documents(old: Sequence[Document], new: Sequence[Document]) -> None:
    """Refuse what one address now gives, if it reads like an error page or most of the text has gone."""
    before, now = text_of(old), text_of(new)
    if len(new) == 1 and _is_notice(new[0], before):
        raise OutageError(f'it gives what looks like an error page ("{now[:60]}")')
    was, left = len(before.split()), len(now.split())
    if len(old) == 1 and was >= _LEAST_SHRINKING_WORDS and left < was * _LEAST_KEPT_WORDS:
        raise OutageError(f"its text fell from {was:,} words to {left:,}")


def _is_notice(page: Document, before: str) -> bool:
    """Whether a page reads like an error page. `before` is the text that its address last gave."""
    now = text_of([page])
    is_short = len(now.split()) <= _MOST_NOTICE_WORDS
    openings = [page.title]
    for section in page.sections[:1]:
        openings += [section.heading, *(block.text for block in section.blocks[:1])]
    # A site's menus may make its error page long, so a notice at the top counts if it is new.
    if any(_BARE_NOTICE.fullmatch(text[:200]) and text not in before for text in openings):
        return is_short or bool(before and shared_words(before, now) < 0.9)
    # A page that only gains a line such as "the booking system is down" has news for callers.
    return bool(before and is_short and _NOTICE.search(now) and shared_words(before, now) < 0.5)


def without_stand_ins(old: Mapping[str, Batch], new: Mapping[str, Batch]) -> dict[str, Batch]:
    """Put back pages that differed and now all say the same, as error pages do in any language."""
    alike = defaultdict(list)
    for origin, batch in new.items():
        if batch.documents and origin in old and old[origin].documents not in ((), batch.documents):
            alike[text_of(batch.documents)].append(origin)
    checked = dict(new)
    for origins in alike.values():
        if len({text_of(old[origin].documents) for origin in origins}) > 1:
            sign = OutageError(f"it and {len(origins) - 1:,} more now give the same text")
            skip_address(origins[0].split()[-1], sign, is_kept=True)
            checked |= {origin: old[origin] for origin in origins}
    return checked


def unless_most_are_lost(url: str, old: Mapping[str, Batch], new: Mapping[str, Batch]) -> dict[str, Batch]:
    """The batches of a source as they are now, or as they were if most of its documents have gone."""
    was, left = (sum(len(batch.documents) for batch in each.values()) for each in (old, new))
    if left >= was / 2 or (left and was - left < _LEAST_LOST):
        return dict(new)
    skip_address(url, OutageError(f"its documents fell from {was:,} to {left:,}"), is_kept=True)
    return dict(old)


def text_of(documents: Iterable[Document]) -> str:
    parts = []
    for document in documents:
        parts.append(document.title)
        for section in document.sections:
            parts += [section.heading, *(block.text for block in section.blocks)]
    return " ".join(filter(None, parts))


def shared_words(text: str, other: str) -> float:
    """The share of the words of `text` that `other` has too."""
    own = set(text.lower().split())
    return len(own.intersection(other.lower().split())) / max(len(own), 1)
