// Two kinds of Painter for the replay: one for axes that zoom, and one for a 3-D scene.

// Plotly aims at one tick for this many pixels, and at 5 to 10 ticks. The painted ticks must agree with its.
const PIXELS_A_TICK = { x: 80, y: 40 };

// Paints on other ranges than those that Plotly has drawn, and then paints the grid and the ticks too.
class ZoomPainter extends Painter {
  // `axes` holds the layout of each axis that is taken over from Plotly, by its letter.
  takeOver(axes) {
    this.axes = axes;
    for (const letter of "xy") this.element.classList.toggle(`painted-${letter}`, letter in axes);
  }

  scale(reference, letter) {
    const range = reference !== "paper" && this.axes?.[letter]?.range;
    if (!range) return super.scale(reference, letter);
    const fromShare = super.scale("paper", letter);
    return (value) => (value == null ? NaN : fromShare((value - range[0]) / (range[1] - range[0])));
  }

  paint(traces, { shapes = [], annotations = [] } = {}) {
    const [grid, labels] = [[], []];
    for (const letter in this.axes) {
      const other = letter === "x" ? "y" : "x";
      const across = { [`${other}ref`]: "paper", [`${other}0`]: 0, [`${other}1`]: 1 };
      const line = { color: this.axis(letter).gridcolor, width: 1 };
      const anchor = letter === "x" ? { yanchor: "top", yshift: 1 } : { xanchor: "right", xshift: 1 };
      for (const [value, text] of this.ticks(letter)) {
        grid.push({ type: "line", layer: "below", line, [`${letter}0`]: value, [`${letter}1`]: value, ...across });
        labels.push({ text, showarrow: false, [letter]: value, [other]: 0, [`${other}ref`]: "paper", ...anchor });
      }
    }
    super.paint(traces, { shapes: [...grid, ...shapes], annotations: [...labels, ...annotations] });
  }

  // The value and the text of each tick in view.
  ticks(letter) {
    const { range: [low, high], tickvals, ticktext } = this.axes[letter];
    if (tickvals) return Array.from(tickvals, (value, i) => [value, ticktext[i]]).filter(([at]) => at >= low && at <= high);
    const count = Math.min(Math.max(this.axis(letter)._length / PIXELS_A_TICK[letter], 4), 9) + 1;
    const rough = (high - low) / count;
    const step = [2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
    const first = Math.ceil(low / step);
    const values = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
    return values.map((value) => [value, digits(value, 10)]);
  }

  clear() {
    this.takeOver({});
    super.clear();
  }
}

// Paints scatter3d traces above a scene, as its camera sees them. It reads Plotly's private scene.
class ScenePainter extends Painter {
  get scene() {
    return this.element._fullLayout?.scene?._scene;
  }

  get isReady() {
    return Boolean(this.scene?.glplot?.cameraParams && this.scene.dataScale);
  }

  points(trace) {
    const { glplot, dataScale } = this.scene;
    const { model, view, projection } = glplot.cameraParams;
    const matrix = [projection, view, model].map((columns) => new DOMMatrix(Array.from(columns))).reduce((a, b) => a.multiply(b));
    const { l, t, w, h } = this.element._fullLayout._size;
    return trace.x.map((_, i) => {
      const place = [trace.x[i], trace.y[i], trace.z[i]];
      if (place.includes(null)) return [NaN, NaN];
      const seen = matrix.transformPoint(new DOMPoint(...place.map((value, axis) => value * dataScale[axis])));
      return [l + (w * (1 + seen.x / seen.w)) / 2, t + (h * (1 - seen.y / seen.w)) / 2];
    });
  }

  // A scene draws a single size about twice as large as a plane does, and its lines half as wide.
  trace(trace) {
    const size = isList(trace.marker?.size) ? trace.marker.size : 2.2 * trace.marker?.size;
    const marker = { ...trace.marker, size, line: { width: 0 } };
    super.trace({ ...trace, marker, line: { ...trace.line, width: trace.line?.width / 2 } });
  }
}
