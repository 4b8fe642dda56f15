// The hands-free page. It keeps a silent call open for whoever comes next, and recovers by itself.

import { Call } from "./call.js";
import { Conversation, showNotice, showState } from "./conversation.js";
import { Meter } from "./meter.js";
import { openMicrophone } from "./microphone.js";
import { NOTICES, Trouble } from "./notices.js";
import { Player } from "./player.js";

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 10_000;
const LINGER_MS = 2000; // The last words stay up this long, and have left the room before the next call.

const byId = (id) => document.getElementById(id);
const context = new AudioContext();
const player = new Player(context);
const meter = new Meter(byId("meter"));
const conversation = new Conversation(choose);

let call, closeMicrophone, timer;
let ready = false;
let retryMs = FIRST_RETRY_MS;

const listen = () => showState("listening", "Listening");

async function connect() {
  conversation.reset();
  try {
    closeMicrophone ??= await openMicrophone(context, onFrame, onUnplugged);
  } catch (error) {
    return onEnd(error instanceof Trouble ? error.message : NOTICES.unusable);
  }
  // Some browsers keep sound off until the page is touched, and `resume` waits for that.
  byId("begin").hidden = context.state === "running";
  await context.resume();
  byId("begin").hidden = true;
  const start = { sample_rate_hz: context.sampleRate, greet: false };
  call?.hangUp();
  call = new Call(start, player, { ready: onReady, turn: onTurn, promptDone: listen, end: onEnd });
}

function onReady() {
  ready = true;
  retryMs = FIRST_RETRY_MS;
  showNotice("");
  listen();
}

function onFrame(frame) {
  if (!ready) return;
  meter.add(frame);
  call.sendFrame(frame);
}

function onTurn(turn) {
  conversation.replied(turn);
  showState("speaking", "Speak at any time");
}

function onUnplugged() {
  closeMicrophone();
  closeMicrophone = null;
  onEnd(NOTICES.unplugged);
}

function reconnect(afterMs) {
  ready = false;
  call?.hangUp();
  meter.reset();
  showState("idle", "One moment…");
  clearTimeout(timer);
  timer = setTimeout(connect, afterMs);
}

function onEnd(notice) {
  if (!notice) return reconnect(LINGER_MS);
  showNotice(`${notice} Trying again…`);
  // At random, so that a building's kiosks do not all come back at once.
  reconnect(retryMs * (0.5 + Math.random() / 2));
  retryMs = Math.min(2 * retryMs, LAST_RETRY_MS);
}

function choose({ label, digit }) {
  if (!ready) return;
  conversation.asked(label);
  call.interrupt("key", { digit });
}

byId("restart").onclick = () => {
  player.clear();
  reconnect(0);
};
addEventListener("click", () => context.resume());
context.onstatechange = () => {
  if (ready && context.state !== "running") reconnect(0);
};

showState("idle", "Allow the microphone, if asked");
connect();
