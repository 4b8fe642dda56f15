// One call over the WebSocket protocol of docs/protocol.md.

import { NOTICES } from "./notices.js";
import { address, PATIENCE_MS, post } from "./server.js";

const STALLED_BYTES = 4_000_000; // More than the longest turn, so the network has stopped taking audio.

/** A browser hides why a WebSocket was refused, so put an empty query through the same checks. */
const whyRefused = () => post("query").then(() => NOTICES.unreachable, (trouble) => trouble.message);

/** `on` has ready(), turn(turn), promptDone() and end(notice), with no notice after a proper end. */
export class Call {
  #socket;
  #player;
  #on;
  #timer;
  #unsent = [];
  #hushed = false;
  #dueMark = 0;
  #over = false;

  constructor(start, player, on) {
    this.#player = player;
    this.#on = on;
    const url = address("ws");
    url.protocol = url.protocol.replace("http", "ws");
    const socket = (this.#socket = new WebSocket(url));
    socket.binaryType = "arraybuffer";
    this.#timer = setTimeout(() => this.#end(NOTICES.unreachable), PATIENCE_MS);
    socket.onopen = () => {
      clearTimeout(this.#timer);
      socket.send(JSON.stringify({ type: "start", version: 1, ...start }));
      this.#unsent.forEach((frame) => socket.send(frame));
      this.#unsent = null;
    };
    socket.onmessage = ({ data }) => {
      if (typeof data === "string") this.#receive(JSON.parse(data));
      else if (!this.#hushed) player.add(data);
    };
    socket.onclose = async () => this.#end(this.#unsent ? await whyRefused() : NOTICES.lost);
  }

  /** Stop the prompt at once, and ignore what is still on its way. */
  interrupt(type, fields) {
    this.#hushed = true;
    this.#player.clear();
    this.send(type, fields);
    this.#returnMark(this.#dueMark); // A farewell cannot be interrupted, and would wait for it.
  }

  send(type, fields) {
    this.sendFrame(JSON.stringify({ type, ...fields }));
  }

  sendFrame(frame) {
    if (this.#unsent) this.#unsent.push(frame);
    else if (this.#socket.bufferedAmount > STALLED_BYTES) this.#end(NOTICES.lost);
    else if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(frame);
  }

  hangUp() {
    this.#over = true;
    clearTimeout(this.#timer);
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #receive(message) {
    switch (message.type) {
      case "ready":
        return this.#on.ready?.();
      case "turn":
        this.#hushed = false;
        return this.#on.turn(message.turn);
      case "mark":
        this.#dueMark = message.id;
        return this.#player.afterwards(() => this.#returnMark(message.id));
      case "clear":
        return this.#player.clear();
      case "prompt_done":
        return this.#hushed || this.#player.afterwards(this.#on.promptDone);
      case "busy":
        return this.#end(message.say);
      case "error":
        return this.#end(message.code === "timeout" ? NOTICES.lost : NOTICES.failed);
      case "end":
        return this.#end(message.reason === "error" ? NOTICES.failed : "");
    }
  }

  #returnMark(id) {
    if (!id || id !== this.#dueMark) return;
    this.#dueMark = 0;
    this.send("mark", { id });
  }

  #end(notice) {
    if (this.#over) return;
    this.hangUp();
    if (notice) this.#player.clear();
    this.#on.end(notice);
  }
}
