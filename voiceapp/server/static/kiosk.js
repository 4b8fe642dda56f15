// The hands-free page. It keeps a silent call open for whoever comes next, and recovers by itself.

import { Call } from "./call.js";
import { Conversation, showNotice, showState } from "./conversation.js";
import { byId } from "./dom.js";
import { addKeys } from "./keyboard.js";
import { Meter } from "./meter.js";
import { openMicrophone } from "./microphone.js";
import { NOTICES, Trouble } from "./notices.js";
import { Player } from "./player.js";

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 10_000;
const LINGER_MS = 2000; // The last words stay up this long, and have left the room before the next call.
const LEFT_MS = 45_000; // Without a touch, a key or a reply, whoever was using the screen has gone.

const context = new AudioContext();
const player = new Player(context);
const meter = new Meter(byId("meter"));
const conversation = new Conversation(ask, { links: false });

let call, closeMicrophone, timer, leftTimer;
let ready = false; // Whether a hands-free call has its line.
let touched = false; // Whether someone is using the screen.
let paused = false;
let retryMs = FIRST_RETRY_MS;

/** The server counts silence in audio, so while it gets none it does not hurry someone who types or reads. */
const isBusy = () => conversation.topics.isOpen || byId("question").value !== "";
const isSpeaking = () => document.body.dataset.state === "speaking";

function rest() {
  paused = isBusy();
  if (!ready || paused) showState("idle", "Touch or type");
  else showState("listening", "Listening");
  if (touched) onTouch();
}

async function connect() {
  try {
    closeMicrophone ??= await openMicrophone(context, onFrame, onUnplugged);
  } catch (error) {
    const notice = error instanceof Trouble ? error.message : NOTICES.unusable;
    return call || retry(`${notice} You can still touch or type.`);
  }
  // Some browsers keep sound off until the page is touched, and `resume` waits for that.
  byId("begin").hidden = context.state === "running";
  await context.resume();
  byId("begin").hidden = true;
  call ??= dial({}, onReady);
}

function dial(start, onReady) {
  const on = { ready: onReady, turn: onTurn, promptDone: rest, end: onEnd };
  return new Call({ sample_rate_hz: context.sampleRate, greet: false, ...start }, player, on);
}

function onReady() {
  ready = true;
  retryMs = FIRST_RETRY_MS;
  showNotice("");
  rest();
}

function onFrame(frame) {
  if (!ready) return;
  // During a prompt the audio must go on, or the server's echo canceller would fall out of step.
  if (!isSpeaking()) {
    if (paused !== isBusy()) rest();
    if (paused) return;
  }
  meter.add(frame);
  call.sendFrame(frame);
}

function onTurn(turn) {
  clearTimeout(leftTimer);
  if (ready && !isBusy()) touched = false; // The server notices by their silence when they leave.
  conversation.replied(turn);
  showState("speaking", closeMicrophone ? "Speak at any time" : "Touch or type");
}

function onTouch() {
  context.resume();
  touched = true;
  clearTimeout(leftTimer);
  leftTimer = setTimeout(() => isSpeaking() || startOver(), LEFT_MS);
}

function onUnplugged() {
  closeMicrophone();
  closeMicrophone = null;
  onEnd(NOTICES.unplugged);
}

function clearScreen() {
  clearTimeout(leftTimer);
  touched = false;
  byId("question").value = "";
  hideKeys();
  conversation.reset();
}

function reconnect(afterMs) {
  ready = false;
  call?.hangUp();
  call = null;
  meter.reset();
  rest();
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (!touched) clearScreen();
    connect();
  }, afterMs);
}

function retry(notice) {
  showNotice(notice);
  // At random, so that a building's kiosks do not all come back at once.
  reconnect(retryMs * (0.5 + Math.random() / 2));
  retryMs = Math.min(2 * retryMs, LAST_RETRY_MS);
}

function onEnd(notice) {
  conversation.callEnded();
  if (notice) return retry(`${notice} Trying again…`);
  touched = isBusy();
  reconnect(LINGER_MS);
}

function startOver() {
  player.clear();
  clearScreen();
  reconnect(0);
}

function ask(shown, type, fields) {
  hideKeys();
  showNotice("");
  conversation.asked(shown);
  if (!call) clearTimeout(timer);
  call ??= closeMicrophone ? dial({}, onReady) : dial({ push_to_talk: true });
  call.interrupt(type, fields);
}

function hideKeys() {
  for (const keys of document.querySelectorAll(".keys")) keys.hidden = true;
}

for (const name of ["question", "find"]) {
  addKeys(byId(`${name}-keys`), byId(name));
  byId(name).inputMode = "none"; // The system may have keys of its own, and one set is enough.
  byId(name).onclick = () => (byId(`${name}-keys`).hidden = false);
}
byId("restart").onclick = startOver;
for (const type of ["click", "keydown", "pointerdown"]) addEventListener(type, onTouch, { capture: true });
context.onstatechange = () => {
  if (ready && context.state !== "running") reconnect(0);
};

showState("idle", "Allow the microphone, if asked");
connect();
