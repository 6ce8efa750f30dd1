// The simple synth in Web Audio, playing from the same table of instruments as the performer's.

const MOST_NOTES = 64;
const LEVEL = 0.3;
const GLIDE_SECONDS = 0.004;
const BEND_CENTRE = 8192;
const MIDDLE_C_HZ = 261.63;
const TIME_CONSTANTS_HEARD = 7;
const [MODULATION, DATA_ENTRY, VOLUME, PAN, EXPRESSION, SUSTAIN, SOSTENUTO] = [1, 6, 7, 10, 11, 64, 66];
const [NRPN_FINE, NRPN, RPN_FINE, RPN] = [98, 99, 100, 101];
const [ALL_SOUND_OFF, ALL_CONTROLLERS_OFF, ALL_NOTES_OFF] = [120, 121, 123];
const RESET_VALUES = { [MODULATION]: 0, [EXPRESSION]: 127, [SUSTAIN]: 0, [SOSTENUTO]: 0 };

function noiseBuffer(context, seconds, envelope) {
  const buffer = context.createBuffer(2, seconds * context.sampleRate, context.sampleRate);
  for (const side of [0, 1]) {
    buffer.copyToChannel(
      buffer.getChannelData(side).map((_, frame) => (Math.random() * 2 - 1) * envelope(frame / buffer.length)),
      side,
    );
  }
  return buffer;
}

// One sounding note or drum. Its own envelopes run on; `end` closes a gate after them.
class Voice {
  #sources = [];

  constructor(context, destination, releaseSeconds) {
    Object.assign(this, { context, releaseSeconds, gate: new GainNode(context), endsAt: Infinity });
    this.gate.connect(destination);
  }

  add(source, time, { level, attack, decay, sustain }, { filter, bend } = {}) {
    const envelope = new GainNode(this.context, { gain: 0 });
    envelope.gain.setValueAtTime(0, time).linearRampToValueAtTime(level, time + attack);
    envelope.gain.setTargetAtTime(level * sustain, time + attack, decay);
    (filter ? source.connect(filter) : source).connect(envelope).connect(this.gate);
    bend?.connect(source.detune);
    source.onended = () => {
      bend?.disconnect(source.detune);
      this.gate.disconnect();
    };
    source.start(time);
    this.#sources.push(source);
  }

  end(time, seconds = this.releaseSeconds) {
    this.gate.gain.setTargetAtTime(0, time, seconds);
    this.stopAt(time + seconds * TIME_CONSTANTS_HEARD);
  }

  stopAt(time) {
    this.endsAt = Math.min(this.endsAt, time);
    for (const source of this.#sources) source.stop(this.endsAt);
  }
}

// A MIDI channel's controllers, pedals and keys. `bend` is a signal in cents, with the vibrato in it.
class Channel {
  program = 0;
  #values = { ...RESET_VALUES, [VOLUME]: 100, [PAN]: 64 };
  #wheel = BEND_CENTRE;
  #rangeSemitones = 2;
  #undamped = new Map();
  #down = new Set();
  #caught = null;

  constructor(context, destination) {
    this.input = new GainNode(context, { gain: LEVEL * (100 / 127) ** 2 });
    this.panner = new StereoPannerNode(context);
    this.input.connect(this.panner).connect(destination);
    this.bend = new GainNode(context);
    this.vibrato = new GainNode(context, { gain: 0 });
    this.sources = [new ConstantSourceNode(context, { offset: 0 }), new OscillatorNode(context, { frequency: 5.5 })];
    this.sources[0].connect(this.bend);
    this.sources[1].connect(this.vibrato).connect(this.bend);
    for (const source of this.sources) source.start();
  }

  press(key, voice, time) {
    this.#undamped.get(key)?.end(time);
    this.#undamped.set(key, voice);
    this.#down.add(key);
  }

  release(key, time) {
    this.#down.delete(key);
    this.#damp(time);
  }

  turnWheel(value, time) {
    this.#wheel = value;
    this.sources[0].offset.setValueAtTime((value / BEND_CENTRE - 1) * this.#rangeSemitones * 100, time);
  }

  control(number, value, time) {
    const values = this.#values;
    values[number] = value;
    if (number === NRPN || number === NRPN_FINE) values[RPN] = 127;
    // Moritz selects only half of the bend range's parameter.
    if (number === DATA_ENTRY && values[RPN] === 0 && !values[RPN_FINE]) this.#rangeSemitones = value;
    if (number === ALL_CONTROLLERS_OFF) {
      Object.assign(values, RESET_VALUES);
      this.#wheel = BEND_CENTRE;
    }
    if (number === ALL_CONTROLLERS_OFF || number === DATA_ENTRY) this.turnWheel(this.#wheel, time);
    if (number === ALL_SOUND_OFF) this.#undamped.forEach((voice) => voice.end(time, GLIDE_SECONDS));
    if (number >= ALL_NOTES_OFF) this.#down.clear();
    const glide = (parameter, target, ...causes) => {
      if ([...causes, ALL_CONTROLLERS_OFF].includes(number)) parameter.setTargetAtTime(target, time, GLIDE_SECONDS);
    };
    glide(this.input.gain, LEVEL * ((values[VOLUME] * values[EXPRESSION]) / 127 ** 2) ** 2, VOLUME, EXPRESSION);
    glide(this.panner.pan, Math.max(values[PAN] - 64, -63) / 63, PAN);
    glide(this.vibrato.gain, (values[MODULATION] / 127) * 50, MODULATION);
    this.#caught = values[SOSTENUTO] < 64 ? null : (this.#caught ?? new Set(this.#down));
    this.#damp(time);
  }

  #damp(time) {
    for (const [key, voice] of this.#values[SUSTAIN] < 64 ? this.#undamped : []) {
      if (!this.#down.has(key) && !this.#caught?.has(key)) {
        voice.end(time);
        this.#undamped.delete(key);
      }
    }
  }
}

class AudioOutput {
  lookAheadMs = 400;
  #context = new AudioContext({ latencyHint: "playback" });
  #limiter = new DynamicsCompressorNode(this.#context, { threshold: -6, ratio: 20, knee: 3, attack: 0.001 });
  #noise = noiseBuffer(this.#context, 2, () => 1);
  #room = noiseBuffer(this.#context, 1.1, (share) => 0.001 ** share);
  #waves = new Map();
  #channels = new Map();
  #voices = [];
  #bus = null;
  #fader = null;

