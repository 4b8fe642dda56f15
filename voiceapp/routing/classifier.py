"""A linear classifier over a request's evidence and its sentence vector. Only fitting needs scikit-learn."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.routing.features import Evidence, FeatureSpace
from voiceapp.storage.tables import offsets_of, run

_COST = 1.0


@dataclass(frozen=True, eq=False)
class Classifier:
    """One support vector machine for each class against the rest."""

    terms: FeatureSpace
    term_weights: NDArray[np.float16]  # A row a term, a column a class.
    vector_weights: NDArray[np.float32]
    biases: NDArray[np.float32]
    examples: NDArray[np.float16]  # The sentence vectors of the training set, class by class.
    example_offsets: NDArray[np.int64]

    @classmethod
    def fit(
        cls, requests: Sequence[Evidence], vectors: NDArray[np.float32], classes: NDArray[np.intp]
    ) -> "Classifier":
        """Train the classifier. Classes are numbered from 0, and each needs an example."""
        from scipy.sparse import csr_matrix, hstack
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.svm import LinearSVC

        terms = FeatureSpace.of(requests)
        columns, values = zip(*map(terms.vector, requests), strict=True)
        sparse = csr_matrix(
            (np.concatenate(values), np.concatenate(columns), offsets_of(map(len, columns))),
            (len(requests), len(terms.keys)),
        )
        machine = LinearSVC(C=_COST, dual=True, tol=0.05, max_iter=200, random_state=0)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            machine.fit(hstack([sparse, csr_matrix(vectors)], "csr"), classes)
        weights, biases = machine.coef_.T, machine.intercept_
        if len(biases) == 1:  # Two classes get one machine.
            weights, biases = np.hstack([-weights, weights]), np.hstack([-biases, biases])
        return cls(
            terms,
            np.ascontiguousarray(weights[: len(terms.keys)], np.float16),
            np.ascontiguousarray(weights[len(terms.keys) :], np.float32),
            biases.astype(np.float32),
            vectors[classes.argsort(kind="stable")].astype(np.float16),
            offsets_of(np.bincount(classes)),
        )

    def margins(self, request: Evidence, vector: NDArray[np.float32]) -> NDArray[np.float32]:
        """For each class, about 1 if the request belongs to it and -1 if not."""
        columns, values = self.terms.vector(request)
        return np.asarray(values @ self.term_weights[columns] + vector @ self.vector_weights + self.biases)

    def nearest(self, vector: NDArray[np.float32], number: int, count: int) -> NDArray[np.float32]:
        """The cosines with up to `count` nearest examples of a class, the nearest last."""
        return np.sort(self.examples[run(self.example_offsets, number)] @ vector)[-count:]
