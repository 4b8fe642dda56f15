// What to tell people when something goes wrong: the cause, and what they can do.

export const NOTICES = {
  insecure: "Browsers allow the microphone only over HTTPS or on localhost, and this page is on plain HTTP.",
  denied: "The microphone is blocked. Allow it in this site’s settings, beside the address bar.",
  missing: "No microphone was found. Plug one in and try again.",
  unusable: "The microphone could not be started. Close other programs that use it, and try again.",
  unplugged: "The microphone was disconnected. Plug it in again.",
  token: "This link’s token is missing or wrong. Ask whoever runs this service for the full link.",
  origin: "The server does not take calls from this address. Its operator can add it with --allow-origin.",
  unreachable: "The server cannot be reached. Check the connection.",
  lost: "The connection was lost.",
  failed: "Something went wrong on the server.",
};

/** An error whose message is fit to show. */
export class Trouble extends Error {}
