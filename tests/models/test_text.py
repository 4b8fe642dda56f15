import json

from voiceapp.models import text
from voiceapp.models.store import Converter, model_folder


def test_the_cross_encoder_was_published_with_the_tokenizer_that_it_borrows():
    own = model_folder("cross-encoder", Converter(text._export_cross_encoder, version=2))
    first, second = (
        json.loads((folder / "tokenizer.json").read_bytes()) | {"padding": None, "truncation": None}
        for folder in (own, text._encoder_folder())
    )
    assert first == second
