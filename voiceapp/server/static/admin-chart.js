// Outcomes in total, and over time as stacked bars: by the hour for one day, and else by the day.

import { OUTCOMES, byId, dot, element } from "./admin-parts.js";

const MOST_LABELS = 8;
const KINDS = Object.keys(OUTCOMES);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

export function showOutcomes({ calls, slots }, start, days) {
  const bars = Array.from({ length: days === 1 ? 24 : days }, (_, place) => {
    const from = new Date(start); // Stepped by the calendar, since a day is not always 24 hours.
    if (days === 1) from.setHours(place);
    else from.setDate(from.getDate() + place);
    return { from, counts: KINDS.map(() => 0) };
  });
  for (const [seconds, outcome, count] of slots) {
    const bar = bars.findLast(({ from }) => from <= seconds * 1000) ?? bars[0];
    bar.counts[KINDS.indexOf(outcome)] += count;
  }
  showTotals(calls, KINDS.map((_, kind) => sum(bars.map(({ counts }) => counts[kind]))));
  showBars(bars, new Intl.DateTimeFormat([], days === 1 ? { hour: "numeric" } : { month: "short", day: "numeric" }));
}

function showTotals(calls, counts) {
  const questions = sum(counts);
  const share = (count) => questions && element("small", "", `${Math.round((100 * count) / questions)}%`);
  const total = (name, count, outcome) =>
    element("div", "",
      element("dt", "", outcome && dot(outcome), name),
      element("dd", "", count.toLocaleString(), outcome && share(count)),
    );
  byId("totals").replaceChildren(
    total("Calls", calls),
    total("Questions", questions),
    ...KINDS.map((outcome, kind) => total(OUTCOMES[outcome], counts[kind], outcome)),
  );
}

function showBars(bars, format) {
  const tallest = Math.max(1, ...bars.map(({ counts }) => sum(counts)));
  const power = 10 ** Math.max(0, Math.floor(Math.log10(tallest / 4)));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => each * 4 >= tallest);
  const steps = Math.ceil(tallest / step);
  const percent = (count) => `${(100 * count) / (step * steps)}%`;

  const levels = Array.from({ length: steps + 1 }, (_, place) => {
    const level = element("div", "level", element("span", "", (place * step).toLocaleString()));
    level.style.bottom = percent(place * step);
    level.ariaHidden = "true";
    return level;
  });
  const every = Math.ceil(bars.length / MOST_LABELS);
  const columns = bars.map(({ from, counts }, place) => {
    const bar = element("div", "bar");
    counts.forEach((count, kind) => (bar.appendChild(element("i", KINDS[kind])).style.height = percent(count)));
    const label = (bars.length - 1 - place) / every; // Counted from the end, so that today has one.
    if (Number.isInteger(label)) bar.append(element("span", label % 2 ? "minor" : "", format.format(from)));
    const parts = counts.map((count, kind) => `${OUTCOMES[KINDS[kind]]} ${count}`);
    bar.role = "img";
    bar.title = `${format.format(from)}: ${parts.join(", ")}`;
    return bar;
  });
  byId("chart").replaceChildren(...levels, ...columns);
}
