// The section that lists unanswered questions and calls, and exports them.

import { download, get } from "./admin-api.js";
import { openEditor } from "./admin-editor.js";
import { callEntry, groupEntry } from "./admin-lists.js";
import { byId, counted } from "./admin-parts.js";
import { attempt, notify, period, section } from "./admin-sections.js";

const GROUPS_A_PAGE = 25;

let since, groups, calls, groupsShown;
let loads = 0;

section("questions", (log) => {
  byId("retention").textContent =
    `Calls and their corrections are deleted after ${counted(log.retention_days, "day")}. Export the test queries to keep them.`;
  return load();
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
}

async function extend(page) {
  const earlier = await get("/calls", { since, before: page.calls.at(-1).started });
  const known = new Set(page.calls.map(({ id }) => id)); // A double click asks twice.
  page.calls.push(...earlier.calls.filter(({ id }) => !known.has(id)));
  page.more = earlier.more;
}

const edit = (question) => openEditor(question, () => attempt(() => load(true)));

function fill(list, entries) {
  const open = new Set([...list.querySelectorAll("[open]")].map(({ id }) => id));
  for (const entry of entries) entry.open = open.has(entry.id);
  list.replaceChildren(...entries);
}

function showCalls() {
  fill(byId("calls"), calls.calls.map((call) => callEntry(call, edit)));
  byId("calls-note").textContent = calls.calls.length ? "The newest first." : "No calls in this period.";
  byId("more-calls").hidden = !calls.more;
}

function showGroups() {
  fill(byId("groups"), groups.groups.slice(0, groupsShown).map((group) => groupEntry(group, edit)));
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
};
for (const button of document.querySelectorAll("[data-file]")) {
  button.onclick = () =>
    attempt(async () => {
      const saved = await download(button.dataset.file);
      notify(saved ? "" : "There are no test queries yet. Name the right document for a question first.");
    });
}
