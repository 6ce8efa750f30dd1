// Plays a timeline on an output, by the output's own clock.

const TICK_MS = 25;
const LEAD_IN_MS = 80;
const RING_MS = 700;
// A hidden tab's timers run once a second.
const HIDDEN_LOOK_AHEAD_MS = 1600;
const TOO_LATE_MS = 250;

class Player {
  timeline = null;
  #restingMs = 0;
  #run = null;

  constructor(onChange) {
    this.onChange = onChange;
    document.addEventListener("visibilitychange", () => this.#run && this.#tick());
  }

  get isPlaying() {
    return this.#run !== null;
  }

  get positionMs() {
    if (!this.#run) return this.#restingMs;
    const { output, zeroMs } = this.#run;
    return Math.min(Math.max(output.nowMs() - output.delayMs - zeroMs, this.#restingMs), this.timeline.durationMs);
  }

  play(output, fromMs = this.positionMs) {
    this.rest(fromMs);
    const startMs = output.begin() + LEAD_IN_MS;
    for (const code of this.timeline.chase(fromMs)) output.send(code, startMs);
    const timer = setInterval(() => this.#tick(), TICK_MS);
    this.#run = { output, timer, zeroMs: startMs - fromMs, index: this.timeline.indexAt(fromMs) };
    this.#tick();
  }

  // Fall silent, at this place or where the music is.
  rest(timeMs = this.positionMs) {
    if (this.#run) {
      clearInterval(this.#run.timer);
      this.#run.output.silence();
    }
    [this.#run, this.#restingMs] = [null, timeMs];
    this.onChange();
  }

  #tick() {
    const [run, { times, codes, durationMs }] = [this.#run, this.timeline];
    const nowMs = run.output.nowMs() - run.zeroMs;
    const untilMs = nowMs + (document.hidden ? HIDDEN_LOOK_AHEAD_MS : run.output.lookAheadMs);
    for (; times[run.index] <= untilMs; run.index++) {
      // After a stall, the notes that were missed must not all sound at once.
      const isMissed = times[run.index] < nowMs - TOO_LATE_MS && decoded(codes[run.index]).kind === NOTE_ON;
      if (!isMissed) run.output.send(codes[run.index], run.zeroMs + times[run.index]);
    }
    if (nowMs > durationMs + RING_MS) this.rest(0);
    else this.onChange();
  }
}
