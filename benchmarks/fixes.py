"""What fixing one wrongly ranked wording of each FAQ entry does to the other questions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.report import Row, parser, publish, read_lines
from benchmarks.tuning_sets import OWN, fix_questions
from voiceapp.call.agent import Agent
from voiceapp.fixes.file import FixFile
from voiceapp.fixes.fix import Fix, wording_key
from voiceapp.fixes.passages import passages_of
from voiceapp.index.cache import open_index

Labelled = tuple[str, str]  # A question, and the id of its entry.


def measure(name: str, documents: Path, questions: Sequence[Labelled], strays: Sequence[str]) -> Row:
    """The first wrong wording of each entry that has several is fixed, to the entry's first passage."""
    index = open_index(documents)
    with TemporaryDirectory() as folder:
        agent = Agent(index, fixes=FixFile(Path(folder, "fixes.toml")))

        def is_right(question: Labelled) -> bool:
            turn = agent.read(agent.greet()[0], question[0])[1]
            return question[1] in [result.id for result in turn.results[:1]]

        right = list(filter(is_right, questions))
        wrong = [each for each in questions if each not in right]
        wordings, fixed = Counter(entry for _, entry in wrong), {}
        for text, entry in wrong:
            is_free = wording_key(text) not in map(wording_key, fixed.values())
            if wordings[entry] > 1 and entry not in fixed and is_free:
                fixed[entry] = text
                agent.fixes.add(Fix((text,), passages_of(index, entry)[0]))
        others = [(text, entry) for text, entry in wrong if fixed.get(entry, text) != text]
        return {
            "questions": name,
            "fixes": len(fixed),
            "fixed_right": sum(is_right((text, entry)) for entry, text in fixed.items()),
            "other_wrong_wordings": len(others),
            "come_right": sum(map(is_right, others)),
            "were_right": len(right),
            "spoilt": sum(not is_right(each) for each in right),
            "off_topic": len(strays),
            "taken_over": sum(bool(agent.read(agent.greet()[0], each)[1].fix) for each in strays),
        }


def tuning() -> Row:
    rows = fix_questions()
    labelled = [(row.text, row.docs[0]) for row in rows if row.docs]
    return measure("tuning", OWN / "faq-docs.jsonl", labelled, [row.text for row in rows if not row.docs])


def run(data: Path) -> Iterator[Row]:
    yield tuning()
    typed, strays = (read_lines(data / "faq" / f"{name}.jsonl") for name in ("typed", "off-topic"))
    labelled = [(each["text"], each["doc"]) for each in typed]
    yield measure("faq", data / "faq" / "docs.jsonl", labelled, [each["text"] for each in strays])


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    publish("fixes", run(arguments.data), arguments.out)
