// The controls of an exported score.

const FIND_MIDI = "find";

const { layers, instruments } = JSON.parse(part("data").textContent);
const sheet = new Sheet();
const player = new Player(showPlace);
const midiOutputs = new Map();
const timelines = [];
let audioOutput = null;
let isDragging = false;

// Browsers let sound begin only in answer to a click or a key, so the audio is not opened before.
function chosenOutput() {
  return midiOutputs.get(part("output").value) ?? (audioOutput ??= new AudioOutput(instruments));
}

function showPlace() {
  const [timeline, timeMs] = [player.timeline, player.positionMs];
  const bar = timeline.barAt(timeMs);
  part("play").setAttribute("aria-label", player.isPlaying ? "Pause" : "Play");
  part("place").textContent = bar ? barName(bar[1], bar[2]) : "";
  part("time").textContent = `${clockTime(timeMs / 1000)} / ${clockTime(timeline.durationMs / 1000)}`;
  if (!isDragging) Object.assign(part("progress"), { max: timeline.durationMs, value: timeMs });
  sheet.mark(player.isPlaying || timeMs ? timeline.symbolsAt(timeMs) : []);
}

function playOrPause() {
  if (player.isPlaying) player.rest();
  else player.play(chosenOutput());
}

function goTo(timeMs, plays = player.isPlaying) {
  if (plays) player.play(chosenOutput(), timeMs);
  else player.rest(timeMs);
}

async function chooseLayer() {
  const index = part("layer").selectedIndex;
  const timeline = await (timelines[index] ??= Timeline.unpack(layers[index]));
  if (index === part("layer").selectedIndex) {
    const timeMs = player.timeline ? timeline.placeOf(player.timeline, player.positionMs) : 0;
    player.timeline = timeline;
    goTo(timeMs);
  }
}

// Asking for MIDI makes the browser ask the listener, so it waits until somebody wants it.
async function findMidiOutputs() {
  const access = await navigator.requestMIDIAccess().catch(() => null);
  for (const port of access?.outputs.values() ?? []) {
    if (!midiOutputs.has(`midi ${port.id}`)) {
      midiOutputs.set(`midi ${port.id}`, new MidiOutput(port));
      part("output").add(new Option(port.name, `midi ${port.id}`), part("output").length - 1);
    }
  }
  if (!access) return "This browser does not allow MIDI here.";
  return midiOutputs.size ? "Choose a MIDI output from the list." : "No MIDI output was found.";
}

async function chooseOutput() {
  const isSearch = part("output").value === FIND_MIDI;
  if (isSearch) part("output").value = "";
  const clashes = midiOutputs.has(part("output").value) && player.timeline.hasSeveralPorts;
  part("message").textContent = clashes ? "This score has more than 16 channels, so some will be shared." : "";
  goTo(player.positionMs);
  if (isSearch) part("message").textContent = await findMidiOutputs();
}

function startAtClick({ clientX, clientY }) {
  const id = sheet.nearest(player.timeline.passes.keys(), clientX, clientY);
  goTo(id === null ? player.positionMs : player.timeline.onsetOf(id, player.positionMs), true);
}

function obeyKey(event) {
  if (event.key === "Escape") player.rest(0);
  if (event.key === " " && !event.repeat && !event.target.closest("button, select")) {
    event.preventDefault();
    playOrPause();
  }
}

await chooseLayer();
sheet.show(part("sheet").firstElementChild);
if (navigator.requestMIDIAccess) part("output").add(new Option("Find MIDI outputs…", FIND_MIDI));
part("play").onclick = playOrPause;
part("stop").onclick = () => player.rest(0);
part("layer").onchange = chooseLayer;
part("output").onchange = chooseOutput;
part("sheet").onclick = startAtClick;
part("progress").oninput = () => (isDragging = true);
part("progress").onchange = ({ target }) => {
  isDragging = false;
  goTo(target.valueAsNumber);
};
document.addEventListener("keydown", obeyKey);
window.addEventListener("pagehide", () => player.rest());
