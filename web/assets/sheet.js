// The score on its stand: sizing, the cursor and scrolling. Symbols are measured as drawn, through any transform.

const WIDEST_PX = 1300;
const NARROWEST_PX = 700;
const MARGIN_PX = 16;
const GLIDE_MS = 350;
const LONG_ASPECT = 2.5;
const MOST_SYSTEMS_KEPT = 24;

const part = (name) => document.querySelector(`.ictus-${name}:not(svg, svg *)`);

function clockTime(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

function barName(number, pass) {
  return pass > 1 ? `Bar ${number}:${pass}` : `Bar ${number}`;
}

function enclosing(boxes) {
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])));
  const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])));
  return new DOMRect(left, top, right - left, bottom - top);
}

class Sheet {
  #stand = part("stand");
  #paper = part("sheet");
  #overlay = Object.assign(document.createElement("div"), { className: "ictus-overlay" });
  #svg = null;
  #symbols = new Map();
  #strips = new Map();
  #marked = [[], []];
  #followed = null;
  #glide = 0;

  constructor() {
    new ResizeObserver(() => this.#layOut()).observe(this.#stand);
    this.#stand.addEventListener("scroll", () => this.#fillStrips(), { passive: true });
  }

  show(svg) {
    this.#svg = svg;
    this.#marked = [[], []];
    this.#symbols = new Map();
    for (const element of [svg, ...svg.querySelectorAll("[id]")].reverse()) {
      this.#symbols.set(element.id, { element, system: element.closest("g.system") });
    }
    // A system that Ictus drew states its strip of the page. A browser cannot hold all those of a symphony at once.
    this.#strips = new Map();
    for (const system of svg.querySelectorAll("g.system[data-top][data-bottom]")) {
      this.#strips.set(system, {
        top: +system.dataset.top,
        bottom: +system.dataset.bottom,
        children: [...system.children],
      });
    }
    if (this.#strips.size > MOST_SYSTEMS_KEPT) this.#strips.forEach((_, system) => system.replaceChildren());
    this.#paper.replaceChildren(svg, this.#overlay);
    this.#paper.hidden = false;
    this.#scrollBy(-this.#stand.scrollLeft, -this.#stand.scrollTop, false);
    this.#layOut();
  }

