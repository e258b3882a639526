// Plays the frames made by probdom/figures/replay.py. It follows plot.js.

const FRAMES_PER_SECOND = 27;
const SHORTEST_PLAY_SECONDS = 3;

class Player {
  constructor(root, script) {
    this.root = root;
    for (const part of ["play", "slider", "generation", "front", "curves", "cursor", "note"]) {
      this[part] = root.querySelector(`.player-${part}`);
    }
    this.frontPlot = new Plot(this.front, script, () => {
      this.ranges = null;
      this.show(this.index);
      this.play.disabled = this.slider.disabled = this.frames.length < 2;
    });
    this.curvesPlot = new Plot(this.curves, script, () => this.placeCursor());
    this.play.onclick = () => (this.clock ? this.pause() : this.start());
    this.slider.oninput = () => {
      this.pause();
      this.show(Number(this.slider.value));
    };
    // A redraw in the middle of a drag would throw the camera back.
    this.front.addEventListener("pointerdown", () => (this.dragging = true), true);
    this.release = () => {
      if (!this.dragging) return;
      setTimeout(() => {
        this.dragging = false;
        this.show(this.index);
      }, 50);
    };
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, this.release, true);
  }

  load(data) {
    if (data.replay !== this.json) {
      const { front, curves, frames } = JSON.parse(data.replay);
      if (data.race !== this.race || frames.length !== this.frames.length) {
        this.pause();
        this.index = frames.length - 1;
      }
      Object.assign(this, { json: data.replay, race: data.race, frames });
      this.slider.max = frames.length - 1;
      this.front.setAttribute("aria-label", data.alt);
      this.frontPlot.figure = front;
      this.curvesPlot.figure = curves;
    }
    this.frontPlot.refresh();
    this.curvesPlot.refresh();
  }

  show(index) {
    this.index = index;
    this.frontPlot.schedule("frame", (plotly) => this.draw(plotly));
  }

  async draw(plotly) {
    const frame = this.frames[this.index];
    this.slider.value = this.index;
    this.slider.setAttribute("aria-valuetext", frame.generation);
    this.generation.textContent = `Generation ${frame.generation}`;
    this.note.textContent = frame.note;
    this.placeCursor();
    // New frames may have arrived before their figure is drawn; it will ask again.
    if (this.dragging || this.frontPlot.drawn?.[0] !== this.frontPlot.figure) return;

    const ranges = JSON.stringify(frame.layout);
    // Left alone, axes keep the visitor's own zoom.
    const layout = ranges === this.ranges ? {} : structuredClone(frame.layout);
    this.ranges = ranges;
    if (this.front.layout.scene) this.front.layout.scene.camera = this.frontPlot.camera();
    const traces = frame.data.x.map((_, i) => i + 1);
    await plotly.update(this.front, frame.data, layout, traces);
  }

  placeCursor() {
    const full = this.curves._fullLayout;
    this.cursor.hidden = !full;
    if (!full) return;
    const { l, t, h } = full._size;
    const left = l + full.xaxis.l2p(this.frames[this.index].generation);
    Object.assign(this.cursor.style, { left: `${left}px`, top: `${t}px`, height: `${h}px` });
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
    for (const end of ["pointerup", "pointercancel"]) window.removeEventListener(end, this.release, true);
    this.frontPlot.close();
    this.curvesPlot.close();
    delete this.root.player;
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".player");
  const player = (root.player ??= new Player(root, data.script));
  player.load(data);
  return () => player.close();
}
