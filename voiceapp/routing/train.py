"""Train a router on labelled requests, or open one that is trained."""

import hashlib
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from voiceapp.errors import InputError
from voiceapp.models.text import SentenceEncoder
from voiceapp.progress import Progress, unseen
from voiceapp.routing.classifier import Classifier
from voiceapp.routing.examples import OTHER, Example, read_examples
from voiceapp.routing.features import evidence_in
from voiceapp.routing.folder import ROUTER, FragmentTable, RouterTable
from voiceapp.routing.fragments import FragmentGrammar
from voiceapp.routing.rejection import Calibration, judge
from voiceapp.routing.router import Router, sentence_of
from voiceapp.routing.salience import SalientFragments
from voiceapp.settings import RELEASE, cache_folder
from voiceapp.storage.tables import Strings

log = logging.getLogger(__name__)

_FOLDS = 5
_ENOUGH_HELD_OUT = 2000  # A large set calibrates as well on one fold as on all.


def train_router(
    csv: Path, folder: Path, progress: Progress = unseen, encoder: SentenceEncoder | None = None
) -> Router:
    examples = read_examples(csv)
    ROUTER.check_destination(folder)
    encoder = encoder or SentenceEncoder()
    ROUTER.write(fit_router(examples, embed(examples, encoder, progress), progress), folder)
    return Router.load(folder, encoder)


def open_router(path: Path, encoder: SentenceEncoder | None = None, progress: Progress = unseen) -> Router:
    """A router folder, or a CSV file, which is trained into the cache on first use and when it changes."""
    if path.is_dir():
        return Router.load(path, encoder)
    try:
        digest = hashlib.sha256(f"{RELEASE} {ROUTER.version} ".encode() + path.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Name a router or a CSV file.") from None
    folder = cache_folder() / "routers" / digest[:16]
    with suppress(InputError):  # None there, or a damaged one.
        return Router.load(folder, encoder)
    log.info("Training a router on %s.", path)
    return train_router(path, folder, progress, encoder)


def embed(
    examples: Sequence[Example], encoder: SentenceEncoder, progress: Progress = unseen
) -> NDArray[np.float32]:
    steps = progress(examples, total=len(examples), description="Reading examples")
    return np.array([encoder.encode(" ".join(sentence_of(example.text))) for example in steps])


def fit_router(
    examples: Sequence[Example],
    vectors: NDArray[np.float32],
    progress: Progress = unseen,
    use_fragments: bool = True,
) -> RouterTable:
    """Train and calibrate a router. Each route needs two examples or more, so that one can be held out."""
    routes = sorted({example.route for example in examples} - {OTHER})
    numbers = {route: number for number, route in enumerate([*routes, OTHER])}
    classes = np.array([numbers[example.route] for example in examples])
    sentences = [sentence_of(example.text) for example in examples]
    verdicts, truth = [], []
    # The last round holds nothing out, and so leaves the router itself.
    rounds = [*_folds(classes), np.zeros(len(examples), bool)]
    for held_out in progress(rounds, total=len(rounds), description="Training"):
        seen = np.flatnonzero(~held_out).tolist()
        fragments = SalientFragments(FragmentGrammar(), ())
        if use_fragments:  # They are learnt from labels, so they too must not see what is held out.
            fragments = SalientFragments.learn([examples[row] for row in seen])
        requests = [evidence_in(sentence, fragments) for sentence in sentences]
        classifier = Classifier.fit([requests[row] for row in seen], vectors[seen], classes[seen])
        for row in np.flatnonzero(held_out):
            verdicts.append(judge(classifier, len(routes), requests[row], vectors[row]))
            truth.append(classes[row])
    calibration = np.array(astuple(Calibration.of(verdicts, truth)))
    return RouterTable(Strings.of(routes), FragmentTable.of(fragments), classifier, calibration)


def _folds(classes: NDArray[np.intp]) -> list[NDArray[np.bool_]]:
    """Cross-validation masks. Each holds out a run of every class, as neighbours are often rewordings."""
    fold_of = np.empty(len(classes), int)
    for number in np.unique(classes):
        rows = np.flatnonzero(classes == number)
        fold_of[rows] = np.arange(len(rows)) * _FOLDS // len(rows)
    folds: list[NDArray[np.bool_]] = []
    for fold in np.unique(fold_of):
        if np.sum(folds) < _ENOUGH_HELD_OUT:
            folds.append(fold_of == fold)
    return folds
