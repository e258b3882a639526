// The chart of the fronts, for one moment of the data made by probdom/figures/replay.py.

const BRUSH_REACH = 0.35;
const LEAST_DRAG_PIXELS = 5;
const DWARFING_FACTOR = 30;

function digits(value, count = 4) {
  const number = Number(value ?? NaN);
  if (!Number.isFinite(number)) return Number.isNaN(number) ? "–" : number > 0 ? "∞" : "−∞";
  return String(Number(number.toPrecision(Math.abs(number) >= 10 ** count ? 6 : count))).replace("-", "−");
}

// The solutions of one lane in one frame.
function solutionsAt(lane, frame) {
  const place = lane.shown[frame];
  if (place < 0) return [];
  const start = lane.starts[place];
  return lane.points.slice(start, lane.starts[place + 1]).map((point, index) => {
    const [low, high, truth, count, feasible] = ["low", "high", "truth", "counts", "feasible"].map(
      (part) => lane[part]?.[start + index],
    );
    return { index, point, low, high, truth, count, doubtful: feasible === 0 };
  });
}

function inBrush(values, brush) {
  return Object.entries(brush).every(([i, [low, high]]) => values[i] >= low && values[i] <= high);
}

class FrontChart {
  constructor(element, plot, replay) {
    Object.assign(this, { element, plot, replay, view: replay.view, traces: replay.front.data.slice(replay.view.first) });
    this.parallel = !this.view.axes;
    this.most = Math.max(...replay.lanes.map((lane) => lane.counts?.reduce((a, b) => Math.max(a, b), 1) ?? 1));
  }

  scaled(value, axis) {
    return value == null ? null : (value - this.view.low[axis]) / this.view.extent[axis];
  }

  // One value for each point, as a trace needs it: on parallel axes every point is a line with a gap after it.
  spread(values) {
    return this.parallel ? values.flatMap((value) => [...this.view.names.map(() => value), value]) : values;
  }

  coordinates(points) {
    if (!this.parallel) return Object.fromEntries([...this.view.axes].map((name, i) => [name, points.map((p) => p[i])]));
    return {
      x: points.flatMap((point) => [...point.keys(), null]),
      y: points.flatMap((point) => [...point.map((value, i) => this.scaled(value, i)), null]),
    };
  }

  // A point beyond the axes is drawn at their edge.
  pulledIn(point, box) {
    if (this.parallel || point.includes(null)) return point;
    return point.map((value, i) => {
      const [low, high] = box[i];
      const inset = (high - low) * 0.025;
      return value < low ? low + inset : value > high ? high - inset : value;
    });
  }

  isBeyond(point, box) {
    return point.some((value, i) => {
      const [[low, high], at] = this.parallel ? [box[0], this.scaled(value, i)] : [box[i], value];
      return at != null && (at < low || at > high);
    });
  }

  symbol(point, box, usual) {
    if (this.parallel || !this.isBeyond(point, box)) return usual;
    if (this.view.axes === "xyz") return "cross";
    const [[left, right], [bottom, top]] = box;
    return `triangle-${point[1] > top ? "up" : point[1] < bottom ? "down" : point[0] > right ? "right" : "left"}`;
  }

  bars(solutions) {
    const reaches = (end) => solutions.map((s) => s.point.map((v, i) => (s[end][i] == null ? 0 : Math.abs(s[end][i] - v))));
    const bars = {};
    for (const [end, key] of [["high", "array"], ["low", "arrayminus"]]) {
      const lengths = this.parallel
        ? { y: reaches(end).flatMap((reach) => [...reach.map((v, i) => v / this.view.extent[i]), 0]) }
        : this.coordinates(reaches(end));
      for (const [name, values] of Object.entries(lengths)) bars[`error_${name}.${key}`] = values;
    }
    return bars;
  }

  laneUpdate(solutions, place, box) {
    const { marker, name } = this.traces[place];
    // The legend shows the first point's look.
    const odd = (s) => s.doubtful + this.isBeyond(s.point, box);
    solutions.sort((a, b) => odd(a) - odd(b));
    const sized = (s) => (s.count ? marker.size * (0.6 + 1.5 * Math.sqrt(s.count / this.most)) : marker.size);
    const told = (s) => [
      `Solution ${s.index + 1} of ${name}`,
      ...s.point.map((value, i) => `${this.view.names[i]} = ${digits(value)}`),
      ...(s.count ? [`samples: ${s.count}`] : []),
    ];
    return {
      ...this.coordinates(solutions.map((s) => this.pulledIn(s.point, box))),
      ...(this.replay.lanes[place].low && this.bars(solutions)),
      customdata: this.spread(solutions.map((s) => `${place},${s.index}`)),
      hovertext: this.spread(solutions.map((s) => told(s).join("<br>"))),
      "marker.symbol": this.spread(solutions.map((s) => this.symbol(s.point, box, marker.symbol))),
      // In space, Plotly halves the sizes of an array.
      "marker.size": this.spread(solutions.map((s) => sized(s) * (this.view.axes === "xyz" ? 2 : 1))),
      "marker.color": this.spread(solutions.map((s) => (s.doubtful ? `${marker.color}66` : marker.color))),
    };
  }

