// Shows the frames of probdom/ui/live.py while a slider moves, until the page itself has caught up.

const FRAMES_ASKED = 60;
const NEIGHBORS = 2;
const CATCH_UP_MS = 300;
const CALM_MS = 300;
const PATIENCE_MS = 3000;
const TEXTS = "[data-testid=stMarkdownContainer], [data-testid=stCaptionContainer]";
const MARKUP = /\\(.)|`(.+?)`|\*\*((?:\\.|[^\\])+?)\*\*|\*((?:\\.|[^\\])+?)\*/g;

const isRunning = () => Boolean(document.querySelector("[data-test-script-state=running]"));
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
  constructor(key, widget, others) {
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

  nearest() {
    const here = this.index;
    const known = [...this.frames.keys()].filter((index) => this.frames.get(index));
    return this.frames.get(known.sort((a, b) => Math.abs(a - here) - Math.abs(b - here))[0]);
  }

  // Densely around the thumb and sparsely far from it, so that a fast hand finds frames everywhere.
  missing(most) {
    const [here, last] = [this.index, this.indexOf(this.input.max)];
    const stride = Math.ceil(last / most);
    const wanted = new Set(Array.from({ length: 2 * NEIGHBORS + 1 }, (_, i) => here - NEIGHBORS + i));
    for (let index = 0; index < last + stride; index += stride) wanted.add(Math.min(index, last));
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
    for (const type of ["pointerover", "pointerdown"]) addEventListener(type, (event) => this.point(event), options);
    addEventListener("keyup", (event) => event.key === "Tab" && this.point(event), options);
    for (const type of ["pointerup", "keydown"]) addEventListener(type, () => this.standAside(), options);
  }

  receive({ sliders, answer, most }, request) {
    Object.assign(this, { request, most });
    this.tracks = sliders.map(([key, widget, drawnAt, others]) => {
      const known = this.tracks.find((old) => old.widget === widget && old.others === others);
      return Object.assign(known ?? new Track(key, widget, others), { drawnAt });
    });
    if (answer) {
      const [key, frames] = answer;
      const track = this.tracks.find((track) => track.key === key);
      for (const [index, frame] of Object.entries(frames)) track.frames.set(Number(index), frame);
    }
    clearTimeout(this.asking);
    this.asking = undefined;
    // The run that brings an answer has not quite ended, but it changes no address.
    if (answer) this.ask(false);
    this.look();
  }

  point({ type, buttons, target }) {
    // A held slider keeps the pointer, wherever that strays.
    if (buttons && type === "pointerover") return;
    this.pointedAt = this.tracks.find((track) => keyed(track.widget)?.contains(target))?.key;
    this.ask();
  }

  // A request carries the tab's address, so it must not overtake a redraw that is about to change that.
  standAside() {
    clearTimeout(this.aside);
    this.aside = setTimeout(() => {
      this.aside = undefined;
      isRunning() ? this.standAside() : this.ask();
    }, CALM_MS);
  }

  look() {
    const tracks = this.tracks.filter((track) => track.input);
    const moved = tracks.filter((track) => track.index !== track.drawnAt);
    const held = tracks.find((track) => track.input === document.activeElement);
    if (held && (moved.length ? moved.includes(held) : this.shown)) this.show(held.nearest());
    clearTimeout(this.lettingGo);
    if (!moved.length && this.shown) this.lettingGo = setTimeout(() => this.letGo(), CATCH_UP_MS);
    this.ask();
  }

  // One request at a time, so that the next one knows where the hand has gone.
  ask(running = isRunning()) {
    const track = this.tracks.find(({ key }) => key === this.pointedAt);
    const indices = track?.input && !this.asking && !this.aside ? track.missing(this.most).slice(0, FRAMES_ASKED) : [];
    if (!indices.length) return;
    if (running) return this.standAside();
    this.asking = setTimeout(() => (this.asking = undefined), PATIENCE_MS);
    this.request({ key: track.key, indices, first: !track.frames.size });
  }

  show(frame) {
    if (!frame || frame === this.shown) return;
    this.shown = frame;
    for (const [name, json] of Object.entries(frame.charts)) {
      const chart = keyed(`chart-${name}`)?.querySelector(".chart");
      chart?.cover?.(json);
      if (chart) this.touched.add(chart);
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
    holder.toggleAttribute("data-covered", true);
    this.touched.add(holder);
    // A sentence that has once needed another line keeps it, so that what is below stays put.
    if (!holder.closest("table")) requestAnimationFrame(() => (holder.style.minHeight = `${holder.offsetHeight}px`));
  }

  letGo() {
    for (const element of this.touched) {
      element.cover?.();
      element.querySelector(".moving")?.remove();
      element.removeAttribute("data-covered");
    }
    this.touched.clear();
    this.shown = undefined;
  }

  close() {
    this.observer.disconnect();
    this.listening.abort();
    clearTimeout(this.aside);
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
