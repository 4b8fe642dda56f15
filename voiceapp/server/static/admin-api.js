// Requests to the call log. The token travels only in a header, so it is in no address, history or log.

const KEY = "voiceapp-admin-token";

export const token = {
  get: () => sessionStorage.getItem(KEY),
  set: (value) => sessionStorage.setItem(KEY, value),
  forget: () => sessionStorage.removeItem(KEY),
};

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

async function request(path, options = {}) {
  // A header holds bytes, and the server reads them as UTF-8.
  const bytes = String.fromCharCode(...new TextEncoder().encode(token.get() ?? ""));
  const headers = { Authorization: `Bearer ${bytes}` };
  const reply = await fetch(`admin/log${path}`, { ...options, headers }).catch(() => {
    throw new Refusal("The server cannot be reached. Check that it is running, and try again.");
  });
  if (reply.ok) return reply;
  const { error } = await reply.json().catch(() => ({}));
  throw new Refusal(error ?? `The server answered with status ${reply.status}.`, reply.status);
}

export const get = async (path, query = {}) => (await request(`${path}?${new URLSearchParams(query)}`)).json();

export const put = (path, body) => request(path, { method: "PUT", body: JSON.stringify(body) });

/** Returns whether there was anything to save. */
export async function download(name) {
  const content = await (await request(`/${name}`)).blob();
  if (!content.size) return false;
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return true;
}
