// The page's sections. One shows at a time, named by the address's fragment, so Back and bookmarks work.

import { token } from "./admin-api.js";
import { byId } from "./admin-parts.js";

const loaders = new Map();
const watchers = [];
let reload;
const links = [...byId("sections").querySelectorAll("a")];

/** `load` runs whenever the section is opened or refreshed. What it throws is shown to the operator.
    Its second argument says that the operator has just changed something, and should keep their place. */
export const section = (id, load) => loaders.set(id, load);

/** The days that the operator has chosen, from `start`, which is `since` in seconds. */
export function period() {
  const days = Number(byId("period").value);
  const start = new Date();
  start.setHours(0, 0, 0, 0);
  start.setDate(start.getDate() - days + 1);
  return { days, start, since: start / 1000 };
}

export function notify(message) {
  byId("notice").textContent = message;
  if (message) byId("notice").scrollIntoView({ block: "nearest" });
}

/** Runs `work`, and shows what goes wrong. */
export async function attempt(work) {
  try {
    await work();
  } catch (error) {
    if (error.status !== 401) return notify(error.message);
    if (token.get()) notify("That token is wrong.");
    token.forget();
    show("sign-in");
    byId("token").focus();
  }
}

/** `watch` runs after each change to the fixes. */
export const onChange = (watch) => watchers.push(watch);

/** Says that a change was made, offers to `undo` it, and shows the section afresh. */
export function announce(message, undo) {
  notify("");
  showDone(message, undo);
  attempt(async () => {
    const { id } = document.activeElement;
    await Promise.all([reload(), ...watchers.map((watch) => watch())]);
    // The button that had the focus may have been drawn again, or be gone.
    if (document.activeElement.matches("body, [hidden]")) [byId(id), byId("done-undo"), byId("done-close")].find((each) => each?.offsetParent)?.focus();
  });
}

function showDone(message, undo) {
  byId("done-message").textContent = message;
  byId("done-close").hidden = !message;
  byId("done-close").onclick = () => showDone("");
  byId("done-undo").hidden = !undo;
  byId("done-undo").onclick = () =>
    attempt(async () => {
      showDone("");
      await undo();
      announce("Undone.");
    });
}

addEventListener("hashchange", () => showDone(""));

function show(view) {
  for (const each of document.querySelectorAll("main > [data-view]")) each.hidden = each.id !== view;
  byId("sections").hidden = byId("sign-out").hidden = view === "sign-in";
  byId("controls").hidden = !("needsLog" in byId(view).dataset);
}

/** Shows the section that the address names. `log` is the state of the call log. */
export async function openSection(log) {
  const link = links.find(({ hash }) => hash === location.hash) ?? links[0];
  const id = link.hash.slice(1);
  for (const each of links) each.ariaCurrent = each === link ? "page" : null;
  document.title = `${link.textContent} · Operator`;
  if ("needsLog" in byId(`${id}-view`).dataset && !log.enabled) return show("off");
  show(`${id}-view`);
  reload = () => loaders.get(id)?.(log, true);
  await loaders.get(id)?.(log, false);
}
