// Hold the button or the space bar to talk. For those who cannot hold, a tap starts and another ends.

const TAP_MS = 300;

export class TalkButton {
  #button;
  #on;
  #downAt = null;
  pressed = false;

  /** `on` has press(), latch() and release(). */
  constructor(button, on) {
    this.#button = button;
    this.#on = on;
    button.onpointerdown = (event) => {
      if (event.button !== 0) return;
      button.setPointerCapture(event.pointerId);
      this.#down(event);
    };
    button.onpointerup = button.onpointercancel = (event) => this.#up(event);
    button.oncontextmenu = (event) => event.preventDefault();
    // Enter and screen readers click with no pointer.
    button.onclick = (event) => {
      if (event.detail !== 0 || event.pointerType) return;
      this.#down(event);
      this.#up(event);
    };
    const isOurs = ({ code, target }) =>
      code === "Space" && (target === button || !target.closest("input, button, summary, dialog"));
    addEventListener("keydown", (event) => {
      if (!isOurs(event)) return;
      event.preventDefault();
      if (!event.repeat) this.#down(event);
    });
    addEventListener("keyup", (event) => {
      if (!isOurs(event)) return;
      event.preventDefault();
      this.#up(event);
    });
    addEventListener("blur", () => this.release()); // The key may come up in another window.
  }

  get latched() {
    return this.pressed && this.#downAt === null;
  }

  release() {
    if (!this.pressed) return;
    this.reset();
    this.#on.release();
  }

  /** Let go without ending a turn. */
  reset() {
    this.#downAt = null;
    this.#show(false);
  }

  #down({ timeStamp }) {
    if (this.pressed) return this.release();
    this.#downAt = timeStamp;
    this.#show(true);
    this.#on.press();
  }

  #up({ timeStamp }) {
    if (this.#downAt === null) return;
    if (timeStamp - this.#downAt > TAP_MS) return this.release();
    this.#downAt = null;
    this.#on.latch();
  }

  #show(pressed) {
    this.pressed = pressed;
    this.#button.setAttribute("aria-pressed", pressed);
  }
}
