// Shows the turns of a call. Callers' and documents' words reach the page only as textContent.

const OPENING = [{ label: "Browse topics", digit: "9" }];
const AFTER_ANSWER = [
  { label: "Tell me more", digit: "1" },
  { label: "Another answer", digit: "2" },
  { label: "Repeat", digit: "*" },
];
const TELEPHONE = /^(?:tel:)?(\+?[\d ()-]{7,})$/;

const byId = (id) => document.getElementById(id);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Each choice stands for a telephone key. */
function choicesAfter({ status, options }) {
  if (options.length === 1) {
    return [{ label: "Yes", digit: "1", query: options[0].text }, { label: "No", digit: "2" }];
  }
  if (options.length) {
    const offered = options.map(({ text }, place) => ({ label: text, digit: `${place + 1}`, query: text }));
    return [...offered, { label: "None of these", digit: "4" }];
  }
  return status === "answer" ? AFTER_ANSWER : OPENING;
}

/** The passage, with the sentences that were read out marked. */
function marked(passage, quotes) {
  const paragraph = element("p");
  let rest = passage;
  for (const quote of [...quotes].sort((a, b) => passage.indexOf(a) - passage.indexOf(b))) {
    const at = rest.indexOf(quote);
    if (at < 0) continue;
    paragraph.append(rest.slice(0, at), element("mark", quote));
    rest = rest.slice(at + quote.length);
  }
  paragraph.append(rest);
  return paragraph;
}

function source({ id, title, passage }, quotes) {
  const details = element("details");
  details.appendChild(element("summary", "Source: ")).append(element("cite", title || id));
  details.append(marked(passage, quotes), element("p", id));
  return details;
}

export function showState(state, status) {
  document.body.dataset.state = state;
  byId("status").textContent = status;
}

export function showNotice(notice) {
  // A screen reader would read the same words out again on each retry.
  if (byId("notice").textContent !== notice) byId("notice").textContent = notice;
}

export class Conversation {
  #log = byId("log");
  #choices = byId("choices");
  #onChoice;
  #offered = [];
  #shownAlready = false; // Whether the caller's side of the coming turn is in the log.

  constructor(onChoice) {
    this.#onChoice = onChoice;
    this.#log.tabIndex = -1;
    this.reset();
  }

  reset() {
    this.#log.replaceChildren();
    this.#shownAlready = false;
    byId("welcome").hidden = false;
    this.#offer(OPENING);
  }

  /** Show what was typed or tapped, without waiting for the server. */
  asked(text) {
    this.#heard(text);
    this.#shownAlready = true;
    this.#offer([]);
  }

  replied(turn) {
    if (turn.nbest.length && !this.#shownAlready) this.#heard(turn.nbest[0].text);
    const unprompted = !turn.nbest.length && !this.#shownAlready;
    this.#shownAlready = false;
    const reply = element("div", "", unprompted ? "reply aside" : "reply");
    reply.append(element("p", turn.say));
    if (turn.status === "answer") reply.append(source(turn.results[0], turn.quotes));
    const number = TELEPHONE.exec(turn.target ?? "")?.[1];
    if (number) reply.append(element("p", `To reach a person, call ${number}.`));
    this.#log.querySelectorAll(".aside").forEach((aside) => aside.classList.add("past"));
    this.#add(reply);
    // A reprompt after silence leaves the caller where they were.
    const stay = turn.status === "no_speech" && !turn.options.length && this.#offered.length;
    this.#offer(stay ? this.#offered : choicesAfter(turn));
  }

  /** Keep only the choices that mean something in a new call. */
  callEnded() {
    this.#shownAlready = false;
    const queries = this.#offered.filter(({ query }) => query).map(({ query }) => ({ label: query, query }));
    this.#offer(queries.length ? queries : OPENING);
  }

  #heard(text) {
    for (const earlier of this.#log.children) earlier.classList.add("past");
    this.#add(element("p", text, "heard"));
  }

  #add(entry) {
    byId("welcome").hidden = true;
    this.#log.append(entry);
  }

  #offer(choices) {
    this.#offered = choices;
    // The keyboard's place would be lost with the button that it was on.
    if (this.#choices.contains(document.activeElement)) this.#log.focus({ preventScroll: true });
    const buttons = choices.map((choice) => {
      const button = element("button", choice.label, choice.query ? "option" : "");
      button.onclick = () => this.#onChoice(choice);
      return button;
    });
    this.#choices.replaceChildren(...buttons);
    this.#log.parentElement.scrollTop = this.#log.parentElement.scrollHeight;
    this.#log.lastElementChild?.scrollIntoView({ block: "nearest" });
  }
}
