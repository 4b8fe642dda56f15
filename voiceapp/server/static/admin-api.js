// Requests to the admin routes. The token travels only in a header, so it is in no address, history or log.

const KEY = "voiceapp-admin-token";

export const token = {
  get: () => sessionStorage.getItem(KEY),
  set: (value) => sessionStorage.setItem(KEY, value),
  forget: () => sessionStorage.removeItem(KEY),
};

class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** `path` follows "admin/". Anything but success is thrown as a Refusal. */
export async function request(path, options = {}) {
  // A header holds bytes, and the server reads them as UTF-8.
  const bytes = String.fromCharCode(...new TextEncoder().encode(token.get() ?? ""));
  const headers = { Authorization: `Bearer ${bytes}` };
  const reply = await fetch(`admin/${path}`, { ...options, headers }).catch(() => {
    throw new Refusal("The server cannot be reached. Check that it is running, and try again.");
  });
  if (reply.ok) return reply;
  const { error } = await reply.json().catch(() => ({}));
  throw new Refusal(error ?? `The server answered with status ${reply.status}.`, reply.status);
}

export const read = async (path, query = {}) => (await request(`${path}?${new URLSearchParams(query)}`)).json();

export const send = async (method, path, body) => (await request(path, { method, body: JSON.stringify(body) })).json();

// The rest are for the call log.

export const get = (path, query) => read(`log${path}`, query);

export const put = (path, body) => send("PUT", `log${path}`, body);

/** Returns whether there was anything to save. */
export async function download(name) {
  const content = await (await request(`log/${name}`)).blob();
  if (!content.size) return false;
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return true;
}
