"""What is indexed is what a sighted reader would take a page, a book or a message to say."""

import random

import pytest

from tests.documents.readers.books import CARRIERS, documents, epub, faq_data, heard
from voiceapp.documents import limits
from voiceapp.errors import InputError

STEPS = "(1) Close the valve. (2) Hold the knob."
PLOT = "A plot costs $60. {Pensioners pay $20.} Dogs are welcome."
PITCH = "The pitch has: Water tap: yes. Electricity: no."
BRANCH = "Branch: Hilltop, Day: Monday, Opens: 9. Branch: Hilltop, Day: Saturday, Opens: 10."
FOLDED = "[Is it warm?] Yes."
HEAD = "<table><tr><th>Branch<th>Day<th>Opens"

HTML = [
    # Numbering
    ("<ol><li>Close the valve<li hidden>Old<li>Hold the knob</ol>", STEPS),
    ("<p>1. Close the valve<br>2. Hold the knob</p>", STEPS),
    ("<p><b>Step 1:</b> Close the valve<p>Step 2: Hold the knob", STEPS),
    ("<ol reversed><li>Silver<li>Gold</ol>", "(2) Silver. (1) Gold."),
    ("<ol><li><s>Old</s><li>New</ol>", "(2) New."),
    # Raising
    ("<p>$4<sup>99</sup> or <sup>$</sup>5<sup>.50</sup> or $6.<sup>25</sup>", "$4.99 or $5.50 or $6.25."),
    ("<p>$25<sup>1</sup> a day<sup>a</sup>, $9<sup>2,3</sup> an hour", "$25 a day, $9 an hour."),
    ("<p>$25<span style='vertical-align:super'>1</span> a day", "$25 a day."),
    ("<p>20 m<sup>2</sup> on the 1<sup>st</sup> at 9<sup>30</sup> am", "20 m² on the 1st at 9:30 am."),
    ("<p>2<sup>1</sup>/<sub>2</sub> hours by Ride<sup>TM</sup>", "2 1/2 hours by Ride."),
    ("<p>It is $25<sup>12</sup><p><sup>12</sup> Cash only.", "It is $25. {Cash only.}"),
    ("<p>Add 2<math><mfrac><mn>1</mn><mn>2</mn></mfrac></math> cups", "Add 2 1/2 cups."),
    # Withdrawing and hiding
    *(
        (f"<style>.a, p > .b {{{style}}}</style><p>It costs <span {how}>$15</span> $22", "It costs $22.")
        for style in (
            "text-decoration: red line-through",
            "display: none !important",
            "visibility: hidden",
            "font-size: 0",
            "opacity: 0",
            "position: absolute; left: -9999px",
            "color: #fff; background: white",
        )
        for how in ("class=b", f"style='{style}'")
    ),
    ("<p>It costs <del>$15</del><s>$9</s><i class=d-none>$8</i> <ins>$22</ins>", "It costs $22."),
    (
        "<style>@media print {p {display:none}} @media (max-width:600px) {p {display:none}}</style><p>On",
        "On.",
    ),
    ("<style>p {display:none} .on {display:block}</style><p class=on>On<p>Off", "On."),
    ("<p class='d-none d-md-block'>Wide<p aria-hidden=true>Seen", "Wide. Seen."),
    ("<div style='background:#003'><p style='color:#fff'>Light</div>", "Light."),
    ("<h2>How much?</h2><p hidden>$15<p>$22", "[How much?] $22."),
    ("<p>$22</p><button>Book now</button><div hidden>$15</div>", "$22."),
    ("<p>$22</p><button>Tell us</button><div class=success hidden>Thanks</div>", "$22."),
    (
        "<table><tr><th>Boat<th hidden>Our cost<th>Fee<tr hidden><td>Old<td>$1<td>$2"
        "<tr><td>Kayak<td hidden>$9<td>$22</table>",
        "Boat: Kayak, Fee: $22.",
    ),
    (
        "<table><col><col style='visibility:collapse'><col><tr><th>Boat<th>Our cost<th>Fee"
        "<tr><td>Kayak<td>$9<td>$22</table>",
        "Boat: Kayak, Fee: $22.",
    ),
    ("<p>$22<div class=accordion-item hidden><button>Was it?</button><div hidden>$15</div></div>", "$22."),
    # Merging
    ("<p style='display:flex'><span>Route 1</span><span>$2</span><span>daily</span>", "Route 1 $2 daily."),
    (f"{HEAD}<tr><td rowspan=2>Hilltop<td>Monday<td>9<tr><td>Saturday<td>10</table>", BRANCH),
    (f"{HEAD}<tr><td rowspan=0>Hilltop<td>Monday<td>9<tr><td>Saturday<td>10</table>", BRANCH),
    (f"{HEAD}<tr><td>Hilltop<td>Monday<td>9<tr><td><td>Saturday<td>10</table>", BRANCH),
    (
        "<table><tr><td><b>Day</b><td><b>Opens</b><tr><th colspan=2>Hilltop<tr><td>Monday<td>9</table>",
        "Hilltop, Day: Monday, Opens: 9.",
    ),
    (
        "<table><tr><th>Copy<th>Fee<tr><td>Copy of a<br>birth record<td>$18</table>",
        "Copy: Copy of a birth record, Fee: $18.",
    ),
    ("<dl><dt>Monday<dd>9 to 5<dt>Sunday<dd>Closed</dl>", "Monday: 9 to 5. Sunday: Closed."),
    # Ticking
    ("<p>We offer:<p>❑ Lessons<p>❑ Lockers", "We offer: Lessons. Lockers."),
    ("<p>The pitch has:<ul><li>☒ Water tap<li>☐ Electricity</ul>", PITCH),
    ("<p>The pitch has:<ul><li>Water tap ✓<li>Electricity ✗</ul>", PITCH),
    (
        "<p>The pitch has:<ul><li><input type=checkbox checked>Water tap"
        "<li><input type=checkbox>Electricity</ul>",
        PITCH,
    ),
    (
        "<p>The pitch has:<ul><li><i class='fa fa-check'></i>Water tap"
        "<li><i class='fa fa-times'></i>Electricity</ul>",
        PITCH,
    ),
    (
        "<table><tr><th>Pitch<th>Tap<th>Power<tr><td>A<td>✔<td><img alt=No></table>",
        "Pitch: A, Tap: yes, Power: no.",
    ),
    ("<p>Dogs allowed: ☐ Yes ☒ No", "Dogs allowed: No."),
    ("<ul><li>✅ Cats<li>❌ No dogs</ul>", "Cats: yes. No dogs."),
    # Folding
    ("<button aria-controls=a1>Is it warm?</button><div id=a1 hidden>Yes.<p hidden>No.</div>", FOLDED),
    ("<button>Is it warm?</button><div style='display:none'>Yes.</div>", FOLDED),
    ("<style>.p {display:none}</style><h3><button>Is it warm?</button></h3><div class=p>Yes.</div>", FOLDED),
    ("<button class=accordion>Is it warm?</button><div class=panel>Yes.</div>", FOLDED),
    ("<div class=faq-question>Is it warm?</div><div class=faq-answer hidden>Yes.</div>", FOLDED),
    ("<p><a href='#a'>Is it warm?</a></p><div id=a hidden>Yes.</div>", FOLDED),
    ("<ul><li><span onclick=\"show('a')\">Is it warm?</span><div id=a hidden>Yes.</div></ul>", FOLDED),
    ("<dl><dt>Is it warm?<dd hidden>Yes.<dt>Is it deep?<dd hidden>No.</dl>", f"{FOLDED} [Is it deep?] No."),
    ("<input type=checkbox id=c hidden><label for=c>Is it warm?</label><div hidden>Yes.</div>", FOLDED),
    (
        "<ul class='nav nav-tabs'><li><a data-toggle=tab href=#a>Adults</a>"
        "<li><a data-toggle=tab href=#b>Children</a>"
        "</ul><div id=a class=tab-pane>$4</div><div id=b class=tab-pane hidden>$2</div>",
        "[Adults] $4. [Children] $2.",
    ),
    ("<h2>Pool</h2><p>Open.</p><button>Read more</button><div hidden>Heated.</div>", "[Pool] Open. Heated."),
    (
        "<h2>Pool</h2><p>Open.</p><details><summary>Is it warm?</summary>Yes.</details><p>Bring a cap.",
        f"[Pool] Open. {FOLDED} [Pool] Bring a cap.",
    ),
    (
        "<div itemscope itemtype=https://schema.org/Question><b itemprop=name>Is it warm?</b>"
        "<div itemprop=acceptedAnswer hidden><meta itemprop=text content=Yes.></div></div>",
        FOLDED,
    ),
    # Annotating
    ("<p>It is $25<sup>[<a href=#a>1</a>], [<a href=#b>2</a>]</sup> a day.", "It is $25 a day."),
    (
        "<table><tr><th>Day<th>Fee<tr><td>Monday<td>$4<tr><td>Friday<td>$6*</table><p>* Cash only.",
        "Day: Monday, Fee: $4. Day: Friday, Fee: $6 (Cash only).",
    ),
    ("<p>A plot costs $60.<sup>1</sup> Dogs are welcome.<p><sup>1</sup>Pensioners pay $20.", PLOT),
    ("<p>A plot costs $60*. Dogs are welcome.<p>*Pensioners pay $20.", PLOT),
    (
        "<p>A plot costs $60<sup><a id=r href=#n>12</a></sup>.<p>Dogs are welcome.<h2>Footnotes</h2>"
        "<ol><li id=n>Pensioners pay $20. <a href=#r>↩</a></ol>",
        PLOT,
    ),
    (
        "<p>A plot costs $60<a href=#_ftn1 name=_ftnref1>[1]</a>.<p>Dogs are welcome."
        "<footer><p><a href=#_ftnref1 name=_ftn1>[1]</a> Pensioners pay $20.</footer>",
        PLOT,
    ),
    ("<p>A plot costs $60<sup>1</sup>.<p>Dogs are welcome.<p><sup>1</sup>Pensioners pay $20.", PLOT),
    (
        "<p>A plot costs $60<sup>1</sup>.<p>Dogs are welcome.<h2>Notes</h2><ol><li>Pensioners pay $20.</ol>",
        PLOT,
    ),
    ("<p>A plot costs $60*.<p>Dogs are welcome.<p><small>* Pensioners pay $20.</small>", PLOT),
    ("<p>A plot costs $60<span class=sidenote>Pensioners pay $20.</span>.<p>Dogs are welcome.", PLOT),
    ("<p>It is $25<sup>1</sup>.<p>1 Mill Road", "It is $25. 1 Mill Road."),
    ("<pre>Monday   9 am\nFriday   10 am</pre><pre>x = f(1);</pre>", "Monday: 9 am. Friday: 10 am."),
]
TYPED = [
    ("1. Close the valve\n2. Hold the knob", STEPS),
    ("Step 1: Close the valve.\n\nStep 2: Hold the knob.", STEPS),
    ("It is $25¹, or $4⁹⁹ for 2 m².", "It is $25, or $4.99 for 2 m²."),
    ("It costs ~~$15~~ $̶9̶ $22.", "It costs $22."),
    ("The pitch has:\n- [x] Water tap\n- [ ] Electricity", PITCH),
    ("The pitch has:\n\n☑ Water tap\n\n☐ Electricity", PITCH),
    ("Please bring:\n- [ ] A towel", "Please bring: A towel."),
    ("| Branch | Day | Opens |\n|--|--|--|\n| Hilltop | Monday | 9 |\n| | Saturday | 10 |", BRANCH),
    ('Branch | Day | Opens\n--|--|--\nHilltop | Monday | 9\n" | Saturday | 10', BRANCH),
    ("A plot costs $60.[1]\n\nDogs are welcome.\n\n[1] Pensioners pay $20.", PLOT),
    ("A plot costs $60*.\n\nDogs are welcome.\n\n* Pensioners pay $20.", PLOT),
    ("A plot costs $60¹.\n\nDogs are welcome.\n\n¹ Pensioners pay $20.", PLOT),
    ("Dial *67, about ~5 to ~10 times.", "Dial *67, about ~5 to ~10 times."),
]
MARKDOWN = [
    ("[^p]: Pensioners\n    pay $20.\n[^old]: $5.\n\nA plot costs $60[^p].\n\nDogs are welcome.", PLOT),
    ("A plot costs $60^[Pensioners pay $20.].\n\nDogs are welcome.", PLOT),
    ("A plot costs $60.\n\n> [!NOTE]\n> Pensioners pay $20.\n\nDogs are welcome.", PLOT),
    ("A plot costs $60.\n\n!!! note\n    Pensioners pay $20.\n\nDogs are welcome.", PLOT),
    ("A plot costs $60.\n\n:::tip\nPensioners pay $20.\n:::\n\nDogs are welcome.", PLOT),
    (
        "It costs ~$15~ {--$1--}%%$2%% {% comment %}$3{% endcomment %}<!-- $4 -->{~~$5~>$22~~}.",
        "It costs $22.",
    ),
    ("It is $4^99^ or $25^1^.", "It is $4.99 or $25."),
    ('??? question "Is it warm?"\n\n    Yes.', FOLDED),
    ('=== "Adults"\n    $4\n\n=== "Children"\n    $2', "[Adults] $4. [Children] $2."),
    ("Is it warm?\n: Yes.", FOLDED),
    ("Hours:\n\n    Monday from 9 am", "Hours: Monday from 9 am."),
]


