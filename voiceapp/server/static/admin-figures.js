// The section that counts outcomes.

import { get } from "./admin-api.js";
import { showOutcomes } from "./admin-chart.js";
import { period, section } from "./admin-sections.js";

section("figures", async () => {
  const { since, start, days } = period();
  showOutcomes(await get("/outcomes", { since }), start, days);
});
