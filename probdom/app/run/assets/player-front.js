// The chart of the fronts. Plotly draws it at rest, and a painter draws it while it moves.
//
// A `state` says what is shown: { frame, of, hidden, brush, selected, neighbor, samples }.

// Plotly takes over from the painter once nothing has moved for this long.
const REST_MS = 150;
// A stroke brushes a parallel axis if it starts within this share of the distance between two axes.
const BRUSH_REACH = 0.35;
const LEAST_STROKE_PIXELS = 5;
// With axes this many times as long as the true front, the true front is a mere dot.
const DOT_FACTOR = 30;
// A scene's axes cannot glide. They are redrawn when the frame's axes have shrunk to this share of them.
const SCENE_ZOOM_STEP = 0.7;
// More lines of samples than this would hide everything else on parallel axes.
const MOST_SAMPLE_LINES = 30;
const LUCKY_LABEL = { mode: "markers+text", textposition: "bottom right", text: [" kept by luck"] };
const RECEDING = { opacity: 0.35, hoverinfo: "skip" };

class FrontChart {
  constructor(element, script, afterDrawing) {
    this.element = element;
    this.plot = new Plot(element, script, afterDrawing);
    this.plot.painter = new ZoomPainter(element);
    this.scenePainter = new ScenePainter(element);
  }

  open(template, frames) {
    const { axes } = frames.view;
    Object.assign(this, { template, frames, view: frames.view, parallel: !axes, spatial: axes === "xyz", drawnKey: null });
    this.mostSamples = frames.contenders.flatMap(({ columns }) => columns.count ?? []).reduce((a, b) => Math.max(a, b), 1);
  }

  // Only a change of frame or of brush can be painted. Any other change needs Plotly, for the legend.
  show(state, playing) {
    const key = JSON.stringify([state.of, state.hidden, state.selected, state.neighbor, state.samples.length]);
    const moved = JSON.stringify([state.frame, state.brush]);
    const [restyled, changed] = [key !== this.drawnKey, moved !== this.moved];
    Object.assign(this, { state, drawnKey: key, moved });
    if (restyled) this.draw();
    else if (changed) this.paint();
    if (playing || changed) clearTimeout(this.restTimer);
    if (!playing && this.painting) this.restTimer = setTimeout(() => this.painting && this.draw(), REST_MS);
  }

  async draw() {
    // A redraw in the middle of a turn would throw the camera back.
    if (this.turning) return void (this.restTimer = setTimeout(() => this.draw(), REST_MS));
    Object.assign(this, { painting: false, sceneIsEmpty: false, drawnBox: this.box(this.state) });
    const figure = (this.plot.figure = this.figure(this.state, this.drawnBox));
    await this.plot.refresh();
    if (this.painting || this.plot.figure !== figure) return;
    this.plot.paint(null);
    this.scenePainter.clear();
  }

  paint() {
    this.painting = true;
    if (!this.element._fullLayout) return;
    if (this.spatial) return this.paintScene();
    const box = this.box(this.state);
    const figure = this.figure(this.state, box);
    // While the box stays the same, so does any zoom of the visitor's.
    const zoomed = String(box) === String(this.drawnBox) ? [] : [...(this.view.axes || "y")];
    this.plot.painter.takeOver(Object.fromEntries(zoomed.map((letter) => [letter, figure.layout[`${letter}axis`]])));
    this.plot.paint(figure);
  }

  // Plotly keeps the axes and the reference, and the solutions are painted above them.
  paintScene() {
    if (!this.scenePainter.isReady) return this.draw();
    const box = this.box(this.state);
    const ratios = box.map(([low, high], i) => (high - low) / (this.drawnBox[i][1] - this.drawnBox[i][0]));
    const fits = ratios.every((ratio) => ratio > SCENE_ZOOM_STEP && ratio <= 1);
    if (!(this.sceneIsEmpty && fits) && !this.turning) {
      Object.assign(this, { sceneIsEmpty: true, drawnBox: box });
      const empty = this.coordinates([]);
      const { data, layout } = this.figure(this.state, box);
      this.plot.figure = { layout, data: data.map((trace) => (trace.moves ? { ...trace, ...empty } : trace)) };
      this.plot.refresh();
    }
    const traces = this.figure(this.state, this.drawnBox).data.filter(({ moves, visible }) => moves && visible !== "legendonly");
    this.scenePainter.paint(this.plot.themed(traces, this.plot.drawnFont));
  }

  // The range of each axis.
  box({ frame, of }) {
    return this.frames.boxes[this.parallel ? of : 0][frame];
  }

  // Parallel axes show one contender in full, and only the faint lines of the others.
  isShown(place, { of, hidden }) {
    return this.parallel ? place === of : !hidden.includes(this.frames.contenders[place].key);
  }