@pytest.mark.parametrize(("html", "expected"), HTML)
def test_html_reads_alike_in_every_format_that_carries_it(html, expected):
    assert {suffix: heard(wrap(html), suffix) for suffix, wrap in CARRIERS.items()} == dict.fromkeys(
        CARRIERS, expected
    )


@pytest.mark.parametrize(("text", "expected"), TYPED)
@pytest.mark.parametrize(
    ("suffix", "top"), [(".txt", "Guide"), (".md", "# Guide"), (".eml", "Subject: Guide")]
)
def test_typed_marks_read_alike_in_text_markdown_and_mail(text, expected, suffix, top):
    assert heard(f"{top}\n\n{text}\n", suffix) == expected


@pytest.mark.parametrize(("text", "expected"), MARKDOWN)
def test_markdown_dialects(text, expected):
    assert heard(f"# Guide\n\n{text}\n", ".md") == expected


def test_a_table_lined_up_with_spaces_keeps_its_labels():
    text = "Guide\n\nBranch    Day        Opens\nHilltop   Monday     9\n          Saturday   10"
    assert heard(text, ".txt") == BRANCH


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("<div id=app></div><script src=app.js></script>", FOLDED),
        ("<h2>Is it warm?</h2><p>Yes.", FOLDED),
        ("<p>Open.<div hidden><h2>Is it warm?</h2><p>Yes.</div>", "Open."),
        ("<h2>Is it warm?</h2><p>Not this year.", "[Is it warm?] Not this year."),
    ],
)
def test_faq_data_adds_only_what_the_page_does_not_answer(page, expected):
    assert heard(f"<h1>Pool</h1>{page}{faq_data(('Is it warm?', '<p>Yes.</p>'))}", ".html") == expected