  // `current` holds an [onset, id] for each symbol that is being played, and `next` the ids that a hit will play.
  mark(current, next = []) {
    if (JSON.stringify([current, next]) !== JSON.stringify(this.#marked)) {
      this.#marked = [current, next];
      this.#draw();
    }
  }

  // Of these ids, the one nearest to a point in the window, within the system there if there is one.
  nearest(ids, x, y) {
    const distance = (box) =>
      Math.hypot(Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom));
    const systems = new Map();
    let best = { id: null, distance: Infinity };
    for (const id of ids) {
      const symbol = this.#symbols.get(id);
      if (!symbol?.element.isConnected) continue;
      if (!systems.has(symbol.system))
        systems.set(symbol.system, symbol.system ? distance(this.#systemBox(symbol.system)) : 0);
      const outside = systems.get(symbol.system);
      const box = outside < best.distance && this.#box(symbol);
      if (box && outside + distance(box) < best.distance) best = { id, distance: outside + distance(box) };
    }
    return best.id;
  }

  // As wide as the window, unless a system would then be too tall for it. A long scroll fills its height instead.
  #layOut() {
    if (!this.#svg) return;
    const page = this.#svg.viewBox.baseVal;
    const [width, height] = [this.#stand.clientWidth, this.#stand.clientHeight - 2 * MARGIN_PX];
    const tallest = Math.max(0, ...[...this.#strips.values()].map((strip) => strip.bottom - strip.top));
    const fitting = Math.max((height * page.width) / tallest, NARROWEST_PX);
    const isLong = page.width > page.height * LONG_ASPECT && !this.#strips.size;
    const wanted = isLong
      ? (Math.min(height, NARROWEST_PX) * page.width) / page.height
      : Math.min(width, WIDEST_PX, fitting);
    this.#paper.style.width = `${wanted}px`;
    this.#followed = null;
    this.#fillStrips();
    this.#draw();
  }

  #fillStrips() {
    if (this.#strips.size <= MOST_SYSTEMS_KEPT) return;
    const view = this.#stand.getBoundingClientRect();
    const page = this.#svg.getBoundingClientRect();
    for (const system of this.#strips.keys()) {
      const box = this.#systemBox(system, page);
      if (box.bottom > view.top - view.height && box.top < view.bottom + view.height) this.#fill(system);
      else if (system.firstChild) system.replaceChildren();
    }
  }

  #fill(system) {
    if (this.#strips.has(system) && !system.firstChild) {
      for (const child of this.#strips.get(system).children) system.append(child);
    }
  }

  #systemBox(system, page = this.#svg.getBoundingClientRect()) {
    const strip = this.#strips.get(system);
    if (!strip) return system.getBoundingClientRect();
    const units = this.#svg.viewBox.baseVal;
    const scale = page.height / units.height;
    return new DOMRect(
      page.left,
      page.top + (strip.top - units.y) * scale,
      page.width,
      (strip.bottom - strip.top) * scale,
    );
  }

  // A note is known by its heads, without its stem and lyrics. Null for a symbol that draws nothing.
  #box({ element }) {
    const heads = element.querySelectorAll(".notehead");
    const boxes = [...(heads.length ? heads : [element])].map((each) => each.getBoundingClientRect());
    const drawn = boxes.filter((box) => box.width || box.height);
    return drawn.length ? enclosing(drawn) : null;
  }

  #measured(pairs) {
    return pairs.flatMap(([onset, id]) => {
      const symbol = this.#symbols.get(id);
      this.#fill(symbol?.system);
      const box = symbol && this.#box(symbol);
      return box ? [{ id, onset, box, system: symbol.system }] : [];
    });
  }

  #draw() {
    const current = this.#measured(this.#marked[0]);
    const next = this.#measured(this.#marked[1].map((id) => [0, id]));
    // A whole bar's rest is drawn in the middle of its bar, to the right of what begins with it.
    const [newest] = [...current].sort((a, b) => b.onset - a.onset || a.box.left - b.box.left);
    const marks = [
      ...current.map((each) => this.#markAt("current", each)),
      ...next.map((each) => this.#markAt("next", each)),
    ];
    if (newest?.system && (this.#strips.has(newest.system) || newest.system.querySelector(".staff"))) {
      const { top, height } = this.#systemBox(newest.system);
      marks.push(this.#markAt("cursor", { id: newest.id, box: new DOMRect(newest.box.left, top, 0, height) }));
    }
    this.#overlay.replaceChildren(...marks);
    if (newest ?? next[0]) this.#follow(newest ?? next[0], next[0]);
    else this.#followed = null;
  }

  #markAt(kind, { id, box }) {
    const paper = this.#paper.getBoundingClientRect();
    const mark = Object.assign(document.createElement("div"), { className: `ictus-${kind}` });
    mark.dataset.symbol = id;
    mark.style.cssText = `left:${box.left - paper.left}px;top:${box.top - paper.top}px;width:${box.width}px;height:${box.height}px`;
    return mark;
  }

  // Each new system goes to the top, which brings the next into view. In between, the reader may scroll at will.
  #follow({ system, box }, awaited) {
    const view = this.#stand.getBoundingClientRect();
    let [down, across] = [0, 0];
    const systemBox = system && this.#systemBox(system);
    if (systemBox && systemBox.height <= view.height) {
      if (system !== this.#followed) {
        const isFirst = systemBox.bottom - view.top + this.#stand.scrollTop < view.height / 2;
        down = isFirst
          ? -this.#stand.scrollTop
          : systemBox.top - view.top - Math.min(MARGIN_PX, view.height - systemBox.height);
      }
      // A player who is about to leave this system must see the note that comes next.
      if (
        awaited?.system &&
        awaited.system !== system &&
        (awaited.box.top < view.top || awaited.box.bottom > view.bottom)
      ) {
        down = this.#systemBox(awaited.system).top - view.top - MARGIN_PX;
      }
    } else if (box.top < view.top || box.top > view.top + view.height * 0.8) {
      down = box.top - view.top - view.height * 0.25;
    }
    if (box.left < view.left || box.left > view.left + view.width * 0.7)
      across = box.left - view.left - view.width * 0.2;
    this.#followed = system;
    const glides = Math.abs(down) < 2 * view.height && !matchMedia("(prefers-reduced-motion)").matches;
    if (down || (across && this.#stand.scrollWidth > this.#stand.clientWidth)) this.#scrollBy(across, down, glides);
  }

  // The browser's own smooth scrolling ends in the wrong place if a jump interrupts it.
  #scrollBy(across, down, glides) {
    const [left, top, startMs] = [this.#stand.scrollLeft, this.#stand.scrollTop, performance.now()];
    const step = () => {
      const remaining = glides ? Math.max(1 - (performance.now() - startMs) / GLIDE_MS, 0) ** 2 : 0;
      this.#stand.scrollTo(left + across * (1 - remaining), top + down * (1 - remaining));
      if (remaining) this.#glide = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#glide);
    step();
  }
}