  // The template, with the traces filled in by their names.
  figure(state, box) {
    const changes = new Map(Object.entries(this.marks(state, box)));
    this.frames.contenders.forEach((contender, place) => {
      const solutions = solutionsAt(contender, state.frame).filter(({ point }) => inBrush(point, state.brush));
      const visible = this.isShown(place, state) || "legendonly";
      const { traces, columns } = contender;
      const recedes = this.parallel && place !== state.of;
      changes.set(traces.solutions, { ...this.markers(solutions, place, box), ...(recedes ? RECEDING : { visible }) });
      if (columns.low) changes.set(traces.spread, { ...this.bars(solutions, box), visible });
      if (columns.truth) changes.set(traces.truth, { ...this.coordinates(solutions.map((s) => s.truth)), visible });
    });
    const filled = (trace) => ({ ...trace, ...changes.get(trace.name), moves: true });
    const data = this.template.data.map((trace) => (changes.has(trace.name) ? filled(trace) : trace));
    const layout = structuredClone(this.template.layout);
    [...(this.view.axes || "y")].forEach((letter, i) => ((layout.scene ?? layout)[`${letter}axis`].range = box[i]));
    // On a phone the chart is about square, or a scene would be cut off at its sides.
    layout.height = Math.min(layout.height, innerWidth);
    if (!this.spatial) layout.uirevision = String(box);
    layout.shapes = Object.entries(state.brush).map(([axis, ends]) => this.brushShape(Number(axis), ends));
    return { data, layout };
  }

  // A value on a parallel axis, where the reference spans 0 to 1.
  scaled(value, axis) {
    return value == null ? null : (value - this.view.low[axis]) / this.view.extent[axis];
  }

  // On parallel axes, each point becomes a line with a gap after it.
  coordinates(points) {
    const byAxis = (values) => Object.fromEntries([...(this.view.axes || "xy")].map((letter, i) => [letter, values(i)]));
    // A trace with no point at all would drop out of the legend.
    if (!points.length) return byAxis(() => [null]);
    if (!this.parallel) return byAxis((i) => points.map((point) => point[i]));
    return {
      x: points.flatMap((point) => [...point.keys(), null]),
      y: points.flatMap((point) => [...point.map((value, i) => this.scaled(value, i)), null]),
    };
  }

  isBeyond(point, box) {
    return point.some((value, i) => {
      const [[low, high], at] = this.parallel ? [box[0], this.scaled(value, i)] : [box[i], value];
      return at != null && (at < low || at > high);
    });
  }

  // A point beyond the axes is drawn just inside their edge.
  pulledIn(point, box) {
    if (this.parallel || point.includes(null)) return point;
    return point.map((value, i) => {
      const [low, high] = box[i];
      const inset = (high - low) * 0.025;
      return value < low ? low + inset : value > high ? high - inset : value;
    });
  }

  // The symbol of a point beyond the axes says where the point really lies.
  symbol(point, box, usual) {
    if (this.parallel || !this.isBeyond(point, box)) return usual;
    if (this.spatial) return "cross";
    const [[, right], [bottom, top]] = box;
    return `triangle-${point[1] > top ? "up" : point[1] < bottom ? "down" : point[0] > right ? "right" : "left"}`;
  }

  markers(solutions, place, box) {
    const { traces, columns } = this.frames.contenders[place];
    const { marker, name } = this.template.data.find((trace) => trace.name === traces.solutions);
    // The legend shows the look of the first point, so an ordinary point must come first.
    const unusual = (s) => Number(s.unsafe ?? 0) + Number(this.isBeyond(s.point, box));
    const sorted = solutions.toSorted((a, b) => unusual(a) - unusual(b));
    const each = (value) => sorted.flatMap((s) => Array(this.parallel ? s.point.length + 1 : 1).fill(value(s)));
    // In a scene, Plotly halves the sizes of a list.
    const sizeOf = (s) => marker.size * (0.8 + 1.2 * Math.sqrt(s.count / this.mostSamples)) * (this.spatial ? 2 : 1);
    const hover = (s) => [
      `Solution ${s.index + 1} of ${name}`,
      ...coordinateTexts(s, this.view),
      ...(s.count ? [`Samples: ${s.count}`] : []),
    ];
    const looks = sorted.length && {
      symbol: each((s) => this.symbol(s.point, box, marker.symbol)),
      color: each((s) => (s.unsafe ? `${marker.color}66` : marker.color)),
      size: columns.count ? each(sizeOf) : marker.size,
    };
    return {
      ...this.coordinates(sorted.map((s) => this.pulledIn(s.point, box))),
      marker: { ...marker, ...looks, opacity: 1 },
      customdata: each((s) => `${place},${s.index}`),
      hovertext: each((s) => hover(s).join("<br>")),
      hoverinfo: "text",
    };
  }

