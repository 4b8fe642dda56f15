"""A damaged PDF is read or refused, and crashes nothing."""

import random
import re

import pypdfium2
import pytest
from reportlab.platypus import Table

from tests.documents.readers.pdfs import (
    FEES,
    GRID,
    HOURS,
    drawn_box,
    filled_form,
    heard,
    painted,
)
from voiceapp.errors import InputError


def mutated(content, chance):
    """Change numbers and operators, and keep the length, so that most of the file still parses."""
    content = bytearray(content)
    tokens = list(re.finditer(rb"(?<=[ \n\[])(?:[\d.]+|T[jdmf*]|re|cm|[SfqQ])(?=[ \n])", content))
    for start, end in [each.span() for each in chance.sample(tokens, 8)]:
        content[start:end] = chance.choice([b"0", b"-1", b"99999999", b".0001", b"Tj", b"W"])[
            : end - start
        ].ljust(end - start)
    return bytes(content)


def fuzzed(seed):
    chance = random.Random(seed)

    def paint(canvas):
        if seed % 2:
            filled_form(canvas)
            canvas.rotate(-45)
        table = Table(chance.choice([FEES, HOURS]), style=chance.choice([[GRID], []]))
        table.wrapOn(canvas, 400, 400)
        table.drawOn(canvas, 70, 300)
        drawn_box(canvas, 200, True)
        for _ in range(40):
            canvas.setFont(chance.choice(["Helvetica", "Helvetica-Bold"]), chance.choice([6, 10, 10, 18]))
            word = chance.choice(
                ["$4", "12", "*", "1.", "of the", "Fee", "-", "___", "Contents", ". . . . . 4"]
            )
            canvas.drawString(86 + 20 * chance.randrange(9), 200 + 4 * chance.randrange(25), word)

    return mutated(painted(paint, pageCompression=0, invariant=True), chance)


@pytest.mark.parametrize("seed", range(15))
def test_a_damaged_pdf_is_read_or_refused_by_no_fault_of_ours(seed, monkeypatch):
    monkeypatch.setenv("PATH", "")
    try:
        assert all(heard(fuzzed(seed)))
    except InputError as error:
        assert isinstance(error.__cause__, pypdfium2.PdfiumError | None)
