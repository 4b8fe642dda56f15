// Plays the server's audio without gaps, and knows how much is left.

const HEADROOM_S = 0.04; // Against jitter between the first frames of a prompt.

export class Player {
  #context;
  #volume;
  #sources = new Set();
  #timers = new Set();
  #endsAt = 0;

  constructor(context) {
    this.#context = context;
    this.#volume = new GainNode(context);
    this.#volume.connect(context.destination);
  }

  set muted(muted) {
    this.#volume.gain.value = muted ? 0 : 1;
  }

  add(bytes) {
    const context = this.#context;
    if (context.state !== "running") return; // It would all come out later, at the wrong time.
    const samples = Float32Array.from(new Int16Array(bytes), (sample) => sample / 32768);
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: context.sampleRate });
    buffer.copyToChannel(samples, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.#volume);
    source.onended = () => this.#sources.delete(source);
    this.#sources.add(source);
    if (this.#endsAt <= context.currentTime) this.#endsAt = context.currentTime + HEADROOM_S;
    source.start(this.#endsAt);
    this.#endsAt += buffer.duration;
  }

  /** Run `action` once all that was added so far has played, unless it is cleared first. */
  afterwards(action) {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      action();
    }, 1000 * Math.max(0, this.#endsAt - this.#context.currentTime));
    this.#timers.add(timer);
  }

  clear() {
    this.#sources.forEach((source) => source.stop());
    this.#timers.forEach((timer) => clearTimeout(timer));
    this.#sources.clear();
    this.#timers.clear();
    this.#endsAt = 0;
  }
}
