// The list from which the passage for a fix is picked.

import { read } from "./admin-api.js";
import { byId, element, facts } from "./admin-parts.js";

const TYPING_PAUSE_MS = 300;

let chosen = null;
let timer;
let searches = 0;

export const chosenPassage = () => chosen?.passage ?? null;

/** Starts with the passages nearest to the fix's question. A passage that has changed is not offered. */
export function offerPassages({ wordings, passage, title, flaw }) {
  chosen = passage && !flaw ? { passage, title } : null;
  byId("fix-search").value = "";
  byId("fix-passages").replaceChildren();
  return search(flaw && passage?.document);
}

async function search(document) {
  const number = ++searches;
  const words = byId("fix-search").value.trim() || byId("fix-wordings").value.split("\n")[0];
  const { passages } = await read("passages", { words, document: document || "" });
  if (number !== searches) return; // A later search has overtaken this one.
  const others = passages.filter(({ passage }) => passage.document !== chosen?.passage.document || passage.text !== chosen.passage.text);
  byId("fix-passages").replaceChildren(...[chosen, ...others].filter(Boolean).map(choice));
  byId("fix-passages").scrollTop = 0;
  if (!passages.length) byId("fix-passages").append(element("small", "", "Nothing was found. Search for other words."));
}

function choice(found) {
  const radio = Object.assign(element("input"), { type: "radio", name: "passage", checked: found === chosen });
  radio.oninput = () => (chosen = found);
  const { heading, text } = found.passage;
  return element("label", "", radio, element("span", "", facts(found.title, heading), element("small", "", text)));
}

function searchSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => search().catch((error) => (byId("fix-trouble").textContent = error.message)), TYPING_PAUSE_MS);
}

byId("fix-search").oninput = byId("fix-wordings").oninput = searchSoon;
byId("fix-search").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault(); // It would save before a passage is picked.
  byId("fix-passages").querySelector("input")?.focus();
};
