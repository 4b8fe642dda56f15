// Results in total, and over time as stacked bars: by the hour for one day, and else by the day.

import { RESULTS, byId, dot, element } from "./admin-parts.js";

const MOST_LABELS = 8;
const KINDS = Object.keys(RESULTS);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

export function showOutcomes(figures, start, days) {
  const bars = Array.from({ length: days === 1 ? 24 : days }, (_, place) => {
    const from = new Date(start); // Stepped by the calendar, since a day is not always 24 hours.
    if (days === 1) from.setHours(place);
    else from.setDate(from.getDate() + place);
    return { from, counts: KINDS.map(() => 0) };
  });
  for (const [seconds, result, count] of figures.results) {
    const bar = bars.findLast(({ from }) => from <= seconds * 1000) ?? bars[0];
    bar.counts[KINDS.indexOf(result)] += count;
  }
  showTotals(figures, KINDS.map((_, kind) => sum(bars.map(({ counts }) => counts[kind]))));
  showBars(bars, new Intl.DateTimeFormat([], days === 1 ? { hour: "numeric" } : { month: "short", day: "numeric" }));
}

/** One figure of a list, with its share of `whole` if there is one. */
export function total(name, count, whole, result) {
  const share = whole && element("small", "", ` ${Math.round((100 * count) / whole)}%`);
  return element("div", "", element("dt", "", result && dot(result), name), element("dd", "", count.toLocaleString(), share));
}

function showTotals({ calls, calls_put_through: putThrough }, counts) {
  const questions = sum(counts);
  byId("totals").replaceChildren(total("Calls", calls), total("Calls ending in a transfer", putThrough, calls), total("Questions", questions));
  byId("results").replaceChildren(...KINDS.map((result, kind) => total(RESULTS[result], counts[kind], questions, result)));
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
    const parts = counts.map((count, kind) => `${RESULTS[KINDS[kind]]} ${count}`);
    bar.role = "img";
    bar.title = `${format.format(from)}: ${parts.join(", ")}`;
    return bar;
  });
  byId("chart").replaceChildren(...levels, ...columns);
}
