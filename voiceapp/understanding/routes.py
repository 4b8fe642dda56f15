"""A router in calls: its fragments for the recogniser, and a target for each of its routes."""

from collections.abc import Mapping
from pathlib import Path

from voiceapp.errors import InputError
from voiceapp.grammar.loading.sources import Source
from voiceapp.models.text import SentenceEncoder
from voiceapp.stopwatch import timed
from voiceapp.understanding.acts import Route


class Routes:
    def __init__(self, path: Path, targets: Mapping[str, str], encoder: SentenceEncoder) -> None:
        from voiceapp.grammar.formats.writer import write_grammar
        from voiceapp.routing.train import open_router

        self._router = open_router(path, encoder)
        self._targets = targets
        if missing := [route for route in self._router.routes if not targets.get(route, "").strip()]:
            raise InputError(
                f"The router {path} has routes without a target: {', '.join(missing)}. "
                f'Give each one under [routes] in the --settings file, as in "{missing[0]}" = "+15550100".'
            )
        fragments = write_grammar(self._router.grammar(), "abnf").encode()
        self.subgrammars = {"route fragments": Source("the router's fragments", "", fragments)}

    def route_of(self, text: str) -> Route | None:
        with timed("routing"):
            routing = self._router.classify(text)
        name = routing.routes[0][0]
        return Route(name, self._targets[name]) if routing.status == "route" else None
