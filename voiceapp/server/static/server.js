// Requests to the server that served this page, with the token from the page's own address.

import { NOTICES, Trouble } from "./notices.js";

export const PATIENCE_MS = 10_000;

export function address(route) {
  const url = new URL(route, location.href);
  const token = new URLSearchParams(location.search).get("token");
  if (token) url.searchParams.set("token", token);
  return url;
}

/** Resolve to the reply, or throw a `Trouble`. */
export async function post(route, body = {}, patienceMs = PATIENCE_MS) {
  const options = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(patienceMs),
  };
  const reply = await fetch(address(route), options).catch(() => null);
  if (reply?.ok) return reply.json().catch(() => ({}));
  const notices = { 401: NOTICES.token, 403: NOTICES.origin, 500: NOTICES.failed };
  throw new Trouble(notices[reply?.status] ?? NOTICES.unreachable);
}
