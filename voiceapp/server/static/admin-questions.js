// The section that lists unanswered questions and calls, and exports them.

import { download, get, read, send } from "./admin-api.js";
import { openEditor } from "./admin-editor.js";
import { fixQuestion } from "./admin-fix.js";
import { callEntry, groupEntry } from "./admin-lists.js";
import { byId, counted } from "./admin-parts.js";
import { attempt, notify, period, section } from "./admin-sections.js";

const GROUPS_A_PAGE = 25;
const MOST_CHECKED = 100;

let since, groups, calls, groupsShown;
let loads = 0;

section("questions", (log, isChanged) => {
  byId("retention").textContent =
    `Calls and their corrections are deleted after ${counted(log.retention_days, "day")}. Export the test queries to keep them.`;
  return load(isChanged);
});

/** With `keepPlace`, the lists stay as long as they have been made. */
async function load(keepPlace = false) {
  const number = ++loads;
  since = period().since;
  const page = await get("/calls", { since });
  while (keepPlace && page.more && page.calls.length < calls.calls.length) await extend(page);
  if (number !== loads) return; // A later load has overtaken this one.
  calls = page;
  showCalls();

  if (!groups) byId("unanswered-note").textContent = "Grouping…"; // The first time takes a moment.
  const unanswered = await get("/unanswered", { since });
  if (number !== loads) return;
  groups = unanswered;
  if (!keepPlace || !groupsShown) groupsShown = GROUPS_A_PAGE;
  showGroups();
  await markFixed();
}

async function extend(page) {
  const earlier = await get("/calls", { since, before: page.calls.at(-1).started });
  const known = new Set(page.calls.map(({ id }) => id)); // A double click asks twice.
  page.calls.push(...earlier.calls.filter(({ id }) => !known.has(id)));
  page.more = earlier.more;
}

const actions = {
  correct: (question) => openEditor(question, () => attempt(() => load(true))),
  fix: (wordings) => attempt(() => fixQuestion(wordings)),
};

/** Marks each wording on show with the question of the fix that now takes it, so that a wrong one is seen. */
async function markFixed() {
  const shown = groups.groups.slice(0, groupsShown).flat().filter((each) => each.fixed === undefined);
  const askedFor = shown.slice(0, MOST_CHECKED);
  const applied = await send("POST", "fixes/applied", askedFor.map((each) => each.corrected_text ?? each.heard));
  const fixes = applied.some(Boolean) ? (await read("fixes")).fixes : [];
  askedFor.forEach((each, place) => (each.fixed = fixes.find(({ id }) => id === applied[place])?.wordings[0] ?? ""));
  if (applied.some(Boolean)) showGroups();
  if (shown.length > MOST_CHECKED) await markFixed();
}

function fill(list, entries) {
  const open = new Set([...list.querySelectorAll("[open]")].map(({ id }) => id));
  for (const entry of entries) entry.open = open.has(entry.id);
  const focused = list.contains(document.activeElement) && document.activeElement.id;
  list.replaceChildren(...entries);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

function showCalls() {
  fill(byId("calls"), calls.calls.map((call) => callEntry(call, actions)));
  byId("calls-note").textContent = calls.calls.length ? "The newest first." : "No calls in this period.";
  byId("more-calls").hidden = !calls.more;
}

function showGroups() {
  fill(byId("groups"), groups.groups.slice(0, groupsShown).map((group) => groupEntry(group, actions)));
  const note = groups.complete ? "Grouped by meaning" : "The newest only, grouped by meaning";
  byId("unanswered-note").textContent = groups.groups.length
    ? `${note}, the most asked first. Corrected ones move down.`
    : "No unanswered questions in this period.";
  byId("more-groups").hidden = groups.groups.length <= groupsShown;
}

byId("more-calls").onclick = () => attempt(() => extend(calls).then(showCalls));
byId("more-groups").onclick = () => {
  groupsShown += GROUPS_A_PAGE;
  showGroups();
  attempt(markFixed);
};
for (const button of document.querySelectorAll("[data-file]")) {
  button.onclick = () =>
    attempt(async () => {
      const saved = await download(button.dataset.file);
      notify(saved ? "" : "There are no test queries yet. Name the right document for a question first.");
    });
}
