// What the parts of the operator's page share.

export const RESULTS = {
  answered: "Answered",
  put_through: "Put through",
  doubt: "Offered with doubt",
  asked_again: "Asked again",
  turned_down: "Turned down",
  not_covered: "Not covered",
  not_understood: "Not understood",
};

export const byId = (id) => document.getElementById(id);

/** Strings become text, never markup. Empty parts are left out. */
export function element(tag, className, ...parts) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const part of parts.filter(Boolean)) {
    made.append(part instanceof Node ? part : Object.assign(new Text(), { textContent: part }));
  }
  return made;
}

/** A button in a list. Its name for a screen reader also says what it is `about`. */
export const action = (id, name, about, onclick) =>
  Object.assign(element("button", "quiet", name), { id, type: "button", ariaLabel: `${name}: ${about}`, onclick });

export const dot = (outcome) => Object.assign(element("i", `dot ${outcome}`), { title: RESULTS[outcome] });

export const counted = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

export const facts = (...parts) => parts.filter(Boolean).join(" · ");

const MOMENT = new Intl.DateTimeFormat([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
export const moment = (seconds) => MOMENT.format(seconds * 1000);