@pytest.mark.parametrize(
    "body", ["", "Loading...", "<noscript>Turn it on</noscript>", "Please enable JavaScript."]
)
def test_a_page_that_needs_javascript_is_reported(body):
    with pytest.raises(InputError, match="needs JavaScript"):
        documents(f"<title>Pool</title><div id=app>{body}</div><script src=app.js></script>", ".html")


@pytest.mark.parametrize(
    ("page", "warning"),
    [
        ("<div hidden>The pool is closed for the whole of May.</div><script>go()</script>", "hidden text"),
        ("<link rel=stylesheet href=s.css><p><span class=x>$15</span> $22", "old price"),
        ('<script type=application/ld+json>{"acceptedAnswer": </script>', "not valid JSON"),
    ],
)
def test_a_doubt_is_a_warning_that_names_the_file(page, warning, caplog):
    documents(f"<p>Open daily.</p>{page}", ".html")
    assert "guide.html" in caplog.text
    assert warning in caplog.text


def test_drafts_and_deleted_messages_are_not_read():
    with pytest.raises(InputError, match="draft"):
        documents("---\ndraft: true\n---\nIt is $15.", ".md")
    message = "From a Mon Jan 1 10:00:00 2024\nSubject: Fee\nX-Mozilla-Status: {}\n\nIt is {}.\n\n".format
    assert heard(message("0009", "$15") + message("0001", "$22"), ".mbox") == "It is $22."
    entry = "<entry><title>Fee</title><summary>It is {}.</summary>{}</entry>".format
    draft = entry("$15", "<app:control><app:draft>yes</app:draft></app:control>")
    spaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:app="http://www.w3.org/2007/app"'
    assert heard(f"<feed {spaces}>{draft}{entry('$22', '')}</feed>", ".atom") == "It is $22."


