"""The `route` commands."""

import sys
from itertools import groupby, islice
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from voiceapp.cli.options import Inputs, Json, TextsArgument
from voiceapp.cli.output import print_json, print_line, progress

RouterArgument = Annotated[
    Path, Argument(metavar="DIR", help="A router folder, or a CSV file, which is trained on first use.")
]

route = Typer(help="Train and try call routers.", no_args_is_help=True)


@route.command()
def train(
    csv: Annotated[Path, Argument(metavar="CSV", help="Example requests, in the columns text and route.")],
    out: Annotated[Path, Option(metavar="DIR", help="The router folder to write.")],
) -> None:
    """Train a router. The route `other` marks requests that are out of scope."""
    from voiceapp.routing.train import train_router

    router = train_router(csv, out, progress)
    salient = len(router.fragments.salient)
    print(f"Wrote {out}: {len(router.routes):,} routes, {salient:,} salient fragments.", file=sys.stderr)


@route.command()
def classify(folder: RouterArgument, texts: TextsArgument, as_json: Json = False) -> None:
    """Route typed requests."""
    from voiceapp.routing.train import open_router

    router = open_router(folder, progress=progress)
    for text in Inputs(texts):
        routing = router.classify(text)
        if as_json:
            print_json(routing.to_json(), text)
            continue
        name, score = routing.routes[0]
        print_line(
            routing.status, f"{name} ({score:.2f})" if routing.status == "route" else f"nearest is {name}"
        )
        for each in routing.fragments:
            print_line("", f'"{each.text}" points to {each.fragment.route} ({each.fragment.salience:.2f})')


@route.command()
def fragments(
    folder: RouterArgument,
    most: Annotated[int, Option(min=1, help="How many salient fragments to show for each route.")] = 10,
) -> None:
    """Show the fragments that a router has learnt, and the salient ones of each route."""
    from voiceapp.routing.train import open_router

    learnt = open_router(folder, progress=progress).fragments
    for name, patterns in learnt.grammar.patterns.items():
        print_line(name, " | ".join(map(" ".join, patterns)))
    for name, salient in groupby(learnt.salient.values(), lambda each: each.route):
        print()
        print_line("route", name)
        for each in islice(salient, most):
            print_line(
                "", f"{each.salience:.2f}  {learnt.grammar.describe(each.pattern)}  ({each.count} examples)"
            )
    if not learnt.salient:
        print("No phrase is salient yet. Add more examples.", file=sys.stderr)
