// Sound on the operator's page: words in the line's own voice, and a recording from the microphone.

import { request } from "./admin-api.js";
import { openMicrophone } from "./microphone.js";

let context, playing;
let turn = 0;

/** Browsers let sound start only from a click or a key, so call this before waiting for anything. */
export function hush() {
  context ??= new AudioContext();
  context.resume();
  playing?.stop();
  return ++turn;
}

/** Resolves once the words have begun to play. */
export async function say(text) {
  const mine = hush();
  const reply = await request("speech", { method: "POST", body: JSON.stringify({ text }) });
  const buffer = await context.decodeAudioData(await reply.arrayBuffer()).catch(() => {
    throw new Error("The voice finds nothing to say in that. Use letters or digits.");
  });
  if (mine !== turn) return;
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.connect(context.destination);
  playing.start(0);
}

/** Resolves to a function that ends the recording, and gives it as a WAV file. */
export async function record(onUnplugged) {
  hush();
  const frames = [];
  const close = await openMicrophone(context, (frame) => frames.push(frame), onUnplugged);
  return () => {
    close();
    const [size, rate] = [new Blob(frames).size, context.sampleRate];
    const format = [Uint32Array.of(16), Uint16Array.of(1, 1), Uint32Array.of(rate, 2 * rate), Uint16Array.of(2, 16)];
    return new Blob(["RIFF", Uint32Array.of(36 + size), "WAVEfmt ", ...format, "data", Uint32Array.of(size), ...frames]);
  };
}
