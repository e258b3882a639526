// The handles and the brush of a chart, for mouse, touch and keyboard. See probdom/app/shared/live/handles.py.

// A longer stroke is thinned out, so that its message stays small.
const MOST_STROKE_POINTS = 200;
// How many steps a key moves a handle to the right and up.
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const SHIFT_STEPS = 10;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Handle {
  constructor(part) {
    this.part = part;
    this.element = create("div", {}, create("i"), create("span"));
    this.element.onpointerdown = (event) => this.grab(event);
    this.element.onpointermove = (event) => this.offset && this.drag(event);
    this.element.onlostpointercapture = () => this.drop();
    this.element.onkeydown = (event) => this.press(event);
    part.element.append(this.element);
  }

  get axes() {
    return this.spec.axes.map((id) => this.part.plot.painter.axis(id));
  }

  // The pixels of a point in the chart's units, kept inside the panel.
  toPixels(point) {
    return this.axes.map((axis, i) => axis._offset + clamp(axis.c2p(point[i], true), 0, axis._length));
  }

  toData(pixels) {
    return this.axes.map((axis, i) => axis.p2c(clamp(pixels[i] - axis._offset, 0, axis._length)));
  }

  update(spec) {
    this.spec = spec;
    const [element, [x, y]] = [this.element, this.axes];
    // Most handles stand still during another one's drag.
    const state = JSON.stringify([spec, ...[x, y].map((axis) => [axis.range, axis._offset, axis._length])]);
    if (state === this.state) return;
    this.state = state;
    element.setAttribute("aria-label", spec.label);
    if (spec.brush) {
      Object.assign(element, { className: "brush", role: "application" });
      element.style.cssText = `left: ${x._offset}px; top: ${y._offset}px; width: ${x._length}px; height: ${y._length}px`;
      return;
    }
    const along = Number(spec.direction === "y");
    const ends = [0, this.axes[along]._length].map((pixel) => this.axes[along].p2c(pixel));
    Object.assign(element, {
      className: `handle along-${spec.direction}${spec.line ? " with-line" : ""}`,
      role: "slider",
      tabIndex: 0,
      ariaOrientation: along ? "vertical" : "horizontal",
      ariaValueMin: Math.min(...ends),
      ariaValueMax: Math.max(...ends),
      ariaValueNow: [spec.x, spec.y][along],
      ariaValueText: spec.spoken || null,
    });
    if (element.lastChild.textContent !== spec.caption) element.lastChild.textContent = spec.caption;
    this.place([spec.x, spec.y]);
  }

  place(point) {
    const [pixels, across] = [this.toPixels(point), Number(this.spec.direction !== "y")];
    const line = `--from: ${this.axes[across]._offset - pixels[across]}px; --length: ${this.axes[across]._length}px`;
    this.element.style.cssText = `transform: translate(${pixels[0]}px, ${pixels[1]}px); --color: ${this.spec.color}; ${line}`;
  }

  pointer({ clientX, clientY }) {
    return [clientX - this.chartBox.left, clientY - this.chartBox.top];
  }

  begin() {
    // A drag of another handle by keyboard may still be waiting for its pause.
    if (this.part.held !== this) this.part.view.release();
    this.part.held = this;
    this.part.view.begin(this.part);
  }

  grab(event) {
    if (event.button || !event.isPrimary) return;
    event.preventDefault();
    this.element.setPointerCapture(event.pointerId);
    this.element.focus({ preventScroll: true, focusVisible: false });
    this.part.view.release();
    this.begin();
    // Measuring the chart at every move would make the browser lay out the page each time.
    this.chartBox = this.part.element.getBoundingClientRect();
    // The knob keeps its place under the pointer, wherever it was grabbed.
    const [at, knob] = [this.pointer(event), this.spec.brush ? null : this.toPixels([this.spec.x, this.spec.y])];
    Object.assign(this, { offset: knob ? knob.map((pixel, i) => pixel - at[i]) : [0, 0], path: [] });
    if (this.spec.brush) this.drag(event);
  }

  drag(event) {
    const point = this.toData(this.pointer(event).map((pixel, i) => pixel + this.offset[i]));
    if (!this.spec.brush) return this.moveTo(point);
    if (this.path.length >= MOST_STROKE_POINTS) this.path = this.path.filter((_, i) => i % 2 === 0);
    this.path = [...this.path, point];
    this.part.view.move({ handle: this.spec.label, path: this.path });
  }

  drop() {
    this.offset = null;
    this.part.view.release();
  }

  moveTo(point) {
    const { direction, label, x, y } = this.spec;
    this.target = [direction === "y" ? x : point[0], direction === "x" ? y : point[1]];
    this.part.view.move({ handle: label, path: [this.target] });
    if (connection.isOpen) return;
    this.place(this.target);
    this.state = null;
  }

  press(event) {
    let steps = KEY_STEPS[event.key];
    if (!steps || this.spec.brush) return;
    event.preventDefault();
    // As on any slider, both Right and Up increase the value.
    if (this.spec.direction !== "xy") steps = [steps[0] + steps[1], steps[0] + steps[1]];
    // Presses can come faster than frames, so a run of them counts from where the last press aimed.
    const view = this.part.view;
    const goesOn = this.part.held === this && this.target && view.isAheadOf(this.part);
    const from = goesOn ? this.target : [this.spec.x, this.spec.y];
    this.begin();
    this.moveTo(
      this.axes.map((axis, i) => {
        const count = steps[i] * (event.shiftKey ? SHIFT_STEPS : 1);
        if (this.spec.step[i]) return from[i] + count * this.spec.step[i];
        return axis.p2c(axis.c2p(from[i], true) + ((i ? -count : count) * axis._length) / 100);
      }),
    );
    view.releaseAfterPause();
  }
}
