from tests.commands import voiceapp
from tests.documents.sites import serving
from tests.documents.writers import as_docx
from voiceapp.cli.show import show
from voiceapp.documents.report import Report

BOILER = (
    "# Boiler\n\nA visit from the engineer costs $25.\n\n## Restart\n\n1. Close the valve.\n2. Open it.\n"
)


def test_blocks_are_shown_as_indexed_and_as_said(tmp_path, capsys):
    (file := tmp_path / "boiler.md").write_text(BOILER)
    show(str(file))
    assert capsys.readouterr().out.splitlines() == [
        "document: boiler.md",
        "title:    Boiler",
        "text:     A visit from the engineer costs $25.",
        "heading:  Restart",
        "step 1:   Close the valve.",
        "step 2:   Open it.",
    ]
    spoken = voiceapp("show", file, "--spoken").stdout
    assert "costs twenty-five dollars." in spoken
    assert "Step two" in spoken


def test_an_address_is_shown_like_a_file(capsys):
    with serving() as site:
        site.pages |= {"/pool": "<h1>Pool</h1><p>A swim is $4.</p>", "/a.docx": as_docx("Bus", ["It is $2."])}
        for path in site.pages:
            show(site.url + path, spoken=True)
    shown = capsys.readouterr().out
    assert "A swim is four dollars." in shown
    assert "It is two dollars." in shown


def test_indexing_names_and_keeps_the_files_with_little_or_no_text(tmp_path):
    (folder := tmp_path / "documents").mkdir()
    for name, text in {"boiler.md": BOILER, "empty.txt": "", "stub.txt": "Coming soon."}.items():
        (folder / name).write_text(text)
    told = voiceapp("index", folder, "--out", tmp_path / "index").stderr
    assert f"No text came from {folder / 'empty.txt'}.\n" in told
    assert f"Very little text came from {folder / 'stub.txt'}.\n" in told
    assert Report.read(tmp_path / "index") == Report(
        {str(folder / "empty.txt"): "it is empty; add text or remove it"}, {str(folder / "stub.txt"): 2}
    )
