// One layer: its messages, symbols and bars in time. A message is a number: port, status and two data bytes.

const [NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, CHANNEL_PRESSURE, BEND] = [8, 9, 10, 11, 12, 13, 14];
const DRUM_CHANNEL = 9;
// Bank select, and the choosing and setting of parameters, mean something only in their order.
const ORDERED_CONTROLS = new Set([0, 32, 6, 38, 98, 99, 100, 101]);
const WORTH_RESTRIKING_MS = 200;

function decoded(code) {
  const [status, first, second] = [(code >> 16) & 0xff, (code >> 8) & 0x7f, code & 0x7f];
  const kind = status >> 4 === NOTE_ON && second === 0 ? NOTE_OFF : status >> 4;
  const channel = Math.floor(code / 2 ** 24) * 16 + (status & 15);
  return { kind, channel, status, first, second, slot: channel * 128 + first };
}

// How many of some items, which are in order, come before the first that passes a test.
function countBefore(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

const lastBegun = (rows, timeMs) => rows[countBefore(rows, ([onset]) => onset > timeMs) - 1];

class Timeline {
  static async unpack(packed) {
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Timeline(await new Response(stream).json());
  }

  constructor({ durationMs, steps, codes, tracks, bars }) {
    let timeMs = 0;
    Object.assign(this, { durationMs, codes, tracks, bars, times: steps.map((step) => (timeMs += step)) });
    this.hasSeveralPorts = codes.some((code) => code >= 2 ** 24);
    this.passes = new Map();
    for (const [onset, id] of tracks.flat()) {
      if (id === null) continue;
      if (!this.passes.has(id)) this.passes.set(id, []);
      this.passes.get(id).push(onset);
    }
  }

  indexAt(timeMs) {
    return countBefore(this.times, (each) => each >= timeMs);
  }

  // An [onset, id] for the symbol that each track is at.
  symbolsAt(timeMs) {
    return this.tracks.map((entries) => lastBegun(entries, timeMs)).filter((entry) => entry && entry[1] !== null);
  }

  barAt(timeMs) {
    return lastBegun(this.bars, timeMs);
  }

  // The onset of a symbol, on the pass that is nearest to a time.
  onsetOf(id, nearMs) {
    return this.passes
      .get(id)
      .reduce((best, onset) => (Math.abs(onset - nearMs) < Math.abs(best - nearMs) ? onset : best));
  }

  // The time here of what another layer plays at `timeMs`: the same symbol on the same pass, if this layer has it.
  placeOf(other, timeMs) {
    for (const [onset, id] of other.symbolsAt(timeMs).sort(([a], [b]) => b - a)) {
      const found = this.passes.get(id)?.[other.passes.get(id).indexOf(onset)];
      if (found !== undefined) return timeMs && found;
    }
    return (timeMs / (other.durationMs || 1)) * this.durationMs;
  }

  // What to send before starting at `timeMs`: the settings in force, then the notes that still have a while to sound.
  chase(timeMs) {
    const [settings, held, start] = [new Map(), new Map(), this.indexAt(timeMs)];
    for (let index = 0, end = this.indexAt(timeMs + WORTH_RESTRIKING_MS); index < end; index++) {
      const code = this.codes[index];
      const { kind, channel, first, slot } = decoded(code);
      if (kind === NOTE_OFF) held.delete(slot);
      else if (index >= start || kind === KEY_PRESSURE) continue;
      else if (kind === NOTE_ON) {
        if (channel % 16 !== DRUM_CHANNEL) held.set(slot, code);
      } else {
        const name = kind !== CONTROL ? `${kind} ${channel}` : ORDERED_CONTROLS.has(first) ? index : `${slot}`;
        settings.delete(name);
        settings.set(name, code);
      }
    }
    return [...settings.values(), ...held.values()];
  }
}
