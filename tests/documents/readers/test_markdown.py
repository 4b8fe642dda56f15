import pytest

from tests.documents.writers import HOURS_ROW, items, section
from voiceapp.documents.readers.markdown import read_markdown

PAGE = """# The *pool*

Swim **every**
day[^1] at [the baths](http://example.org). ![photo](a.png)

```sh
make swim
```

## Visits
### Bring

- [ ] A `towel`
- A <b>lock</b>

### Hours

| Day | Opens |
|-----|-------|
| Monday | 9 am |
"""


def test_markup_becomes_sentences_under_headings():
    assert read_markdown(PAGE)[:2] == (
        "The pool",
        (
            section("", ("Swim every day at the baths.",)),
            section("Visits: Bring", items("A towel.", "A lock.")),
            section("Visits: Hours", (HOURS_ROW,)),
        ),
    )


@pytest.mark.parametrize(
    "top",
    [
        '---\ntags: [a]\ntitle: "Pool: fees"\n---\n# Pool: fees\n',
        "---\ntitle: >-\n  Pool:\n  fees\n---\n",
        "+++\ntitle = 'Pool: fees'\n+++\n",
        "---\nlayout: page\n---\n# Pool: fees\n",
    ],
)
def test_front_matter_gives_the_title_and_is_not_read_out(top):
    assert read_markdown(f"{top}Free.")[:2] == ("Pool: fees", (section("", ("Free.",)),))
