// Opens the microphone, at the audio context's own rate: some browsers fail at any other.

import { NOTICES, Trouble } from "./notices.js";

const CAUSES = { NotAllowedError: "denied", SecurityError: "denied", NotFoundError: "missing" };

/** Resolve to a function that closes it again. `onFrame` gets an Int16Array every 20 ms. */
export async function openMicrophone(context, onFrame, onUnplugged) {
  if (!navigator.mediaDevices) throw new Trouble(NOTICES.insecure);
  let stream;
  try {
    await context.audioWorklet.addModule(new URL("capture.js", import.meta.url));
  } catch {
    throw new Trouble(NOTICES.unreachable);
  }
  try {
    const audio = { echoCancellation: true, channelCount: 1 };
    stream = await navigator.mediaDevices.getUserMedia({ audio });
  } catch (error) {
    throw new Trouble(NOTICES[CAUSES[error.name] ?? "unusable"]);
  }
  const source = context.createMediaStreamSource(stream);
  const capture = new AudioWorkletNode(context, "capture", { channelCount: 1, channelCountMode: "explicit" });
  capture.port.onmessage = ({ data }) => onFrame(data);
  // Its output is silent, but some browsers run only the nodes that lead to the speaker.
  source.connect(capture).connect(context.destination);
  const [track] = stream.getTracks();
  track.onended = onUnplugged;
  return () => {
    capture.port.onmessage = track.onended = null;
    source.disconnect();
    capture.disconnect();
    track.stop();
  };
}
