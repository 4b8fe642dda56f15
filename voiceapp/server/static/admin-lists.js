// The entries of the two lists: a group of unanswered questions, and a call.

import { RESULTS, action, counted, dot, element, facts, moment } from "./admin-parts.js";

const CHANNELS = { websocket: "Web", query: "Query", sip: "SIP", twilio: "Twilio", audiosocket: "Asterisk" };
const ENDINGS = {
  hung_up: "hung up",
  goodbye: "said goodbye",
  transfer: "transferred",
  idle: "fell silent",
  too_long: "reached the time limit",
  shutdown: "ended by shutdown",
  error: "failed",
};
const MOST_DOTS = 5;

const wordsOf = (question) => question.corrected_text ?? question.heard;
const asked = (wordings) => wordings.reduce((count, each) => count + each.turns.length, 0);

export function groupEntry(wordings, actions) {
  const [first] = wordings;
  const open = asked(wordings.filter((each) => !each.corrected_text && !each.fixed));
  const corrected = asked(wordings.filter((each) => each.corrected_text));
  const fixed = asked(wordings.filter((each) => each.fixed));
  const note = facts(
    wordings.length > 1 && counted(wordings.length, "wording"),
    `last ${moment(Math.max(...wordings.map((each) => each.at)))}`,
    corrected && `${corrected} corrected`,
    fixed && `${fixed} fixed`,
  );
  const rows = wordings.map((each) => {
    const outcome = element("small", "", dot(each.result), facts(RESULTS[each.result], counted(each.turns.length, "time")));
    const fix = each.fixed && element("small", "correction", `Now gets the fix for “${each.fixed}”`);
    return row(`wording-${each.id}`, each, [outcome, fix], actions);
  });
  if (wordings.length > 1) {
    const fixAll = () => actions.fix(wordings.map(wordsOf));
    rows.unshift(element("li", "", action(`fix-group-${first.id}`, `Fix all ${wordings.length} wordings`, wordsOf(first), fixAll)));
  }
  const count = element("span", open ? "count" : "count done", String(asked(wordings)));
  return entry(`group-${first.id}`, [count, heading(wordsOf(first), note)], rows);
}

export function callEntry(call, actions) {
  const questions = call.turns.filter((turn) => turn.result);
  const ending = call.live ? "under way" : call.channel !== "query" && (ENDINGS[call.reason] ?? call.reason ?? "cut off");
  const note = facts(moment(call.started), CHANNELS[call.channel] ?? call.channel, counted(call.turns.length, "turn"), ending);
  const first = questions[0] ?? call.turns.find((turn) => turn.heard);
  const rows = call.turns.map((turn) => {
    const outcome = turn.result && element("small", "", dot(turn.result), facts(RESULTS[turn.result], turn.title));
    return row(`turn-${turn.id}`, { ...turn, turns: [turn.id] }, [element("p", "", turn.reply), outcome], actions);
  });
  const dots = element("span", "dots", ...questions.slice(0, MOST_DOTS).map((turn) => dot(turn.result)));
  return entry(`call-${call.id}`, [heading(first?.heard ?? "Nothing was asked", note), dots], rows);
}

const heading = (text, note) => element("span", "grow", element("span", "", text), element("small", "", note));

function entry(id, summary, rows) {
  const head = Object.assign(element("summary", "", ...summary), { id: `${id}-summary` });
  const list = rows.length && element("ul", "", ...rows);
  return Object.assign(element("details", "", head, list), { id });
}

function row(id, question, details, actions) {
  const { heard, corrected_text: text, corrected_title: title } = question;
  const said = heard ? element("p", "said", heard) : element("small", "", wordless(question));
  const changes = facts(text !== heard && `Corrected to “${text}”`, title && `Right document: ${title}`);
  const correction = text && element("small", "correction", changes || "Transcript confirmed");
  const buttons = heard && element("div", "actions",
    action(`fix-${id}`, "Fix", heard, () => actions.fix([wordsOf(question)])),
    action(`correct-${id}`, "Transcript", heard, () => actions.correct(question)),
  );
  return element("li", "with-actions", element("div", "grow", said, ...details, correction), buttons);
}

function wordless({ spoken, status }) {
  if (status === "no_speech") return "Silence";
  if (spoken) return "No words made out";
  return status === "goodbye" ? "No words" : "Key press";
}
