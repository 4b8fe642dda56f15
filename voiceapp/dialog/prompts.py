"""Everything that the dialog says in its own words."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Prompts:
    """A name in braces is filled in. Of several prompts, each failure in a row takes the next."""

    greeting: str = "Hello. What would you like to know?"
    ask: str = "What would you like to know?"
    restart: str = "Okay, let's start over. What would you like to know?"
    rephrase: str = "Okay. Try asking in other words."
    goodbye: str = "Thanks for calling. Goodbye."

    emergency: str = "If this is an emergency, hang up and dial {number} now."
    emergency_transfer: str = "I'm putting you through for help. If the line drops, dial {number}."
    unless_emergency: str = "Otherwise, would you like to hear about {name}?"
    wait: str = "Take your time."
    still_waiting: str = "I'm still here, whenever you're ready."
    stopped: str = "Okay. Anything else?"
    which_word: str = "Say spell, and then the word that you want."
    identity: str = "I'm an automated service, not a person."
    frustration: str = "I'm sorry about that."
    language: str = "Sorry, I only speak English."
    confirm_goodbye: str = "Before you go, is there anything else?"

    confirm_operator: str = "Shall I put you through to a person?"
    transfer: str = "One moment, I'll put you through."
    confirm_route: str = "Shall I put you through to {name}?"
    give_up: str = "I can't help with that myself, so I'll put you through to someone who can."
    transfer_failed: str = "Sorry, I couldn't put you through. What would you like to know?"
    no_operator: str = "Sorry, there is no one I can put you through to. {question}"
    busy: str = "Sorry, all lines are busy. Please call again in a moment."
    fault: str = "Sorry, something went wrong on my side. Please try that again."
    fault_transfer: str = "Sorry, this service isn't working just now, so I'll put you through to someone."
    fault_end: str = "Sorry, this service isn't working just now. Please call again later."
    idle: str = "I haven't heard from you for a while, so I'll hang up. Goodbye."
    too_long: str = "Sorry, this call has reached its time limit. Please call again. Goodbye."
    shutdown: str = "Sorry, this line has to close for a moment. Please call again. Goodbye."

    not_on_page: str = "I don't see the answer to that. Would you like to hear about {name}?"
    not_mentioned: str = "I don't see anything about {thing}. Would you like to hear about {name}?"
    closest: str = "I didn't find that. The closest I have is {name}. Would you like to hear it?"
    confirm: str = "Do you mean {name}?"
    did_you_say: str = "Did you say: {words}?"
    confirm_question: str = "The closest I have is this. {name} Is that what you mean?"
    choose: str = "Do you mean {names}?"
    choose_topic: str = "Is it about {names}?"
    choose_question: str = "Which of these is closest? {numbered}"
    choose_within: str = "That's under {title}. Is it about {names}?"
    narrow: str = "I have a lot on {topic}. Is it about {names}?"
    browse: str = "Would you like {names}?"
    more_choices: str = "Say more for others."
    choose_again: str = "Which one? {numbered}"

    anything_else: str = "Anything else?"
    offer_more: str = "Say more to hear more, or ask something else."
    other_not_found: str = "I have nothing on your other question. Anything else?"
    go_on: str = "Shall I go on?"
    list_pause: str = "That's {read} of {total}. Shall I go on?"
    nothing_more: str = "That's all I have on that. Anything else?"
    welcome: str = "You're welcome. Anything else?"

    topics: str = "You can ask about things like {names}."
    help: str = (
        "Ask a question in your own words, or name a topic{example}. "
        "You can also say browse, repeat, back, start over, or goodbye."
    )
    help_operator: str = "To reach a person, say operator or press zero."
    help_choosing: str = "Say a name or its number, say none of those, or ask something else. {numbered}"
    help_confirming: str = "Say yes or no, or ask something else. {question}"
    help_answered: str = (
        "Say more to hear more, next for another answer, or repeat to hear it again. "
        "You can also ask something else, or say goodbye."
    )

    silence: tuple[str, ...] = ("I didn't hear anything. {question}", "Are you still there? {help}")
    silence_end: str = "I still can't hear you, so I'll hang up. Please call again. Goodbye."
    not_understood: tuple[str, ...] = (
        "Sorry, I didn't catch that. {question}",
        "Sorry, I still didn't get it. {help}",
    )
    not_found: tuple[str, ...] = (
        "Sorry, I have nothing on that.{topics}",
        "I can't find that either. Try naming just the topic{example}.",
        "Sorry, still nothing. You can try once more, or say goodbye.",
    )
    miss_end: str = "I'm sorry that I couldn't help this time. Goodbye."

    def all(self) -> list[str]:
        return [
            text for prompt in astuple(self) for text in (prompt if isinstance(prompt, tuple) else [prompt])
        ]
