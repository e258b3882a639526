// Shows the frames of probdom/ui/live.py while a slider moves, until the page itself has caught up.

const NEAR_PIXELS = 120;
const FRAMES_AHEAD = 120;
const FRAMES_ASKED = 16;
const NEIGHBORS = 2;
const CATCH_UP_MS = 300;
const PATIENCE_MS = 2000;
const TEXTS = "[data-testid=stMarkdownContainer], [data-testid=stCaptionContainer]";
const MARKUP = /\\(.)|`(.+?)`|\*\*((?:\\.|[^\\])+?)\*\*|\*((?:\\.|[^\\])+?)\*/g;

const keyed = (key) => document.querySelector(`.st-key-${key.replace(/[^\w-]/g, "-")}`);

// Markdown's escapes, code, bold and italics. All else stays text.
function marked(tag, text) {
  const element = document.createElement(tag);
  let done = 0;
  for (const { 0: all, 1: escaped, 2: code, 3: bold, 4: italic, index } of text.matchAll(MARKUP)) {
    const plain = code && Object.assign(document.createElement("code"), { textContent: code });
    element.append(text.slice(done, index), escaped ?? plain ?? marked(bold ? "strong" : "em", bold ?? italic));
    done = index + all.length;
  }
  element.append(text.slice(done));
  return element;
}

// One of Streamlit's sliders, with the frames that hold for the present values of all other controls.
class Track {
  constructor(key, { widget, others }) {
    Object.assign(this, { key, widget, others, frames: new Map() });
  }

  get input() {
    return keyed(this.widget)?.querySelector("input");
  }

  indexOf(value) {
    return Math.round((value - this.input.min) / this.input.step);
  }

  get index() {
    return this.indexOf(this.input.value);
  }

  isNear({ clientX: x, clientY: y }) {
    const box = keyed(this.widget)?.getBoundingClientRect();
    return box && Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) < NEAR_PIXELS;
  }

  nearest() {
    const here = this.index;
    const known = [...this.frames.keys()].filter((index) => this.frames.get(index));
    return this.frames.get(known.sort((a, b) => Math.abs(a - here) - Math.abs(b - here))[0]);
  }

  // Densely around the thumb and sparsely far from it, so that a fast hand finds frames everywhere.
  missing(everywhere) {
    const [here, last] = [this.index, this.indexOf(this.input.max)];
    const stride = Math.ceil(last / FRAMES_AHEAD);
    const wanted = new Set(Array.from({ length: 2 * NEIGHBORS + 1 }, (_, i) => here - NEIGHBORS + i));
    for (let index = 0; everywhere && index < last + stride; index += stride) wanted.add(Math.min(index, last));
    const delay = (index) => Math.abs(index - here) / Math.min((index / stride) & -(index / stride) || 1, 8);
    return [...wanted]
      .filter((index) => index >= 0 && index <= last && !this.frames.has(index))
      .sort((a, b) => delay(a) - delay(b));
  }
}

class Follower {
  constructor() {
    Object.assign(this, { tracks: [], touched: new Set(), listening: new AbortController() });
    // Streamlit sets this attribute when a slider appears, and whenever it moves.
    this.observer = new MutationObserver(() => this.look());
    this.observer.observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
    const options = { capture: true, passive: true, signal: this.listening.signal };
    for (const type of ["pointermove", "pointerdown"]) addEventListener(type, (event) => this.point(event), options);
    addEventListener("focusin", () => this.look(), options);
  }

  receive({ sliders, answer }, request) {
    this.request = request;
    this.tracks = Object.entries(sliders).map(([key, slider]) => {
      const known = this.tracks.find((old) => old.widget === slider.widget && old.others === slider.others);
      return Object.assign(known ?? new Track(key, slider), { drawnAt: slider.index });
    });
    if (answer) {
      const { frames } = this.tracks.find((track) => track.key === answer.key);
      for (const [index, frame] of Object.entries(answer.frames)) frames.set(Number(index), frame);
    }
    clearTimeout(this.asking);
    this.asking = undefined;
    this.look();
  }

  point(event) {
    // A held slider keeps the pointer, wherever that strays.
    if (event.buttons && event.type === "pointermove") return;
    const near = this.tracks.filter((track) => track.isNear(event));
    this.near = (near.find((track) => keyed(track.widget).contains(event.target)) ?? near[0])?.key;
    this.ask();
  }

  look() {
    const tracks = this.tracks.filter((track) => track.input);
    const moved = tracks.filter((track) => track.index !== track.drawnAt);
    this.held = tracks.find((track) => track.input === document.activeElement);
    if (moved.includes(this.held) || (this.held && this.shown && !moved.length)) this.show(this.held.nearest());
    clearTimeout(this.lettingGo);
    if (!moved.length && this.shown) this.lettingGo = setTimeout(() => this.letGo(), CATCH_UP_MS);
    this.ask();
  }

  // One request at a time, so that the next one knows where the hand has gone.
  ask() {
    if (this.asking) return;
    for (const track of [this.held, this.tracks.find(({ key }) => key === this.near)]) {
      const indices = track?.input ? track.missing(track.key === this.near).slice(0, FRAMES_ASKED) : [];
      if (!indices.length) continue;
      this.asking = setTimeout(() => (this.asking = undefined), PATIENCE_MS);
      return this.request({ key: track.key, indices });
    }
  }

  show(frame) {
    if (!frame || frame === this.shown) return;
    this.shown = frame;
    for (const [name, json] of Object.entries(frame.charts)) {
      const chart = keyed(`chart-${name}`)?.querySelector(".chart");
      if (chart?.cover) this.touched.add(chart), chart.cover(json);
    }
    for (const [name, texts] of Object.entries(frame.texts)) {
      const holders = keyed(name)?.querySelectorAll(TEXTS) ?? [];
      texts.slice(0, holders.length).forEach((text, i) => this.cover(holders[i], text));
    }
  }

  // React owns the text that is there, so a style hides it behind ours.
  cover(holder, text) {
    const old = holder.querySelector(":scope > .moving");
    if (old?.source === text) return;
    const paragraph = Object.assign(marked("p", text), { className: "moving", source: text });
    old ? old.replaceWith(paragraph) : holder.append(paragraph);
    this.touched.add(holder);
    // A sentence that has once needed another line keeps it, so that what is below stays put.
    if (!holder.closest("table")) requestAnimationFrame(() => (holder.style.minHeight = `${holder.offsetHeight}px`));
  }

  letGo() {
    for (const element of this.touched) element.cover ? element.cover() : element.querySelector(".moving")?.remove();
    this.touched.clear();
    this.shown = undefined;
  }

  close() {
    this.observer.disconnect();
    this.listening.abort();
    this.letGo();
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const follower = (parentElement.follower ??= new Follower());
  follower.receive(data, (request) => setTriggerValue("request", request));
  return () => {
    follower.close();
    delete parentElement.follower;
  };
}
