// The operator's page. It holds no data of its own: all comes from routes that ask for the token.

import { get, token } from "./admin-api.js";
import { countFlagged } from "./admin-fixes.js";
import { byId } from "./admin-parts.js";
import { attempt, notify, onChange, openSection } from "./admin-sections.js";

import "./admin-documents.js";
import "./admin-figures.js";

import "./admin-questions.js";
import "./admin-speech.js";
import "./admin-try.js";

async function load() {
  // A link may bring the token in its fragment, which no server or proxy is sent.
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given) token.set(given);
  // The callers' pages take ?token=, so people may try it here.
  history.replaceState(null, "", location.pathname + (given ? "" : location.hash));
  const log = await get("");
  notify(log.trouble ? `Calls are not being logged. ${log.trouble}` : "");
  await Promise.all([openSection(log), countFlagged()]);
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
onChange(countFlagged);
window.onhashchange = byId("period").onchange = byId("refresh").onclick = () => attempt(load);
attempt(load);
