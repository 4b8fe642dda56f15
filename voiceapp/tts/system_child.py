"""Save standard input as speech. `SystemVoice` runs this as a script, with a speed and a file name."""

import sys

WORDS_A_MINUTE = 165  # pyttsx3's own 200 is hard to follow on a phone.


def main() -> None:
    import pyttsx3

    # The engine reports a driver's failure only to listeners.
    failures: list[Exception] = []
    engine = pyttsx3.init()
    engine.connect("error", lambda exception, **_: failures.append(exception))
    engine.setProperty("rate", round(WORDS_A_MINUTE * float(sys.argv[1])))
    engine.save_to_file(sys.stdin.buffer.read().decode(), sys.argv[2])
    if sys.platform in ("darwin", "win32"):
        engine.runAndWait()
    else:
        # espeak ends this loop once the file is written. runAndWait returns sooner, and may cancel the rate.
        engine.startLoop()
    if failures:
        raise failures[0]


if __name__ == "__main__":
    try:
        main()
    except Exception as error:  # Each platform's driver fails in its own way; the parent wants one line.
        sys.exit(str(error) or type(error).__name__)
