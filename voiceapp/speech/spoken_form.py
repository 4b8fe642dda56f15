"""Turn written text into the words that a person would say."""


def spoken_form(text: str) -> str:
    return " ".join(text.replace("[", " ").replace("]", " ").split())
