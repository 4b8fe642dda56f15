"""Plot what the benchmarks of calls, scale and grammar size have saved."""

import json

from matplotlib.figure import Figure

from benchmarks.report import parser

if __name__ == "__main__":
    out = parser(__doc__).parse_args().out
    gaps, scale, grammars = (
        json.loads((out / f"{name}.json").read_text()) for name in ("reply_gaps", "scale", "grammar_size")
    )
    figure = Figure(figsize=(10, 3), layout="constrained")
    calls, queries, memory = figure.subplots(1, 3)
    for column, label in (("median_gap_s", "median"), ("p95_gap_s", "95th percentile")):
        calls.plot([row["calls_at_once"] for row in gaps], [row[column] for row in gaps], "o-", label=label)
    calls.set(title="Reply gap, s", xlabel="calls at once")
    queries.semilogx([row["documents"] for row in scale], [row["cpu_s_a_query"] for row in scale], "o-")
    queries.set(title="CPU a spoken query, s", xlabel="documents")
    for expansion in ("lazy", "full"):
        rows = [row for row in grammars if row["expansion"] == expansion]
        memory.semilogx(
            [row["entries"] for row in rows], [row["inside_peak_mb"] for row in rows], "o-", label=expansion
        )
    memory.set(title="Peak memory, MB", xlabel="grammar entries")
    for axes in (calls, queries, memory):
        axes.set_ylim(0, axes.get_ylim()[1] * 1.1)
        axes.spines[["top", "right"]].set_visible(False)
    calls.legend(frameon=False)
    memory.legend(frameon=False)
    figure.savefig(out / "benchmarks.png", dpi=100)
