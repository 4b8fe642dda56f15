// The section that lists the fixes, with those that need attention first.

import { read, send } from "./admin-api.js";
import { describe, fixQuestion, open } from "./admin-fix.js";
import { action, byId, counted, element } from "./admin-parts.js";
import { announce, attempt, notify, section } from "./admin-sections.js";
import { tryQuestion } from "./admin-try.js";

let all;

section("fixes", async () => {
  all = await read("fixes");
  if (all.problem) notify(all.problem);
  byId("fixes-file").textContent = all.file ? `They are kept in ${all.file}, and outlast restarts, rebuilds and the call log.` : "";
  show();
});

/** A flagged fix is out of use, so the operator must learn of it in every section. */
export async function countFlagged() {
  const flagged = (await read("fixes")).fixes.filter(({ flaw }) => flaw).length;
  byId("flagged").hidden = !flagged;
  byId("flagged").textContent = `${flagged} to check`;
}

function show() {
  const wanted = byId("fixes-filter").value.toLowerCase().split(/\s+/);
  const holds = (fix) => wanted.every((word) => [...fix.wordings, ...describe(fix)].join(" ").toLowerCase().includes(word));
  const shown = all.fixes.filter(holds).reverse().sort((a, b) => !a.flaw - !b.flaw);
  byId("fixes-list").replaceChildren(...shown.map(entry));
  byId("fixes-note").textContent = all.fixes.length
    ? `Showing ${shown.length} of ${all.fixes.length}, the newest first.`
    : "There are no fixes yet. Choose Fix beside a question, or add one here.";
}

function entry(fix) {
  const [question, ...others] = fix.wordings;
  const [does, words] = describe(fix);
  const button = (name, work) => action(`${name}-${fix.id}`, name, question, () => attempt(work));
  return element("li", "with-actions",
    element("div", "grow",
      element("p", "said", question),
      others.length && element("small", "", `And ${counted(others.length, "other wording")}: ${others.join(" · ")}`),
      fix.flaw && element("p", "flaw", element("strong", "", "Not in use. "), fix.flaw),
      element("small", "correction", does),
      words && element("p", "", words),
    ),
    element("div", "actions",
      button("Try", () => tryQuestion(question)),
      button("Edit", () => open(all, fix)),
      button("Remove", () => remove(fix)),
    ),
  );
}

async function remove({ id, revision }) {
  try {
    const { removed } = await send("DELETE", `fixes/${id}?revision=${revision}`);
    announce("The fix is removed.", () => send("POST", "fixes", removed));
  } catch (error) {
    if (error.status !== 409) throw error;
    announce(error.message);
  }
}

byId("fixes-filter").oninput = show;
byId("fixes-add").onclick = () => attempt(() => fixQuestion([]));