  constructor(instruments) {
    this.instruments = instruments;
    this.#limiter.connect(this.#context.destination);
  }

  nowMs() {
    return this.#context.currentTime * 1000;
  }

  get delayMs() {
    return (this.#context.outputLatency || 0) * 1000;
  }

  // Gives the earliest time at which a message can be sent. Each run has its own fader, behind the reverberation.
  begin() {
    const context = this.#context;
    context.resume();
    [this.#bus, this.#fader] = [new GainNode(context), new GainNode(context)];
    this.#bus.connect(this.#fader).connect(this.#limiter);
    this.#bus
      .connect(new ConvolverNode(context, { buffer: this.#room }))
      .connect(new GainNode(context, { gain: 0.4 }))
      .connect(this.#fader);
    return this.nowMs();
  }

  send(code, timeMs) {
    const { kind, channel: number, first, second } = decoded(code);
    const time = Math.max(timeMs, this.nowMs()) / 1000;
    if (!this.#channels.has(number)) this.#channels.set(number, new Channel(this.#context, this.#bus));
    const channel = this.#channels.get(number);
    if (kind === NOTE_ON && number % 16 === DRUM_CHANNEL) this.#drum(channel, first, second / 127, time);
    else if (kind === NOTE_ON) channel.press(first, this.#note(channel, first, second / 127, time), time);
    else if (kind === NOTE_OFF) channel.release(first, time);
    else if (kind === CONTROL) channel.control(first, second, time);
    else if (kind === PROGRAM) channel.program = first;
    else if (kind === BEND) channel.turnWheel(first | (second << 7), time);
  }

  silence() {
    const [fader, now] = [this.#fader, this.#context.currentTime];
    fader.gain.setTargetAtTime(0, now, 0.015);
    for (const voice of this.#voices.splice(0)) voice.stopAt(now + 0.15);
    for (const channel of this.#channels.values()) channel.sources.forEach((source) => source.stop(now + 0.15));
    this.#channels.clear();
    setTimeout(() => fader.disconnect(), 200);
  }

  #voice(channel, releaseSeconds, time) {
    this.#voices = this.#voices.filter((voice) => voice.endsAt > this.#context.currentTime);
    const lasting = this.#voices.filter((voice) => voice.endsAt > time + 0.05);
    if (lasting.length >= MOST_NOTES) lasting.reduce((a, b) => (b.endsAt < a.endsAt ? b : a)).end(time, GLIDE_SECONDS);
    this.#voices.push(new Voice(this.#context, channel.input, releaseSeconds));
    return this.#voices.at(-1);
  }

  #note(channel, key, force, time) {
    const tones = this.instruments.timbres[this.instruments.programs[channel.program]];
    const voice = this.#voice(channel, tones[0].release_seconds, time);
    const hz = 440 * 2 ** ((key - 69) / 12);
    for (const tone of tones.filter(({ ratio }) => hz * ratio < this.#context.sampleRate / 2)) {
      const source = new OscillatorNode(this.#context, { frequency: hz * tone.ratio, periodicWave: this.#wave(tone) });
      const [level, decay] = [tone.level * force ** tone.touch, tone.decay_seconds * Math.sqrt(MIDDLE_C_HZ / hz)];
      voice.add(
        source,
        time,
        { level, attack: tone.attack_seconds, decay, sustain: tone.sustain },
        { bend: channel.bend },
      );
    }
    return voice;
  }

  #wave(tone) {
    if (!this.#waves.has(tone)) {
      const imag = [0, ...tone.harmonics.map((each) => each / Math.hypot(...tone.harmonics))];
      this.#waves.set(
        tone,
        new PeriodicWave(this.#context, { imag, real: imag.map(() => 0), disableNormalization: true }),
      );
    }
    return this.#waves.get(tone);
  }

  #drum(channel, key, force, time) {
    const drum = this.instruments.drums[this.instruments.kit[key]];
    const voice = this.#voice(channel, drum.decay_seconds, time);
    const envelope = (share) => ({
      level: drum.level * force ** 1.6 * share,
      attack: 0.001,
      decay: drum.decay_seconds,
      sustain: 0,
    });
    const skin = new OscillatorNode(this.#context, { frequency: drum.pitch_hz + 70 });
    skin.frequency.setTargetAtTime(drum.pitch_hz, time, 0.025);
    voice.add(skin, time, envelope(1 - drum.noise));
    const filter = new BiquadFilterNode(this.#context, { type: "bandpass", frequency: drum.noise_hz });
    voice.add(
      new AudioBufferSourceNode(this.#context, { buffer: this.#noise, loop: true }),
      time,
      envelope(drum.noise * 2),
      { filter },
    );
    voice.stopAt(time + drum.decay_seconds * TIME_CONSTANTS_HEARD);
  }
}
