// The level meter: the last moments of the microphone, as bars that move to the left.

const BARS = 32;
const FRAMES_A_BAR = 3;
const RANGE_DB = 55;

export class Meter {
  #bars;
  #levels = Array(BARS).fill(0);
  #frames = 0;

  constructor(element) {
    this.#bars = this.#levels.map(() => element.appendChild(document.createElement("i")));
  }

  add(frame) {
    if (this.#frames++ % FRAMES_A_BAR) return;
    const power = frame.reduce((sum, sample) => sum + (sample / 32768) ** 2, 0) / frame.length;
    this.#draw([...this.#levels.slice(1), Math.max(0, 1 + (10 * Math.log10(power)) / RANGE_DB)]);
  }

  reset() {
    this.#draw(this.#levels.fill(0));
  }

  #draw(levels) {
    this.#levels = levels;
    this.#bars.forEach((bar, place) => bar.style.setProperty("--level", levels[place].toFixed(2)));
  }
}
