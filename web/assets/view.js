// The live view: listens to the performer, and sends it nothing.

const RETRY_MS = 1000;
const SILENCE_MS = 5000;

const sheet = new Sheet();
let latest = null;
let shownScore = null;
let download = null;

function showState(name) {
  part("state").textContent = part("state").dataset.state = name;
  document.body.classList.toggle("ictus-lost", name === "reconnecting");
}

function showHeading({ title, composer, layer, position, seconds, transport }) {
  document.title = part("title").textContent = title;
  part("subtitle").textContent = [composer, position.movement, layer].filter(Boolean).join(" · ");
  part("mark").textContent = position.mark ?? "";
  part("place").textContent = position.bar === null ? clockTime(seconds) : barName(position.bar, position.pass_number);
  part("tempo").textContent = position.beat === null ? "" : `beat ${position.beat} of ${position.beats}`;
  showState(transport);
}

async function showScore() {
  if (latest.score !== shownScore && !download) {
    const wanted = latest.score;
    download = new AbortController();
    sheet.mark([]);
    try {
      const response = await fetch(`score${location.search}`, { signal: download.signal });
      const drawing = new DOMParser().parseFromString(await response.text(), "image/svg+xml").documentElement;
      if (response.ok && drawing instanceof SVGSVGElement) {
        sheet.show(drawing);
        shownScore = wanted;
      }
    } catch {
      // The next state to arrive tries again.
    } finally {
      download = null;
    }
  }
  if (latest.score === shownScore) sheet.mark(latest.current, latest.next);
}

// EventSource's own reconnection gives up at the first refusal, and never notices a network that has just gone quiet.
function listen() {
  const source = new EventSource(`events${location.search}`);
  let watchdog = setTimeout(giveUp, SILENCE_MS);
  function giveUp() {
    clearTimeout(watchdog);
    source.close();
    download?.abort();
    showState("reconnecting");
    setTimeout(listen, RETRY_MS);
  }
  source.onerror = giveUp;
  source.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, SILENCE_MS);
    latest = JSON.parse(data);
    showHeading(latest);
    showScore();
  };
}

// Browsers grant this only to loopback and HTTPS, and take it back when the page is hidden.
function stayAwake() {
  navigator.wakeLock?.request("screen").catch(() => {});
}

document.addEventListener("visibilitychange", stayAwake);
stayAwake();
listen();
