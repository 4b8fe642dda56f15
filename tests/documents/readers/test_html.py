import pytest

from voiceapp.documents.document import Section
from voiceapp.documents.readers.html import read_html


def said(page):
    return [paragraph for section in read_html(page).sections for paragraph in section.paragraphs]


def test_blocks_separate_words_and_nothing_is_doubled():
    page = "<p>Shop</p>Closed on Sunday<div><h4>Parking</h4><p>Free for an hour.</p></div>"
    assert read_html(page).sections == (
        Section("", ("Shop.", "Closed on Sunday.")),
        Section("Parking", ("Free for an hour.",)),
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
    assert read_html(f"{top}<p>Open daily.</p>")[:2] == ("Pool", (Section("", ("Open daily.",)),))


def test_a_folded_question_is_a_heading():
    page = "<h1>Pool</h1><details><summary>Is it warm?</summary>Yes.</details>"
    assert read_html(page).sections == (Section("Is it warm?", ("Yes.",)),)


def test_menus_and_cookie_banners_go_but_a_page_about_cookies_stays():
    links = "<ul>" + "".join(f"<li><a href=/{name}>{name}</a>" for name in ("Ginger", "Oat", "Nut")) + "</ul>"
    banner = "<div id=CookieNotice>We use cookies. <a href=/ok>Accept</a></div>"
    page = f"{links}{banner}<div class='menu cookies'><p>Our cookies are:</p>{links}</div>"
    assert said(page) == ["Our cookies are:", "Ginger.", "Oat.", "Nut."]
