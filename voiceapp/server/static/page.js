// The press-to-talk page. It takes a line only once someone asks, and gives it back when they stop.

import { Call } from "./call.js";
import { Conversation, showNotice, showState } from "./conversation.js";
import { byId } from "./dom.js";
import { Meter } from "./meter.js";
import { openMicrophone } from "./microphone.js";
import { NOTICES, Trouble } from "./notices.js";
import { Player } from "./player.js";
import { TalkButton } from "./talk-button.js";

const TAIL_MS = 150; // People let go during their last syllable.
const TURN_MS = 27_000; // The server hears no more than this.
const IDLE_MS = 90_000; // Before the server's own limit, which would speak up while someone is reading.
const HINT = matchMedia("(hover: hover)").matches ? "Hold to talk, or hold Space" : "Hold to talk";

const meter = new Meter(byId("meter"));
const conversation = new Conversation(ask, { links: true });
const button = new TalkButton(byId("talk"), { press, release, latch: () => recording && showListening() });

let context, player, call, microphone, turnTimer, idleTimer;
let recording = false;
let muted = false;

/** Browsers start sound only from within a press or a click. */
function wakeAudio() {
  context ??= new AudioContext();
  player ??= new Player(context);
  player.muted = muted;
  context.resume();
  clearTimeout(idleTimer);
  showNotice("");
}

function line() {
  const start = { sample_rate_hz: context.sampleRate, push_to_talk: true, greet: false };
  return (call ??= new Call(start, player, { turn: onTurn, promptDone: rest, end: hangUp }));
}

function onTurn(turn) {
  conversation.replied(turn);
  if (!recording) showState("speaking", muted ? HINT : "Speaking. Press to interrupt.");
}

function rest() {
  if (recording) return;
  showState("idle", HINT);
  clearTimeout(idleTimer);
  idleTimer = setTimeout(hangUp, IDLE_MS);
}

function hangUp(notice = "") {
  call?.hangUp();
  call = null;
  closeMicrophone();
  conversation.callEnded();
  showState("idle", HINT);
  if (notice) showNotice(notice === NOTICES.lost ? `${notice} Ask again to reconnect.` : notice);
}

function stopRecording() {
  clearTimeout(turnTimer);
  recording = false;
  button.reset();
  meter.reset();
}

function closeMicrophone() {
  stopRecording();
  microphone?.then((close) => close(), () => {});
  microphone = null;
}

function onMicrophoneTrouble(notice) {
  if (recording) call.send("release");
  closeMicrophone();
  rest();
  showNotice(`${notice} You can still type your question.`);
}

function onFrame(frame) {
  if (!recording) return;
  meter.add(frame);
  call.sendFrame(frame);
}

function showListening() {
  showState("listening", button.latched ? "Listening. Press again to send." : "Listening. Let go to send.");
}

async function press() {
  wakeAudio();
  if (!microphone) showState("idle", "Allow the microphone, if asked");
  try {
    await (microphone ??= openMicrophone(context, onFrame, () => onMicrophoneTrouble(NOTICES.unplugged)));
  } catch (error) {
    return onMicrophoneTrouble(error instanceof Trouble ? error.message : NOTICES.unusable);
  }
  if (!button.pressed) return rest(); // They let go to answer the browser's question.
  if (!recording) line().interrupt("press");
  recording = true;
  clearTimeout(turnTimer);
  turnTimer = setTimeout(() => button.release(), TURN_MS);
  showListening();
}

function release() {
  if (!recording) return;
  clearTimeout(turnTimer);
  turnTimer = setTimeout(() => {
    stopRecording();
    call.send("release");
    showState("thinking", "One moment…");
  }, TAIL_MS);
}

function ask(shown, type, fields) {
  wakeAudio();
  stopRecording();
  conversation.asked(shown);
  line().interrupt(type, fields);
  showState("thinking", "One moment…");
}

byId("sound").onclick = () => {
  muted = !muted;
  byId("sound").setAttribute("aria-pressed", !muted);
  if (player) player.muted = muted;
};

byId("restart").onclick = () => {
  player?.clear();
  hangUp();
  showNotice("");
  conversation.reset();
};

showState("idle", HINT);
if (!navigator.mediaDevices) showNotice(`${NOTICES.insecure} You can still type your question.`);
