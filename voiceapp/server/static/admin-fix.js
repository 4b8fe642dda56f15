// The dialog in which a fix is made or changed. Nothing is saved before its reach has been shown.

import { read, send } from "./admin-api.js";
import { byId, counted, element, facts } from "./admin-parts.js";
import { chosenPassage, offerPassages } from "./admin-passages.js";
import { announce } from "./admin-sections.js";
import { hush, say } from "./admin-sound.js";

const TYPING_PAUSE_MS = 600;
const MOST_WORDINGS = 50;
const form = byId("fix-form");

let editing, previewed, timer, isSaving, warning;
let checking = Promise.resolve();

const keyOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join(" ");
const complain = (message) => (byId("fix-trouble").textContent = message);
const guarded = (work) => work().catch((error) => complain(error.message));

/** What a fix does, in a few words and then in full. */
export function describe({ passage, answer, transfer, title }) {
  if (passage) return [`Reads from ${facts(title ?? passage.document, passage.heading)}`, passage.text];
  if (answer) return ["Says your answer", answer];
  if (transfer) return [`Offers to put through to ${transfer.name}`, transfer.target && `Dials ${transfer.target}`];
  return ["Says that this is not something we cover"];
}

/** Opens the fix that has one of these wordings, or else a new one. */
export async function fixQuestion(wordings) {
  const all = await read("fixes");
  const owner = (wording) => all.fixes.find((fix) => fix.wordings.some((each) => keyOf(each) === keyOf(wording)));
  const fix = wordings.map(owner).find(Boolean);
  open(all, { ...fix, wordings: [...(fix?.wordings ?? []), ...wordings.filter((each) => !owner(each))].slice(0, MOST_WORDINGS) });
}

export function open({ routes, has_operator: hasOperator }, fix) {
  editing = { id: fix.id, revision: fix.revision };
  previewed = null;
  byId("fix-heading").textContent = fix.id ? "Change this fix" : "Fix the answer";
  byId("fix-wordings").value = fix.wordings.join("\n");
  byId("fix-wordings").rows = Math.min(6, fix.wordings.length + 1);
  form.elements.kind.value = fix.kind ?? "passage";
  byId("fix-answer").value = fix.answer ?? "";
  byId("fix-name").value = fix.transfer?.name ?? "";
  byId("fix-target").value = fix.transfer?.target ?? "";
  byId("fix-target").placeholder = hasOperator ? "Leave empty for the operator" : "";
  byId("fix-routes").replaceChildren(...routes.map((name) => new Option(name)));
  byId("fix-save").textContent = "Save";
  complain(fix.flaw ?? "");
  guarded(() => offerPassages(fix));
  changed();
  byId("fix").showModal();
}

function draft() {
  const kind = form.elements.kind.value;
  const value = {
    passage: chosenPassage(),
    answer: byId("fix-answer").value.trim(),
    not_covered: true,
    transfer: { name: byId("fix-name").value.trim(), target: byId("fix-target").value },
  }[kind];
  const wordings = byId("fix-wordings").value.split("\n").filter(keyOf);
  return { id: editing.revision && editing.id, wordings, [kind]: value };
}

function lacking({ wordings, passage, answer, transfer }) {
  if (!wordings.length) return "Write the question.";
  if (passage === null) return "Pick the passage that answers the question.";
  if (answer === "") return "Write the answer.";
  if (transfer?.name === "") return "Say whom to put callers through to.";
}

function changed() {
  for (const panel of form.querySelectorAll("[data-kind]")) panel.hidden = panel.dataset.kind !== form.elements.kind.value;
  clearTimeout(timer);
  const fix = draft();
  if (JSON.stringify(fix) === previewed) return;
  previewed = null;
  byId("fix-taken").replaceChildren();
  byId("fix-reach").textContent = lacking(fix) ? "" : "Checking which other questions it would take over…";
  if (lacking(fix)) return;
  timer = setTimeout(() => preview(fix).catch((error) => (byId("fix-reach").textContent = error.message)), TYPING_PAUSE_MS);
}

