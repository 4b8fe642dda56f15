"""Put the dialog's own questions, help and reprompts into words."""

from collections.abc import Sequence
from dataclasses import dataclass

from voiceapp.answers.answer import Source
from voiceapp.dialog.prompts import Prompts
from voiceapp.dialog.states import Answered, Choice, Choosing, Folder, Listed, Stage
from voiceapp.understanding.acts import Command, Question, Route

_SHORT_NAME_WORDS = 7
_NUMBERS = ("One", "Two", "Three")


@dataclass(frozen=True)
class Emergency:
    """What a caller who reports danger is told to dial, and where to transfer them, if anywhere."""

    enabled: bool = True
    number: str = "911"
    target: str = ""


@dataclass(frozen=True)
class Script:
    """All that the dialog says in its own words, and whom it can transfer to."""

    prompts: Prompts
    examples: Sequence[str] = ()  # Topics of the collection, to suggest to a caller who is stuck.
    operator: str = ""
    emergency: Emergency = Emergency()

    def question(self, stage: Stage) -> str:
        """What the stage is waiting to hear."""
        if not isinstance(stage, Choosing):
            return self.prompts.anything_else if isinstance(stage, Answered) else self.prompts.ask
        prompts, choices = self.prompts, stage.offered
        wordy = any("?" in choice.name or len(choice.name.split()) > _SHORT_NAME_WORDS for choice in choices)
        if isinstance(choices[0].target, Folder | Listed):
            question = prompts.choose_again if wordy and len(choices) > 1 else prompts.browse
            more = f" {prompts.more_choices}" if stage.held_back else ""
            return question.format(numbered=numbered(choices), names=listed(choices).rstrip("?")) + more
        if choices[0].target is Command.OPERATOR:
            return prompts.confirm_operator
        if len(choices) == 1 and isinstance(choices[0].target, Question):
            return prompts.did_you_say.format(words=choices[0].name.rstrip(".?!"))
        if isinstance(choices[0].target, Route):
            return prompts.confirm_route.format(name=choices[0].name)
        from_faq = any(isinstance(each.target, Source) and "?" in each.target.title for each in choices)
        if from_faq and not wordy:
            return prompts.choose_topic.format(names=listed(choices))
        if len(choices) == 1:
            name = choices[0].name
            return (
                prompts.confirm_question.format(name=sentence(name))
                if wordy
                else prompts.confirm.format(name=name)
            )
        if wordy:
            return prompts.choose_question.format(numbered=numbered(choices))
        titles = {choice.target.title if isinstance(choice.target, Source) else "" for choice in choices}
        if len(titles) == 1 and "" not in titles:
            return prompts.choose_within.format(title=titles.pop(), names=listed(choices))
        return prompts.choose.format(names=listed(choices))

    def help(self, stage: Stage) -> str:
        match stage:
            case Choosing(offered=(_,)):
                return self.prompts.help_confirming.format(question=self.question(stage))
            case Choosing(offered=offered):
                return self.prompts.help_choosing.format(numbered=numbered(offered))
            case Answered():
                return self.prompts.help_answered
        return self.prompts.help.format(example=self._such_as)

    def reprompt(self, prompt: str, stage: Stage) -> str:
        topics = f" {self.topics}" if self.topics else f" {self.question(stage)}"
        return prompt.format(
            question=self.question(stage), help=self.help(stage), example=self._such_as, topics=topics
        )

    @property
    def topics(self) -> str:
        return self.prompts.topics.format(names=_either(self.examples)) if self.examples else ""

    @property
    def _such_as(self) -> str:
        return f", such as {self.examples[0]}" if self.examples else ""


def listed(choices: Sequence[Choice]) -> str:
    return _either([choice.name for choice in choices])


def _either(names: Sequence[str]) -> str:
    *first, last = names
    return ", ".join([*first, f"or {last}"]) if first else last


def numbered(choices: Sequence[Choice]) -> str:
    return " ".join(
        f"{number}: {sentence(each.name)}" for number, each in zip(_NUMBERS, choices, strict=False)
    )


def sentence(name: str) -> str:
    return name if name.endswith((".", "?", "!")) else f"{name}."