  // One bar for each solution and objective, from the least sample to the greatest.
  bars(solutions, box) {
    if (this.parallel) {
      return {
        x: solutions.flatMap(({ point }) => point.flatMap((_, i) => [i, i, null])),
        y: solutions.flatMap(({ low, high }) => low.flatMap((_, i) => [this.scaled(low[i], i), this.scaled(high[i], i), null])),
      };
    }
    const cut = (value, i) => (value == null ? null : Math.min(Math.max(value, box[i][0]), box[i][1]));
    const inside = solutions.filter(({ point }) => !this.isBeyond(point, box));
    const gap = box.map(() => null);
    const ends = ({ point, low, high }, i) => [point.with(i, cut(low[i], i)), point.with(i, cut(high[i], i)), gap];
    return this.coordinates(inside.flatMap((solution) => solution.point.flatMap((_, i) => ends(solution, i))));
  }

  // The traces that mark solutions, by the names that they have in replay.py.
  marks(state, box) {
    const { contenders } = this.frames;
    const own = this.isShown(state.of, state) ? solutionsAt(contenders[state.of], state.frame) : [];
    const at = (solutions) => this.coordinates(solutions.filter(Boolean).map(({ point }) => this.pulledIn(point, box)));
    const lucky = contenders.flatMap((contender, place) => {
      const atItsEnd = contender.shown[state.frame] === contender.fronts.length - 1;
      if (!atItsEnd || !contender.lucky || !this.isShown(place, state)) return [];
      return solutionsAt(contender, state.frame).filter(({ index }) => contender.lucky.includes(index));
    });
    // One label is enough, at the highest solution, where the chart is emptiest.
    lucky.sort((a, b) => b.point[1] - a.point[1]);
    const samples = this.view.objectives ? state.samples.slice(0, this.parallel ? MOST_SAMPLE_LINES : undefined) : [];
    return {
      "Kept by luck": { ...at(lucky), ...(lucky.length && LUCKY_LABEL) },
      "Outside the brush": at(own.filter(({ point }) => !inBrush(point, state.brush))),
      "Its samples": this.coordinates(samples),
      "Its neighbor": at([own[state.neighbor]]),
      Selected: at([own[state.selected]]),
    };
  }

  brushShape(axis, ends) {
    // An open end is infinite, which Plotly cannot draw.
    const [y0, y1] = ends.map((end) => Math.max(-1e3, Math.min(1e3, this.scaled(end, axis))));
    return { type: "rect", x0: axis - 0.06, x1: axis + 0.06, y0, y1, line: { color: INK, width: 1.5 }, fillcolor: "#8a8f9833" };
  }

  // Sentences on what the picture cannot show.
  notes(state) {
    const box = this.box(state);
    const shown = this.frames.contenders.filter((_, place) => this.isShown(place, state));
    const solutions = shown.flatMap((contender) => solutionsAt(contender, state.frame));
    const tell = (test, fact) => {
      const count = solutions.filter(test).length;
      return count ? `${count} ${count > 1 ? "solutions are" : "solution is"} ${fact}.` : [];
    };
    return [
      tell(({ point }) => this.isBeyond(point, box), `beyond the axes${this.parallel ? "" : ", drawn at the edge"}`),
      tell(({ point }) => point.includes(null), "infinite, and not drawn"),
      solutions.some(({ unsafe }) => unsafe) ? "Faint solutions are not shown to be safe." : [],
      solutions.some(({ count }) => count) ? "Larger points have more samples." : [],
    ].flat();
  }

  referenceIsADot(state) {
    const atTheEnd = state.frame === this.frames.times.length - 1;
    return atTheEnd && !this.parallel && this.box(state).every(([low, high], i) => high - low > DOT_FACTOR * this.view.extent[i]);
  }

  // The brush that two places of the pointer make along a parallel axis, or null if they make none.
  stroke(from, to) {
    const full = this.element._fullLayout;
    if (!this.parallel || !full || Math.abs(to.clientY - from.clientY) < LEAST_STROKE_PIXELS) return null;
    const { left, top } = this.element.getBoundingClientRect();
    const across = full.xaxis.p2l(from.clientX - left - full._size.l);
    const axis = Math.abs(Math.round(across));
    if (Math.abs(across - axis) > BRUSH_REACH || axis >= this.view.names.length) return null;
    const heights = [from, to].map((event) => full.yaxis.p2l(event.clientY - top - full._size.t));
    const values = heights.map((height) => Number((this.view.low[axis] + height * this.view.extent[axis]).toPrecision(4)));
    return { [axis]: values.sort((a, b) => a - b) };
  }

  close() {
    clearTimeout(this.restTimer);
    this.plot.close();
    this.scenePainter.clear();
  }
}
