// The section that counts what became of questions, what callers said of the replies, and what they asked about.

import { get } from "./admin-api.js";
import { showOutcomes, total } from "./admin-chart.js";
import { RESULTS, byId, counted, dot, element } from "./admin-parts.js";
import { period, section } from "./admin-sections.js";

const MEANINGS = {
  answered: "An answer was read, and the caller gave no sign that it was wrong. It may still have been.",
  put_through: "The question led to a transfer that the caller wanted.",
  doubt: "The line offered choices and none was taken, or it offered a page that seemed to lack the answer.",
  asked_again: "After an answer or an offer, the caller’s next question meant much the same. This is an estimate.",
  turned_down: "The caller refused the answer or the choices, or said that the reply did not help.",
  not_covered: "The line said that it had nothing on this.",
  not_understood: "The line could not make out a question.",
};

let loads = 0;

byId("meanings").replaceChildren(
  ...Object.entries(RESULTS).flatMap(([result, name]) => [element("dt", "", dot(result), name), element("dd", "", MEANINGS[result])]),
);

section("figures", async () => {
  const number = ++loads;
  const { since, start, days } = period();
  const figures = await get("/outcomes", { since });
  if (number !== loads) return; // A later load has overtaken this one.
  showOutcomes(figures, start, days);
  byId("outcomes-note").textContent = figures.complete
    ? "Each question is counted once."
    : "Older questions have yet to be checked for repeats, so “Answered” is too high. Press Refresh to go on.";
  showFeedback(figures.feedback);
  const topics = await get("/topics", { since });
  if (number === loads) showTopics(topics);
});

function showFeedback({ helped, not_helped: notHelped }) {
  const rated = helped + notHelped;
  byId("feedback-note").textContent = rated
    ? `Callers on the web answered “Did this help?” ${counted(rated, "time")}.`
    : "No caller answered “Did this help?” in this period.";
  byId("feedback").replaceChildren(total("Helped", helped, rated), total("Did not help", notHelped, rated));
}

function showTopics({ topics, complete }) {
  const quoted = `Words in quotation marks stand for ${complete ? "" : "recent "}questions that led to no document.`;
  byId("topics-note").textContent = topics.length ? quoted : "No questions in this period.";
  byId("topics").hidden = !topics.length;
  byId("topics").tBodies[0].replaceChildren(
    ...topics.map(({ doc, title, asked, answered }) =>
      element("tr", "",
        Object.assign(element("th", "", doc === null ? `“${title}”` : title), { scope: "row" }),
        element("td", "", asked.toLocaleString()),
        element("td", "", answered.toLocaleString()),
      ),
    ),
  );
}
