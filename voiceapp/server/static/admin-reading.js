// One document as it will be read aloud, a passage at a time.

import { read } from "./admin-api.js";
import { element } from "./admin-parts.js";
import { attempt } from "./admin-sections.js";
import { say } from "./admin-sound.js";

export async function readingOf(id) {
  const list = element("ul");
  const more = element("button", "quiet", "More of this document");
  async function extend() {
    const start = list.children.length;
    const page = await read("documents/reading", { id, start });
    if (start !== list.children.length) return; // A double click asks twice.
    list.append(...page.passages.map((passage, place) => passageRow(passage, start + place + 1)));
    if (start) list.children[start]?.querySelector("button")?.focus();
    more.hidden = !page.more;
  }
  more.onclick = () => attempt(extend);
  await extend();
  return element("div", "", list, more);
}

function passageRow({ heading, sentences }, number) {
  const lines = sentences.map(({ written, spoken }) =>
    element("p", "", spoken, spoken !== written && element("small", "", `${spoken ? "Written" : "Not read out"}: ${written}`)),
  );
  const words = sentences.map((each) => each.say).join(" ").trim();
  const listen = words && Object.assign(element("button", "quiet", "Listen"), { ariaLabel: `Listen to passage ${number}` });
  if (listen) listen.onclick = () => attempt(() => say(words));
  return element("li", "", element("div", "grow", heading && element("p", "said", heading), ...lines), listen);
}
