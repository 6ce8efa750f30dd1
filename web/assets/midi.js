// A Web MIDI output. Messages are handed over a little ahead with their times, and cannot be called back.

class MidiOutput {
  lookAheadMs = 120;
  delayMs = 0;
  #port;
  #latestMs = 0;
  #releases = new Map();

  constructor(port) {
    this.#port = port;
  }

  nowMs() {
    return performance.now();
  }

  // Gives the earliest time at which a message can be sent: after the silence that ended the last run.
  begin() {
    this.#latestMs = Math.max(this.#latestMs, this.nowMs());
    for (let channel = 0; channel < 16; channel++) {
      // No reset undoes these, and a start in mid-piece may have left them as they are later on.
      for (const bytes of [
        [0xb0 | channel, VOLUME, 100],
        [0xb0 | channel, PAN, 64],
      ])
        this.#write(bytes, this.#latestMs);
    }
    return this.#latestMs;
  }

  send(code, timeMs) {
    const { kind, status, first, second } = decoded(code);
    const key = ((status & 15) << 7) | first;
    if (kind === NOTE_ON || kind === NOTE_OFF) this.#releases.set(key, kind === NOTE_ON ? Infinity : timeMs);
    this.#latestMs = Math.max(this.#latestMs, timeMs);
    this.#write(kind === PROGRAM || kind === CHANNEL_PRESSURE ? [status, first] : [status, first, second], timeMs);
  }

  // Once now, and once more behind whatever is still on its way. Some synths obey nothing but a noteOff.
  silence() {
    const now = this.nowMs();
    const keys = [...this.#releases].filter(([, releaseMs]) => releaseMs > now).map(([key]) => key);
    this.#latestMs = Math.max(this.#latestMs, now) + 1;
    for (const timeMs of [now, this.#latestMs]) {
      for (const key of keys) this.#write([0x80 | (key >> 7), key & 127, 64], timeMs);
      for (let channel = 0; channel < 16; channel++) {
        for (const number of [SUSTAIN, SOSTENUTO, ALL_SOUND_OFF, ALL_CONTROLLERS_OFF])
          this.#write([0xb0 | channel, number, 0], timeMs);
      }
    }
    this.#releases.clear();
  }

  #write(bytes, timeMs) {
    if (this.#port.state !== "disconnected") this.#port.send(bytes, timeMs);
  }
}
