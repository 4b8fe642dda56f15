"""Read what was added on top of a PDF page: form fields, tick boxes and typed text."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pypdfium2 import raw

from voiceapp.documents.readers.pdf.layout import Box
from voiceapp.documents.readers.pdf.text import Frame
from voiceapp.documents.ticks import TICKED, UNTICKED

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_BOXES = (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON)
_CHOICES = (raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)
_PASSWORD = 1 << 13  # A text field's flag.
_DOUBTS = {
    raw.FPDF_ANNOT_TEXT: "comments, which are not read",
    raw.FPDF_ANNOT_CARET: "proposed insertions, which are not read",
    raw.FPDF_ANNOT_STAMP: "stamps, which are not read",
    raw.FPDF_ANNOT_INK: "marks made by hand, which are not read",
}


@dataclass
class Annotations:
    texts: list[tuple[Box, str]] = field(default_factory=list)
    redacted: list[Box] = field(default_factory=list)  # Marked for removal, but still in the file.
    doubts: list[str] = field(default_factory=list)


def annotations_of(page: Any, frame: Frame) -> Annotations:
    found = Annotations()
    for number in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        annotation = raw.FPDFPage_GetAnnot(page.raw, number)
        try:
            rect = raw.FS_RECTF()
            if raw.FPDFAnnot_GetRect(annotation, rect) and not raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
                _add(found, page, frame, annotation, frame.box(rect.left, rect.bottom, rect.right, rect.top))
        finally:
            raw.FPDFPage_CloseAnnot(annotation)
    return found


def _add(found: Annotations, page: Any, frame: Frame, annotation: Any, box: Box) -> None:
    kind, text = raw.FPDFAnnot_GetSubtype(annotation), ""
    if kind == raw.FPDF_ANNOT_WIDGET and page.formenv:
        text = _value(page.formenv.raw, annotation)
    elif kind == raw.FPDF_ANNOT_FREETEXT:
        text = _string(raw.FPDFAnnot_GetStringValue, annotation, b"Contents")
    elif kind == raw.FPDF_ANNOT_REDACT:
        quad, boxes = raw.FS_QUADPOINTSF(), []
        for number in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
            raw.FPDFAnnot_GetAttachmentPoints(annotation, number, quad)
            xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
            boxes.append(frame.box(min(xs), min(ys), max(xs), max(ys)))
        found.redacted += boxes or [box]
    elif kind in _DOUBTS:
        found.doubts.append(_DOUBTS[kind])
    if text.strip() and box.right > box.left and frame.box(*frame.bounds).holds(*box.centre):
        found.texts.append((box, " ".join(text.split())))


def _value(form: Any, widget: Any) -> str:
    kind = raw.FPDFAnnot_GetFormFieldType(form, widget)
    if kind in _BOXES:
        return TICKED if raw.FPDFAnnot_IsChecked(form, widget) else UNTICKED
    if kind in _CHOICES:  # The value may be a code, while the reader sees its label.
        options = range(raw.FPDFAnnot_GetOptionCount(form, widget))
        if chosen := [at for at in options if raw.FPDFAnnot_IsOptionSelected(form, widget, at)]:
            return ", ".join(_string(raw.FPDFAnnot_GetOptionLabel, form, widget, at) for at in chosen)
    elif kind != raw.FPDF_FORMFIELD_TEXTFIELD or raw.FPDFAnnot_GetFormFieldFlags(form, widget) & _PASSWORD:
        return ""
    return _string(raw.FPDFAnnot_GetFormFieldValue, form, widget)


def _string(get: Callable[..., int], *arguments: Any) -> str:
    size = get(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    get(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), size)
    return buffer.raw[:-2].decode("utf-16-le", "replace")
