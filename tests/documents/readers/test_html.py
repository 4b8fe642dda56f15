import pytest

from tests.documents.writers import section
from voiceapp.documents.readers.html import read_html


def said(page):
    return [block.text for each in read_html(page).sections for block in each.blocks]


def test_blocks_separate_words_and_nothing_is_doubled():
    page = "<p>Shop</p>Closed on Sunday<div><h4>Parking</h4><p>Free for an hour.</p></div>"
    assert read_html(page).sections == (
        section("", ("Shop.", "Closed on Sunday.")),
        section("Parking", ("Free for an hour.",)),
    )


@pytest.mark.parametrize(
    ("page", "paragraphs"),
    [
        ("<b>O</b>pen\n<!-- x -->to<script>x()</script> all &amp; free", ["Open to all & free."]),
        ("<nav>Home</nav>One<pre>code</pre>Two<footer>Legal</footer><p hidden>Old</p>", ["One.", "Two."]),
        ("<div>Banner</div><main>Content</main>Adverts", ["Content."]),
        (
            "<p>Bring:<ul><li>a towel,<li>a lock<ul><li>small</ul></ul>",
            ["Bring:", "a towel.", "a lock.", "small."],
        ),
        ("1 Mill Road<br>Ashby is<br>near", ["1 Mill Road.", "Ashby is near."]),
        ("<p>Free<sup><a href='#n'>1</a></sup> today</p>", ["Free today."]),
        ("<html><body>One</body></html><p>Two", ["One.", "Two."]),
        ("<font>a " * 1200, [" ".join("a" * 1200) + "."]),
        ("<table><tr><th>Phone<td>555<tr><th>Fax<td>556</table>", ["Phone: 555.", "Fax: 556."]),
        ("<table><tr><td><h1>Pool</h1><p>One</p><td>Two</table>", ["One.", "Two."]),
        ("<!-- nothing -->", []),
    ],
    ids=lambda value: str(value)[:30],
)
def test_only_content_is_read(page, paragraphs):
    assert said(page) == paragraphs


def test_merged_cells_keep_their_labels():
    page = """<table><caption>Fees</caption><tr><th>Pool<th>Who<th>Fee
        <tr><td rowspan=2>Main<td>Adult<td>$4<tr><td>Child<br>Senior<td>$2
        <tr><td colspan=3>Cash only</table>"""
    assert said(page) == [
        "Fees.",
        "Pool: Main, Who: Adult, Fee: $4.",
        "Pool: Main, Who: Child, Senior, Fee: $2.",
        "Cash only.",
    ]


@pytest.mark.parametrize(
    "top",
    ["<title>Town site</title><header><h1>Pool</h1></header>", "<title>Pool | Town</title>", "<h2>Pool</h2>"],
)
def test_the_title_is_found_and_not_repeated(top):
    assert read_html(f"{top}<p>Open daily.</p>")[:2] == ("Pool", (section("", ("Open daily.",)),))


def test_a_folded_question_is_a_heading():
    page = "<h1>Pool</h1><details><summary>Is it warm?</summary>Yes.</details>"
    assert read_html(page).sections == (section("Is it warm?", ("Yes.",)),)


def test_menus_and_cookie_banners_go_but_a_page_about_cookies_stays():
    links = "<ul>" + "".join(f"<li><a href=/{name}>{name}</a>" for name in ("Ginger", "Oat", "Nut")) + "</ul>"
    banner = "<div id=CookieNotice>We use cookies. <a href=/ok>Accept</a></div>"
    page = f"{links}{banner}<div class='menu cookies'><p>Our cookies are:</p>{links}</div>"
    assert said(page) == ["Our cookies are:", "Ginger.", "Oat.", "Nut."]


def shapes(page):
    return [
        (b.role.name, b.depth, b.number, b.text) for each in read_html(page).sections for b in each.blocks
    ]


def test_lists_keep_their_numbers_their_nesting_and_the_paragraphs_inside_them():
    page = "<ol start=3><li><h4>Drain it</h4><p>Use a hose.<ul><li>Not indoors</ul><li value=7>Refill</ol>"
    assert shapes(page) == [
        ("STEP", 1, 3, "Drain it."),
        ("PARAGRAPH", 1, 0, "Use a hose."),
        ("ITEM", 2, 0, "Not indoors."),
        ("STEP", 1, 7, "Refill."),
    ]


def test_links_and_notes_are_told_from_the_text():
    page = """<p>Apply on <a href="/form">the form</a>. <a href="/more">More forms</a></p>
        <p><a href="tel:5550100">555-0100</a></p><aside>Closed in May.</aside><p>Note: bring ID.</p>"""
    assert [(role, text) for role, _, _, text in shapes(page)] == [
        ("PARAGRAPH", "Apply on the form."),
        ("LINK", "More forms."),
        ("PARAGRAPH", "555-0100."),
        ("NOTE", "Closed in May."),
        ("NOTE", "Note: bring ID."),
    ]