  // Draws the scene, and gives a note on what the picture does not say itself.
  async draw(plotly, { frame, of, hidden, brush, selected, neighbor, samples }) {
    const { lanes, boxes } = this.replay;
    const box = boxes[this.parallel ? of : 0][frame];
    const shown = lanes.map((lane, i) => (this.parallel ? i === of : !hidden.includes(lane.key)));
    const all = lanes.map((lane, i) => (shown[i] ? solutionsAt(lane, frame) : []));
    // A hidden lane keeps its points, or it would drop out of the legend.
    const brushed = lanes.map((lane) => solutionsAt(lane, frame).filter((s) => inBrush(s.point, brush)));
    const visible = (i) => ({ visible: shown[i] || "legendonly" });
    const updates = brushed.map((solutions, i) => ({ ...this.laneUpdate(solutions, i, box), ...visible(i) }));
    if (lanes[0].truth) {
      updates.push(...brushed.map((front, i) => ({ ...this.coordinates(front.map((s) => s.truth)), ...visible(i) })));
    }
    const marked = (index) => this.coordinates(all[of][index] ? [this.pulledIn(all[of][index].point, box)] : []);
    const outside = all[of].filter((s) => !inBrush(s.point, brush));
    const ink = getComputedStyle(this.element).color;
    const atTheEnd = (lane) => lane.shown[frame] === lane.steps.length - 1;
    const strays = all.flatMap((front, i) => front.filter((s) => atTheEnd(lanes[i]) && lanes[i].strays?.includes(s.index)));
    const label = { mode: "markers+text", textposition: "middle right", text: [strays.length > 1 ? " strays" : " a stray"] };
    this.dwarfed = frame === this.replay.at.length - 1 && !this.parallel
      && box.every(([low, high], i) => high - low > DWARFING_FACTOR * this.view.extent[i]);
    updates.push(
      { ...this.coordinates(strays.map((s) => this.pulledIn(s.point, box))), ...label },
      { ...this.coordinates(outside.map((s) => s.point)), "line.color": `${lanes[of].color}66` },
      this.coordinates(this.view.objectives ? samples.slice(0, this.parallel ? 30 : undefined) : []),
      marked(neighbor),
      { ...marked(selected), "marker.color": ink, "line.color": ink },
    );

    const keys = new Set(updates.flatMap(Object.keys));
    const data = Object.fromEntries([...keys].map((key) => [key, updates.map((update) => update[key])]));
    const wanted = { ...Object.fromEntries(this.view.ranges.map((key, i) => [key, box[i]])), ...this.shapes(brush, ink) };
    // Left alone, axes keep the visitor's own zoom.
    const layout = JSON.stringify(wanted) === this.layout ? {} : structuredClone(wanted);
    this.layout = JSON.stringify(wanted);
    if (this.element.layout.scene) this.element.layout.scene.camera = this.plot.camera();
    await plotly.update(this.element, data, layout, updates.map((_, i) => i + this.view.first));
    return this.note(all, box);
  }

  note(all, box) {
    const notes = all.flatMap((solutions, i) => {
      const count = (test) => solutions.filter(test).length;
      const facts = [
        [count((s) => this.isBeyond(s.point, box)), `beyond the axes${this.parallel ? "" : ", drawn at the edge"}`],
        [count((s) => s.point.includes(null)), "infinite, not drawn"],
        [count((s) => s.doubtful), "faint, as not shown to be safe"],
      ].flatMap(([number, fact]) => (number ? `${number} of ${solutions.length} ${fact}` : []));
      return facts.length ? `${this.replay.lanes[i].title}: ${facts.join("; ")}.` : [];
    });
    const sized = this.replay.lanes.filter((lane, i) => lane.counts && all[i].length).map((lane) => lane.title);
    return [...notes, sized.length ? `${sized.join(" and ")}: the larger a point, the more samples it got.` : ""].join(" ");
  }

  shapes(brush, color) {
    if (!this.parallel) return {};
    const shapes = Object.entries(brush).map(([axis, ends]) => {
      const [y0, y1] = ends.map((end) => Math.max(-1e6, Math.min(1e6, this.scaled(end, axis))));
      return { type: "rect", x0: axis - 0.06, x1: +axis + 0.06, y0, y1, line: { color, width: 1.5 }, fillcolor: "#8a8f9833" };
    });
    return { shapes };
  }

  // The parallel axis and the values between two places of the pointer, if they make a stroke along one.
  stroke(from, to) {
    const full = this.element._fullLayout;
    if (!this.parallel || !full || Math.abs(to.clientY - from.clientY) < LEAST_DRAG_PIXELS) return null;
    const { left, top } = this.element.getBoundingClientRect();
    const across = full.xaxis.p2l(from.clientX - left - full._size.l);
    const axis = Math.abs(Math.round(across));
    if (Math.abs(across - axis) > BRUSH_REACH || axis >= this.view.names.length) return null;
    const heights = [from, to].map((event) => full.yaxis.p2l(event.clientY - top - full._size.t));
    const values = heights.map((height) => Number((this.view.low[axis] + height * this.view.extent[axis]).toPrecision(4)));
    return { [axis]: values.sort((a, b) => a - b) };
  }
}
