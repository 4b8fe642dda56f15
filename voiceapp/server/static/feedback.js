// The "Did this help?" buttons under a reply.

import { button, element } from "./dom.js";
import { post } from "./server.js";

export function feedback(turn) {
  const group = element("div", "", "feedback");
  group.setAttribute("role", "group");
  group.setAttribute("aria-label", "Did this help?");
  const outcome = element("span");
  outcome.setAttribute("role", "status");
  let sent = Promise.resolve();
  const send = async (helped, pressed) => {
    try {
      await post("feedback", { turn, helped });
    } catch {
      outcome.textContent = "That was not sent. Try again.";
      return;
    }
    buttons.forEach((each) => each.setAttribute("aria-pressed", each === pressed));
    outcome.textContent = "Thank you.";
  };
  const buttons = [true, false].map((helped) => {
    // One after another, so that a change of mind arrives last.
    const each = button(helped ? "Yes" : "No", () => (sent = sent.then(() => send(helped, each))));
    each.setAttribute("aria-label", helped ? "Yes, this helped" : "No, this did not help");
    each.setAttribute("aria-pressed", false);
    return each;
  });
  group.append(element("span", "Did this help?"), ...buttons, outcome);
  return group;
}
