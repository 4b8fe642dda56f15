// The section for the notice that follows the greeting, and for the respellings of words.

import { read, send } from "./admin-api.js";
import { action, byId, element, moment } from "./admin-parts.js";
import { announce, attempt, notify, section } from "./admin-sections.js";
import { say } from "./admin-sound.js";

let all, isDrafting;

section("speech", load);

async function load() {
  all = await read("fixes");
  if (all.problem) notify(all.problem);
  showNotice(all.notice);
  byId("respellings").replaceChildren(...Object.entries(all.respellings).map(entry));
}

/** The value of a datetime-local field, which is in the browser's own time zone. */
const fieldTime = (date) => new Date(date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

function showNotice(notice) {
  const until = notice?.until ? moment(notice.until) : "it is removed";
  byId("notice-state").textContent = notice?.holds
    ? `Until ${until}, callers hear: “${all.greeting}”`
    : `${notice ? `The last notice ended ${until}.` : "There is no notice."} Callers hear: “${all.greeting}”`;
  byId("notice-remove").hidden = !notice;
  if (isDrafting) return;
  const tonight = new Date(new Date().setHours(23, 59));
  byId("notice-text").value = notice?.text ?? "";
  byId("notice-until").value = notice?.holds ? (notice.until ? fieldTime(new Date(notice.until * 1000)) : "") : fieldTime(tonight);
}

async function setNotice(notice, message) {
  const before = all.notice;
  const put = (wanted, revision) => send("PUT", `notice?revision=${revision ?? ""}`, wanted);
  try {
    const { revision } = await put(notice, before?.revision);
    isDrafting = false;
    announce(message, (!before || before.holds) && (() => put(before ?? { text: null }, revision)));
  } catch (error) {
    if (error.status === 409) await load();
    throw error;
  }
}

function entry([word, said], place) {
  const button = (name, work) => action(`${name}-word-${place}`, name, word, () => attempt(work));
  return element("li", "with-actions",
    element("p", "grow", element("span", "said", word), ` is said as “${said}”`),
    element("div", "actions", button("Hear", () => say(word)), button("Remove", () => respell(word, null))),
  );
}

async function respell(word, said) {
  const { replaced } = await send("PUT", "respellings", { word, said });
  const message = said ? `Callers now hear “${word}” as “${said}”.` : `The respelling of “${word}” is removed.`;
  announce(message, () => send("PUT", "respellings", { word, said: replaced }));
}

function submitted(id, work) {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    attempt(work);
  };
}

byId("notice-form").oninput = () => (isDrafting = true);
submitted("notice-form", () => {
  const until = byId("notice-until").value;
  return setNotice({ text: byId("notice-text").value, until: until ? new Date(until) / 1000 : null }, "The notice is saved.");
});
byId("notice-remove").onclick = () => attempt(() => setNotice({ text: null }, "The notice is removed."));

submitted("respell-form", async () => {
  await respell(byId("respell-word").value.trim(), byId("respell-said").value.trim());
  byId("respell-form").reset();
});
for (const button of document.querySelectorAll("[data-hear]")) {
  const field = byId(button.dataset.hear);
  button.onclick = () => field.reportValidity() && attempt(() => say(field.value));
}