@pytest.mark.parametrize(
    "rest",
    [
        "\nIt is $22.\n\nFrom: Desk\nSent: Monday\nTo: All\nSubject: Fee\n\nIt is $15.\n",
        "Content-Type: text/html\n\n<p>It is $22.</p>"
        "<div id=divRplyFwdMsg>From: Desk</div><div>It is $15.</div>",
        "Content-Type: text/html\n\n<p>It is $22.</p><blockquote type=cite>It is $15.</blockquote>",
    ],
)
def test_a_reply_drops_what_it_quotes_and_a_forward_keeps_it(rest):
    assert heard(f"Subject: Re: Fee\n{rest}", ".eml") == "It is $22."
    assert heard(f"Subject: Fwd: Fee\n{rest}", ".eml") == "It is $22. It is $15."


def test_a_book_is_read_in_the_order_of_its_spine_with_its_styles_and_notes():
    book = epub(
        '<aside id="n" epub:type="footnote"><p>Pensioners pay $20.</p></aside>',
        '<h1 id="n">Plots</h1><p>A plot costs <span class="x">$50</span> <span epub:type="pagebreak">7</span>'
        '$60<a epub:type="noteref" href="part%200.xhtml#n">1</a>.</p><p>Dogs are welcome.</p>',
        extra={"O/s.css": ".x {text-decoration: line-through}"},
        spine=[1, 0, 1],
    )
    (document,) = documents(book, ".epub")
    assert (document.title, str(document.date), heard(book, ".epub")) == (
        "Guide",
        "2024-03-05",
        f"[Plots] {PLOT}",
    )


