"""Take a web site's name out of the titles of its pages."""

import re
from collections import Counter
from collections.abc import Sequence

_BAR = re.compile(r"\s+[|»·•]\s+|\s+::\s+")
_DASHED_ENDING = re.compile(r" [-–—] (?:(?! [-–—] ).)+$")
_LEAST_PAGES = 3


def without_site_name(titles: Sequence[str]) -> list[str]:
    """Keep the part of each title that the fewest others share.

    A bar always sets off a site's name. A dash does only if most of the titles end with the same words.
    """
    barred = [[part for part in _BAR.split(title) if part] or [title] for title in titles]
    uses = Counter(part for parts in barred for part in set(parts) if len(parts) > 1)
    kept = [min(parts, key=uses.__getitem__) for parts in barred]
    endings = Counter(ending[0] for title in kept if (ending := _DASHED_ENDING.search(title)))
    site = next((text for text, count in endings.items() if count >= max(_LEAST_PAGES, len(titles) / 2)), "")
    return [title.removesuffix(site) for title in kept]
