// The section in which the operator asks a question, hears the reply and sees why it was given.

import { request } from "./admin-api.js";
import { fixQuestion } from "./admin-fix.js";
import { byId, element, facts } from "./admin-parts.js";
import { attempt, notify, section } from "./admin-sections.js";
import { hush, record, say } from "./admin-sound.js";

const VERDICTS = {
  answer: "Answered",
  choices: "Not sure, so it asks",
  topic_only: "Found the topic, but no answer",
  not_covered: "Not covered",
  not_understood: "Not understood",
  no_input: "Nothing heard",
  transfer: "Put through",
  emergency: "Taken as an emergency",
};
const MOST_SOURCES = 3;
const LONGEST_MS = 15_000;

let last, endRecording, timer;
let tries = 0;

const tell = (status) => (byId("try-status").textContent = status);

const askTyped = () => ask(JSON.stringify({ text: byId("try-text").value }));

export function tryQuestion(text) {
  location.hash = "try";
  byId("try-text").value = text;
  return askTyped();
}

// After a fix, the same question is asked again, so that the operator hears the difference.
section("try", (_, isChanged) => isChanged && last?.heard && tryQuestion(last.heard));

async function ask(body) {
  const number = ++tries;
  hush();
  notify("");
  tell("Asking…");
  try {
    const result = await (await request("try", { method: "POST", body })).json();
    if (number !== tries) return; // A later try has overtaken this one.
    show(result);
    tell("");
    await say(result.turn.say);
  } catch (error) {
    tell("");
    throw error;
  }
}

function show({ turn, kind, fix, reasons }) {
  last = { heard: turn.nbest[0]?.text, reply: turn.say };
  if (last.heard) byId("try-text").value = last.heard;
  const verdict = Object.assign(element("h2", "", fix && kind === "choices" ? "Offers to put through" : (VERDICTS[kind] ?? "Not a question")), { id: "try-verdict" });
  byId("try-reply").replaceChildren(
    element("div", "", verdict, last.heard && element("small", "", `For “${last.heard}”`)),
    element("blockquote", "reply", turn.say),
  );
  const sources = turn.results.slice(0, fix ? Number(kind === "answer") : MOST_SOURCES).map((each, place) => {
    const isRead = kind === "answer" && !place;
    const note = facts(isRead && "The source", each.id.startsWith("fix:") ? "your own answer" : each.id, !fix && `${Math.round(100 * each.score)}% likely to be the one meant`);
    return element("li", "", element("p", "said", each.title), element("small", "", note), element("p", "", each.passage));
  });
  byId("try-why").replaceChildren(
    element("div", "", element("h3", "", "Why"), element("p", "", reasons.join(" "))),
    element("div", "", ...(sources.length ? [element("h3", "", "What was found"), element("ol", "rows", ...sources)] : [])),
  );
  byId("try-fix").hidden = !last.heard;
  byId("try-result").hidden = false;
  if (!byId("try-view").hidden) byId("try-reply").focus();
}

function stopRecording() {
  clearTimeout(timer);
  const recording = endRecording?.();
  endRecording = null;
  byId("try-speak").textContent = "Speak";
  tell("");
  return recording;
}

async function speak() {
  if (endRecording) return ask(stopRecording());
  const end = await record(() => attempt(speak));
  stopRecording(); // A double click opens the microphone twice.
  endRecording = end;
  timer = setTimeout(() => attempt(speak), LONGEST_MS);
  byId("try-speak").textContent = "Done";
  tell("Listening. Say the question, and then press Done.");
}

byId("try-form").onsubmit = (event) => {
  event.preventDefault();
  stopRecording();
  attempt(askTyped);
};
byId("try-speak").onclick = () => attempt(speak);
byId("try-again").onclick = () => attempt(() => say(last.reply));
byId("try-fix").onclick = () => attempt(() => fixQuestion([last.heard]));
addEventListener("hashchange", stopRecording);
