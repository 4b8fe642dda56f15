// Shows the turns of a call, and what can be asked.

import { button, byId, element } from "./dom.js";
import { feedback } from "./feedback.js";
import { webLink, withPhones } from "./links.js";
import { post } from "./server.js";
import { Topics } from "./topics.js";

const BROWSE = { label: "Browse topics" };
const OPENING = [BROWSE];
const EXAMPLES_MS = 60_000; // The server tries each one out first.
const ANNOUNCEMENT_MS = 60_000;
const MAX_TEXT = 1000;
const AFTER_ANSWER = [
  { label: "Tell me more", digit: "1" },
  { label: "Another answer", digit: "2" },
  { label: "Repeat", digit: "*" },
  BROWSE,
];
const TELEPHONE = /^(?:tel:)?(\+?[\d ()-]{7,})$/;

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

/** On a phone line the operator's notice follows the greeting, which these pages leave out. */
async function showAnnouncement() {
  const { text } = await post("notice").catch(() => ({}));
  if (text !== undefined && byId("announcement").textContent !== text) byId("announcement").textContent = text;
}

export function showState(state, status) {
  document.body.dataset.state = state;
  byId("status").textContent = status;
}

export function showNotice(notice) {
  // A screen reader would read the same words out again on each retry.
  if (byId("notice").textContent !== notice) byId("notice").textContent = notice;
}

/** `ask(shown, type, fields)` sends a turn. Without `links`, nothing leads away from the page. */
export class Conversation {
  #log = byId("log");
  #choices = byId("choices");
  #ask;
  #links;
  topics = new Topics(({ name, document, heading }) =>
    this.#ask(name, "text", { text: name.slice(0, MAX_TEXT), document, heading }),
  );
  #offered = [];
  #shownAlready = false; // Whether the caller's side of the coming turn is in the log.

  constructor(ask, { links }) {
    this.#ask = ask;
    this.#links = links;
    this.#log.tabIndex = -1;
    byId("typing").onsubmit = (event) => {
      event.preventDefault();
      const text = byId("question").value.trim();
      byId("question").value = "";
      if (text) ask(text, "text", { text });
    };
    this.reset();
    showAnnouncement();
    setInterval(showAnnouncement, ANNOUNCEMENT_MS);
  }

  reset() {
    this.#log.replaceChildren();
    this.#shownAlready = false;
    byId("welcome").hidden = false;
    this.topics.close();
    this.#offer(OPENING);
    this.#showExamples();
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
    reply.append(this.#paragraph(turn.say));
    const number = TELEPHONE.exec(turn.target ?? "")?.[1];
    if (number) reply.append(this.#paragraph(`To reach a person, call ${number}.`));
    // An answer that the operator wrote has no document behind it.
    if (turn.status === "answer" && !turn.results[0].id.startsWith("fix:")) {
      const link = this.#links && webLink(turn.results[0].id);
      if (link) reply.append(link);
      reply.append(source(turn.results[0], turn.quotes));
    }
    if (turn.feedback_id && ["answer", "no_match"].includes(turn.status)) reply.append(feedback(turn.feedback_id));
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

  #paragraph(text) {
    const paragraph = element("p");
    paragraph.append(...withPhones(text, this.#links));
    return paragraph;
  }

  async #showExamples() {
    // The page works without them, and the first question will explain any trouble.
    const { questions } = await post("examples", {}, EXAMPLES_MS).catch(() => ({}));
    const examples = byId("examples");
    if (!questions || questions.join("") === examples.textContent) return;
    examples.replaceChildren(...questions.map((text) => button(text, () => this.#choose({ label: text, query: text }))));
    examples.hidden = !questions.length;
  }

  #choose(choice) {
    const { label, digit, query } = choice;
    if (choice === BROWSE) this.topics.open();
    else if (digit) this.#ask(label, "key", { digit });
    else this.#ask(label, "text", { text: query });
  }

  #heard(text) {
    for (const earlier of this.#log.children) earlier.classList.add("past");
    this.#add(element("p", text, "heard"));
  }

  #add(entry) {
    if (byId("welcome").contains(document.activeElement)) this.#log.focus({ preventScroll: true });
    byId("welcome").hidden = true;
    this.#log.append(entry);
  }

  #offer(choices) {
    this.#offered = choices;
    // The keyboard's place would be lost with the button that it was on.
    if (this.#choices.contains(document.activeElement)) this.#log.focus({ preventScroll: true });
    const buttons = choices.map((each) => button(each.label, () => this.#choose(each), each.query ? "option" : ""));
    this.#choices.replaceChildren(...buttons);
    this.#log.parentElement.scrollTop = byId("welcome").hidden ? this.#log.parentElement.scrollHeight : 0;
    this.#log.lastElementChild?.scrollIntoView({ block: "nearest" });
  }
}
