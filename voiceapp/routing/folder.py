"""The stored format of a router, with its version."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from voiceapp.routing.classifier import Classifier
from voiceapp.routing.fragments import FragmentGrammar
from voiceapp.routing.salience import Salient, SalientFragments
from voiceapp.storage.folders import Format
from voiceapp.storage.tables import Ragged, Strings, run


@dataclass(frozen=True, eq=False)
class FragmentTable:
    patterns: Strings  # Of all fragments, end to end.
    pattern_counts: Ragged  # A row a fragment.
    salient_patterns: Strings
    salient_routes: Strings
    saliences: NDArray[np.float64]
    salient_counts: NDArray[np.int32]

    @classmethod
    def of(cls, fragments: SalientFragments) -> "FragmentTable":
        clusters, salient = fragments.grammar.patterns.values(), fragments.salient.values()
        return cls(
            Strings.of(" ".join(pattern) for patterns in clusters for pattern in patterns),
            Ragged.of([list(patterns.values()) for patterns in clusters], np.int32),
            Strings.of(" ".join(each.pattern) for each in salient),
            Strings.of(each.route for each in salient),
            np.array([each.salience for each in salient], np.float64),
            np.array([each.count for each in salient], np.int32),
        )

    def unpack(self) -> SalientFragments:
        patterns, counts = _split(self.patterns), self.pattern_counts
        grammar = FragmentGrammar(
            dict(zip(patterns[run(counts.offsets, number)], counts[number].tolist(), strict=True))
            for number in range(len(counts))
        )
        columns = self.salient_routes.all(), self.saliences.tolist(), self.salient_counts.tolist()
        return SalientFragments(grammar, map(Salient, _split(self.salient_patterns), *columns))


def _split(patterns: Strings) -> list[tuple[str, ...]]:
    return [tuple(pattern.split(" ")) for pattern in patterns.all()]


@dataclass(frozen=True, eq=False)
class RouterTable:
    routes: Strings
    fragments: FragmentTable
    classifier: Classifier
    calibration: NDArray[np.float64]  # The fields of a `Calibration`.


ROUTER = Format(RouterTable, "router", version=1, rebuild="voiceapp route train CSV")
