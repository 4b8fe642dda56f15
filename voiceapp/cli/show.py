"""The `show` command."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from voiceapp.cli.output import print_line

if TYPE_CHECKING:
    from voiceapp.documents.document import Block


def show(
    source: Annotated[str, Argument(metavar="FILE_OR_URL", help="A document, a folder of them, or a URL.")],
    spoken: Annotated[bool, Option("--spoken", help="Print the words as they will be said.")] = False,
) -> None:
    """Print what is read from a document, block by block."""
    from voiceapp.documents.sources import read_documents
    from voiceapp.tts.normalize.spoken_form import spoken_form

    form = spoken_form if spoken else str
    for number, document in enumerate(read_documents([source])):
        if number:
            print()
        print_line("document", document.id)
        print_line("title", form(document.title))
        for label, value in (("category", "/".join(document.category)), ("date", document.date)):
            if value:
                print_line(label, str(value))
        for section in document.sections:
            if section.heading:
                print_line("heading", form(section.heading))
            for block in section.blocks:
                if text := form(_said(block)) if spoken else block.text:
                    print_line(_label(block), text)


def _label(block: "Block") -> str:
    name = block.role.name.lower().replace("paragraph", "text")
    return f"{name} {block.number}" if block.number else name


def _said(block: "Block") -> str:
    from voiceapp.answers.rows import say_row
    from voiceapp.answers.teasers import without_teaser
    from voiceapp.documents.document import Role
    from voiceapp.text.sentences import split_sentences

    if block.role is Role.STEP:
        return f"Step {block.number}: {block.text}"
    if block.role is Role.LINK:
        return ""
    if block.cells:
        return say_row(block.cells)
    return " ".join(filter(None, map(without_teaser, split_sentences(block.text))))