const isStale = (fix) => JSON.stringify(fix) !== JSON.stringify(draft());

/** One at a time, and none for a draft that has changed since, as each takes many searches. */
const check = (fix) => (checking = checking.catch(() => {}).then(() => (isStale(fix) ? {} : send("POST", "fixes/preview", fix))));

/** Shows the logged questions that the fix would take over. */
async function preview(fix) {
  const { questions, logged, checked, complete } = await check(fix);
  if (!questions || isStale(fix)) return;
  previewed = JSON.stringify(fix);
  const answered = questions.filter((each) => each.loses_answer).length;
  byId("fix-reach").textContent = [
    !logged && "The call log is off, so there are no questions to check.",
    logged && `It would take over ${questions.length ? counted(questions.length, "other question") : "no other question"} in the call log.`,
    answered && `${answered} of them would lose another answer. Check that this one is better.`,
    !complete && `Only the nearest ${checked} were checked.`,
  ].filter(Boolean).join(" ");
  const entry = ({ text, times, reply, loses_answer: losesAnswer }) =>
    element("li", losesAnswer ? "at-risk" : "",
      element("p", "said", text),
      element("small", "", facts(`Asked ${counted(times, "time")}`, `${losesAnswer ? "Would lose" : "Now gets"} “${reply}”`)),
    );
  byId("fix-taken").replaceChildren(...questions.map(entry));
  // Save must be pressed again if an answer is at stake, or if the list cannot have been read.
  warning = questions.length ? (answered || isSaving ? "due" : "if hidden") : null;
}

const isListHidden = () => byId("fix-taken").getBoundingClientRect().bottom > byId("fix-reach").getBoundingClientRect().top;

async function save() {
  const fix = draft();
  complain(lacking(fix) ?? "");
  if (lacking(fix)) return;
  clearTimeout(timer);
  if (JSON.stringify(fix) !== previewed) await preview(fix);
  if (JSON.stringify(draft()) !== previewed) return complain("The fix changed while it was being checked. Save again.");
  if (warning === "due" || (warning === "if hidden" && isListHidden())) {
    warning = null;
    complain("Look at the other questions that this fix would take over, and then save again.");
    return byId("fix-preview").scrollIntoView();
  }
  if (!byId("fix").open) return; // Cancelled while it was being checked.
  try {
    const { id, revision, replaced } = editing.revision
      ? await send("PUT", `fixes/${fix.id}?revision=${editing.revision}`, fix)
      : await send("POST", "fixes", fix);
    byId("fix").close();
    const path = `fixes/${id}?revision=${revision}`;
    announce("The fix is saved, and callers get it now.", () => (replaced ? send("PUT", path, replaced) : send("DELETE", path)));
  } catch (error) {
    if (error.status !== 409) throw error;
    await showTheirs();
  }
}

/** The draft stays as it is, and the next save knowingly replaces the other editor's work. */
async function showTheirs() {
  const theirs = (await read("fixes")).fixes.find(({ id }) => id === editing.id);
  editing.revision = theirs?.revision;
  byId("fix-save").textContent = theirs ? "Replace theirs" : "Add it again";
  if (!theirs) return complain("Someone else removed this fix while you were editing. Yours is not saved.");
  const now = describe(theirs).filter(Boolean).join(": ");
  complain(`Someone else changed this fix while you were editing, so yours is not saved. Theirs is for “${theirs.wordings.join("”, “")}”. ${now}`);
}

form.oninput = form.onchange = changed;
form.onsubmit = async (event) => {
  event.preventDefault();
  if (isSaving) return;
  isSaving = true;
  await guarded(save);
  isSaving = false;
};
byId("fix-hear").onclick = () => guarded(() => say(byId("fix-answer").value));
byId("fix-cancel").onclick = () => byId("fix").close();
byId("fix").onclose = () => {
  clearTimeout(timer);
  hush();
};