def test_a_book_that_cannot_be_read_says_why():
    locked = {"META-INF/encryption.xml": '<e><CipherReference URI="O/text/part%200.xhtml"/></e>'}
    for book, cause in [
        (b"not a book", "not an EPUB"),
        (epub("<p>Text</p>", extra=locked), "copy-protected"),
        (epub("<img src='page.png'/>"), "no text"),
        (epub("a", spine=[0] * (limits.EPUB_CHAPTERS + 1)), "more than 5,000 chapters"),
        (epub(" " * limits.EPUB_TEXT_BYTES), "over 32 MB"),
    ]:
        with pytest.raises(InputError, match=cause):
            documents(book, ".epub")


def spliced(chance, samples):
    pieces = []
    for sample in chance.choices(samples, k=chance.randint(1, 8)):
        start, end = sorted(chance.choices(range(len(sample) + 1), k=2))
        pieces.append(chance.choice([sample, sample[:start] + sample[end:], sample[start:], sample[:end]]))
    return chance.choice(["", "\n", "\n\n", "&#1;"]).join(pieces)


@pytest.mark.parametrize("suffix", [*CARRIERS, ".txt"])
def test_spliced_markup_breaks_no_reader_and_leaves_no_mark_behind(suffix, rounds=120):
    chance = random.Random(suffix)
    samples = [text for text, _ in HTML + TYPED + MARKDOWN] + [faq_data(("Why?", "So."))]
    for _ in range(rounds):
        text = spliced(chance, samples)
        try:
            said = repr(documents(CARRIERS.get(suffix, str)(text), suffix))
        except InputError as error:
            said = repr(error.__cause__ or "")
        assert "Error" not in said, text
        assert "\\ufdd" not in said, text
