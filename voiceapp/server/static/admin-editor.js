// The dialog in which a transcript is corrected and the right document named.

import { get, put } from "./admin-api.js";
import { byId, counted, element } from "./admin-parts.js";

const NO_DOCUMENT = { id: null, title: "No document" };

let turns, chosen, onSaved;
let searches = 0;

export function openEditor(question, saved) {
  [turns, onSaved] = [question.turns, saved];
  const [id, title] = question.corrected_text
    ? [question.corrected_doc, question.corrected_title]
    : [question.doc, question.title];
  chosen = id ? { id, title } : NO_DOCUMENT;
  byId("original").textContent = `Heard ${turns.length > 1 ? `${counted(turns.length, "time")} ` : ""}as “${question.heard}”`;
  byId("words").value = question.corrected_text ?? question.heard;
  byId("title").value = "";
  byId("undo").hidden = !question.corrected_text;
  search();
  byId("editor").showModal();
}

async function search() {
  const [title, number] = [byId("title").value.trim(), ++searches];
  complain("");
  try {
    const found = title ? (await get("/documents", { title })).documents : [];
    if (number !== searches) return; // A later search has overtaken this one.
    const kept = [chosen, NO_DOCUMENT].filter(({ id }) => !found.some((each) => each.id === id));
    byId("right-documents").replaceChildren(...[...found, ...new Set(kept)].map(choice));
    if (title && !found.length) byId("right-documents").prepend(element("small", "", "No title has those words."));
  } catch (error) {
    complain(error.message);
  }
}

function choice(doc) {
  const radio = Object.assign(element("input"), { type: "radio", name: "doc", checked: doc.id === chosen.id });
  radio.onchange = () => (chosen = doc);
  return element("label", "", radio, element("span", "", doc.title, element("small", "", doc.id ?? "Only the words are saved")));
}

async function save(text, doc) {
  try {
    await put("/corrections", { turns, text, doc });
  } catch (error) {
    return complain(error.message);
  }
  byId("editor").close();
  onSaved();
}

function complain(message) {
  byId("editor-notice").textContent = message;
}

byId("title").oninput = search;
byId("title").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault(); // It would save before a document is chosen.
  byId("right-documents").querySelector("input").focus();
};
byId("cancel").onclick = () => byId("editor").close();
byId("undo").onclick = () => save(null, null);
byId("correction").onsubmit = (event) => {
  event.preventDefault();
  save(byId("words").value, chosen.id);
};
