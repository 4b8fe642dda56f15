// The section that shows what is indexed or skipped, and adds, replaces and removes the folder's files.

import { read, request } from "./admin-api.js";
import { byId, counted, element } from "./admin-parts.js";
import { readingOf } from "./admin-reading.js";
import { attempt, notify, section } from "./admin-sections.js";

const POLL_MS = 1500;

let folder, timer, replacing, shown;
let loads = 0;
let change = ""; // What the operator last did, until it is live.

section("documents", () => {
  shown = null;
  return load();
});

async function load() {
  const number = ++loads;
  clearTimeout(timer);
  const overview = await read("documents", { search: byId("documents-search").value });
  if (number !== loads) return; // A later load has overtaken this one.
  folder = overview.folder;
  showState(overview);
  // Drawing the same lists again would take the keyboard's place in them.
  if (shown !== (shown = JSON.stringify(overview))) showLists(overview);
  if (overview.stale && overview.watched) timer = setTimeout(() => byId("documents-view").hidden || attempt(load), POLL_MS);
}

function tell(status) {
  if (byId("documents-status").textContent !== status) byId("documents-status").textContent = status;
}

function showState({ stale, watched, trouble, documents }) {
  const live = `Callers are answered from ${counted(documents.total, "document")}.`;
  if (trouble) return tell(`${change}The changes are not live, and the earlier documents still serve. ${trouble}`);
  if (stale && watched) return tell(`${change}Reading the changes. Calls go on meanwhile.`);
  if (stale) return tell(`${live} The files have changed since then. Index them again, or serve with --watch.`);
  tell(change ? `${change}The change is live. ${live}` : live);
  change = "";
}

function showLists({ documents, skipped, thin }) {
  fill("indexed", documents, "Open one to see how it will be read aloud.", documentEntry);
  fill("skipped", skipped, skipped.total ? "Callers hear nothing from these." : "Nothing was skipped.", ({ source, reason }) =>
    element("li", "", element("p", "said", source), element("p", "", `${reason[0].toUpperCase()}${reason.slice(1)}.`)),
  );
  byId("thin-card").hidden = !thin.total;
  fill("thin", thin, "Check that nothing is missing from these.", ({ source, words }) =>
    element("li", "", element("p", "said", source), element("small", "", counted(words, "word"))),
  );
  byId("files-form").hidden = byId("files").hidden = !folder;
  if (!folder) {
    byId("files-note").textContent = "To add, replace and remove files here, serve a folder with --edit-documents.";
    return;
  }
  byId("files-new").accept = byId("files-replacement").accept = folder.suffixes.join();
  const note = `A file may hold ${folder.most_bytes / 2 ** 20} MB. One that you replace or remove is kept in the folder “.removed”.`;
  fill("files", folder.files, note, fileRow);
}

function fill(id, { total, found, rows }, note, entry) {
  const part = rows.length < found && `The first ${rows.length} of ${found.toLocaleString()} are listed; search to find the others.`;
  byId(`${id}-note`).textContent = total && !found ? "None matches the search." : [note, part].filter(Boolean).join(" ");
  byId(id).replaceChildren(...rows.map(entry));
}

function documentEntry({ id, title }) {
  const summary = element("summary", "", element("span", "grow", element("span", "", title), element("small", "", id)));
  const entry = element("details", "", summary);
  const body = entry.appendChild(element("div"));
  entry.ontoggle = () => entry.open && attempt(async () => body.replaceChildren(await readingOf(id)));
  return entry;
}

function fileRow({ name }) {
  const button = (label, onclick) => Object.assign(element("button", "quiet", label), { onclick, ariaLabel: `${label} ${name}` });
  return element("li", "",
    element("span", "grow", name),
    button("Replace", () => {
      replacing = name;
      byId("files-replacement").click();
    }),
    button("Remove", () => confirm(`Remove ${name}? Callers will no longer hear anything from it.`) && apply([[name, () => remove(name)]], "Removed")),
  );
}

const route = (query) => `documents/file?${new URLSearchParams(query)}`;
const remove = (name) => request(route({ name }), { method: "DELETE" });
const suffix = (name) => name.slice(name.lastIndexOf(".")).toLowerCase();

function upload(name, file, replace) {
  if (file.size > folder.most_bytes) throw new Error(`${file.name} is over ${folder.most_bytes / 2 ** 20} MB. Split it into smaller parts.`);
  if (suffix(file.name) !== suffix(name)) {
    throw new Error(`${name} can be replaced only by a ${suffix(name)} file. Add the new file, and then remove the old one.`);
  }
  return request(route({ name, replace }), { method: "PUT", body: file });
}

/** Each step is a file's name and the work on it. One that fails does not stop the rest. */
async function apply(steps, verb) {
  const [done, failures] = [[], []];
  notify("");
  for (const [name, work] of steps) {
    tell(`Working on ${name}…`);
    try {
      await work();
      done.push(name);
    } catch (error) {
      failures.push(error.message);
    }
  }
  change = done.length ? `${verb} ${done.join(", ")}. ` : "";
  byId("documents-status").focus(); // The button that was pressed may be gone.
  notify(failures.join(" "));
  await attempt(load);
}

byId("documents-search").oninput = () => attempt(load);
byId("files-form").onsubmit = (event) => {
  event.preventDefault();
  const inside = byId("files-inside").value.split("/").map((part) => part.trim()).filter(Boolean);
  const steps = [...byId("files-new").files].map((file) => {
    const name = [...inside, file.name].join("/");
    return [name, () => upload(name, file, false)];
  });
  byId("files-new").value = "";
  apply(steps, "Added");
};
byId("files-replacement").onchange = ({ target }) => {
  const [name, [file]] = [replacing, target.files];
  target.value = "";
  if (file) apply([[name, () => upload(name, file, true)]], "Replaced");
};
