// The operator's page. It holds no data of its own: all comes from routes that ask for the token.

import { download, get, token } from "./admin-api.js";
import { showOutcomes } from "./admin-chart.js";
import { openEditor } from "./admin-editor.js";
import { callEntry, groupEntry } from "./admin-lists.js";
import { byId, counted } from "./admin-parts.js";

const GROUPS_A_PAGE = 25;

let since, groups, calls, groupsShown;
let loads = 0;

function show(view) {
  for (const id of ["sign-in", "off", "report"]) byId(id).hidden = id !== view;
  byId("controls").hidden = view !== "report";
  byId("sign-out").hidden = view === "sign-in";
  if (view === "sign-in") byId("token").focus();
}

function notify(message) {
  byId("notice").textContent = message;
  if (message) byId("notice").scrollIntoView({ block: "nearest" });
}

async function attempt(work) {
  try {
    await work();
  } catch (error) {
    if (error.status !== 401) return notify(error.message);
    if (token.get()) notify("That token is wrong.");
    token.forget();
    show("sign-in");
  }
}

/** With `keepPlace`, the lists stay as long as they have been made. */
async function load(keepPlace = false) {
  const number = ++loads;
  const state = await get("");
  notify(state.trouble ? `Calls are not being logged. ${state.trouble}` : "");
  if (!state.enabled) return show("off");
  byId("retention").textContent =
    `Calls and their corrections are deleted after ${counted(state.retention_days, "day")}. Export the test queries to keep them.`;
  const days = Number(byId("period").value);
  const start = new Date();
  start.setHours(0, 0, 0, 0);
  start.setDate(start.getDate() - days + 1);
  const period = { since: start / 1000 };

  const [outcomes, page] = await Promise.all([get("/outcomes", period), get("/calls", period)]);
  while (keepPlace && page.more && page.calls.length < calls.calls.length) await extend(page);
  if (number !== loads) return; // A later load has overtaken this one.
  [since, calls] = [period.since, page];
  showOutcomes(outcomes, start, days);
  showCalls();
  show("report");

  if (!groups) byId("unanswered-note").textContent = "Grouping…"; // The first time takes a moment.
  const unanswered = await get("/unanswered", period);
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

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  token.set(byId("token").value.trim());
  byId("token").value = "";
  attempt(load);
};
byId("sign-out").onclick = () => {
  token.forget();
  location.reload();
};
byId("period").onchange = byId("refresh").onclick = () => attempt(load);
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

history.replaceState(null, "", location.pathname); // The callers' pages take ?token=, so people may try it here.
attempt(load);
