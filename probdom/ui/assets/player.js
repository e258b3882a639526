// Plays the frames made by probdom/figures/replay.py.

const FRAMES_PER_SECOND = 27;
const SHORTEST_PLAY_SECONDS = 3;
const GRID_COLOR = "rgba(138,143,152,0.25)";
const CONFIG = { displayModeBar: false };

function loadPlotly(source) {
  window.probdomPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: source });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.probdomPlotly = undefined;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(script);
  });
  return window.probdomPlotly;
}

function themed(layout, font) {
  const clear = "rgba(0,0,0,0)";
  const result = { ...structuredClone(layout), font, paper_bgcolor: clear, plot_bgcolor: clear };
  for (const holder of [result, result.scene ?? {}]) {
    for (const name of Object.keys(holder).filter((key) => /^[xyz]axis/.test(key))) {
      Object.assign(holder[name], { gridcolor: GRID_COLOR, zeroline: false });
    }
  }
  return result;
}

class Player {
  constructor(root) {
    this.root = root;
    for (const part of ["play", "slider", "generation", "front", "curves", "cursor", "note"]) {
      this[part] = root.querySelector(`.player-${part}`);
    }
    this.queue = Promise.resolve();
    this.play.onclick = () => (this.clock ? this.pause() : this.start());
    this.slider.oninput = () => {
      this.pause();
      this.show(Number(this.slider.value));
    };
    // A redraw in the middle of a drag would throw the camera back.
    this.front.addEventListener("pointerdown", () => (this.dragging = true), true);
    this.release = () => {
      if (this.dragging) setTimeout(() => ((this.dragging = false), this.show(this.index)), 50);
    };
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, this.release, true);
    this.observer = new ResizeObserver(() => this.enqueue(() => this.resize()));
    this.observer.observe(root);
  }

  // Plotly's calls are asynchronous, and must not overlap.
  enqueue(task) {
    this.queue = this.queue
      .then(() => this.root.isConnected && task())
      .catch((error) => (this.note.textContent = error.message));
  }

  async load(data) {
    const style = getComputedStyle(this.root);
    const font = { color: style.getPropertyValue("--st-text-color"), family: style.fontFamily, size: 13 };
    if (data !== this.newest || (data.replay === this.json && font.color === this.color)) return;
    this.plotly = await loadPlotly(data.script);
    if (data !== this.newest) return;
    const { front, curves, frames } = JSON.parse(data.replay);
    if (data.race !== this.race || frames.length !== this.frames?.length) {
      this.pause();
      this.index = frames.length - 1;
    }
    Object.assign(this, { json: data.replay, race: data.race, color: font.color, frames, ranges: null });
    this.front.setAttribute("aria-label", data.alt);
    this.slider.max = frames.length - 1;

    const layout = themed(front.layout, font);
    const camera = this.camera();
    if (layout.scene && camera) layout.scene.camera = camera;
    await this.plotly.react(this.front, front.data, layout, CONFIG);
    if (curves) {
      await this.plotly.react(this.curves, curves.data, { ...themed(curves.layout, font), dragmode: false }, CONFIG);
    } else {
      this.plotly.purge(this.curves);
    }
    await this.draw();
    this.play.disabled = this.slider.disabled = frames.length < 2;
  }

  // The layout learns of a turned or zoomed camera late, or never; the scene always knows.
  camera() {
    return this.front._fullLayout?.scene?._scene?.getCamera();
  }

  show(index) {
    this.index = index;
    if (this.waiting) return;
    this.waiting = true;
    this.enqueue(() => {
      this.waiting = false;
      return this.draw();
    });
  }

  async draw() {
    if (!this.frames) return;
    const frame = this.frames[this.index];
    this.slider.value = this.index;
    this.slider.setAttribute("aria-valuetext", frame.generation);
    this.generation.textContent = `Generation ${frame.generation}`;
    this.note.textContent = frame.note;
    this.placeCursor();
    if (this.dragging) return;

    const ranges = JSON.stringify(frame.layout);
    // Left alone, axes keep the visitor's own zoom.
    const layout = ranges === this.ranges ? {} : structuredClone(frame.layout);
    this.ranges = ranges;
    const camera = this.camera();
    if (camera) this.front.layout.scene.camera = camera;
    const traces = frame.data.x.map((_, i) => i + 1);
    await this.plotly.update(this.front, frame.data, layout, traces);
  }

  placeCursor() {
    const full = this.curves._fullLayout;
    this.cursor.hidden = !full;
    if (!full) return;
    const { l, t, h } = full._size;
    const left = l + full.xaxis.l2p(this.frames[this.index].generation);
    Object.assign(this.cursor.style, { left: `${left}px`, top: `${t}px`, height: `${h}px` });
  }

  async resize() {
    for (const chart of [this.front, this.curves]) {
      if (chart._fullLayout && chart.clientWidth && Math.abs(chart._fullLayout.width - chart.clientWidth) > 1) {
        await this.plotly.relayout(chart, { width: chart.clientWidth });
      }
    }
    if (this.frames) this.placeCursor();
  }

  // The clock, not the drawing, sets the pace: a slow machine skips generations.
  start() {
    const last = this.frames.length - 1;
    const first = this.index < last ? this.index : 0;
    const rate = Math.min(FRAMES_PER_SECOND, last / SHORTEST_PLAY_SECONDS);
    const began = performance.now();
    const tick = () => {
      const index = Math.min(last, first + Math.floor(((performance.now() - began) / 1000) * rate));
      if (index !== this.index) this.show(index);
      if (index === last) this.pause();
      else this.clock = requestAnimationFrame(tick);
    };
    this.play.textContent = "Pause";
    tick();
  }

  pause() {
    cancelAnimationFrame(this.clock);
    this.clock = null;
    this.play.textContent = "Play";
  }

  close() {
    this.pause();
    this.observer.disconnect();
    for (const end of ["pointerup", "pointercancel"]) window.removeEventListener(end, this.release, true);
    for (const chart of [this.front, this.curves]) this.plotly?.purge(chart);
    delete this.root.player;
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".player");
  const player = (root.player ??= new Player(root));
  player.newest = data;
  player.enqueue(() => player.load(data));
  return () => player.close();
}
