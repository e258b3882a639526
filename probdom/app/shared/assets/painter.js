// Paints a figure on a canvas above Plotly's axes, many times faster than Plotly can redraw it.
//
// It paints scatter traces, shapes and annotations, with Plotly's own sizes and offsets, so that the picture
// does not jump when Plotly takes over again. It reads the axes from Plotly's private `_fullLayout`.

// Dashes and gaps, in line widths.
const DASHES = { dot: [1, 1], dash: [3, 3], longdash: [5, 5], dashdot: [3, 1, 1, 1], longdashdot: [5, 2, 1, 2] };
const LINE_SPACING = 1.3;

const isList = (value) => Array.isArray(value) || ArrayBuffer.isView(value);
// Plotly lets most styles be one value, or one for each point.
const atPoint = (value, i) => (isList(value) ? value[i] : value);

class Painter {
  constructor(element) {
    this.element = element;
    this.canvas = Object.assign(document.createElement("canvas"), { className: "painter" });
    this.canvas.style.cssText = "position: absolute; inset: 0; pointer-events: none";
    this.pen = this.canvas.getContext("2d");
  }

  static canPaint(trace) {
    return (trace.type ?? "scatter") === "scatter";
  }

  // The axis that a trace or a shape names, such as "x2".
  axis(id) {
    return this.element._fullLayout[`${id[0]}axis${id.slice(1)}`];
  }

  // A function from data to pixels, from the chart's top left corner.
  scale(reference, letter) {
    const { l, t, w, h } = this.element._fullLayout._size;
    if (reference === "paper") return (share) => (letter === "x" ? l + share * w : t + (1 - share) * h);
    const [id, domain] = (reference ?? letter).split(" ");
    const axis = this.axis(id);
    if (domain) return (share) => axis._offset + (letter === "x" ? share : 1 - share) * axis._length;
    const toPixels = axis.type === "category" ? axis.d2p : axis.c2p;
    return (value) => (value == null ? NaN : axis._offset + toPixels(value, true));
  }

  // Replaces what is on the canvas.
  paint(traces, { shapes = [], annotations = [] } = {}) {
    const { width, height } = this.element._fullLayout;
    const pixels = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (this.canvas.width !== pixels[0] || this.canvas.height !== pixels[1]) {
      [this.canvas.width, this.canvas.height] = pixels;
      Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    if (!this.canvas.isConnected) this.element.append(this.canvas);
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, width, height);
    for (const shape of shapes) if (shape.layer === "below") this.shape(shape);
    traces.forEach((trace, i) => this.trace(trace, traces[i - 1]));
    for (const shape of shapes) if (shape.layer !== "below") this.shape(shape);
    for (const annotation of annotations) this.annotation(annotation);
  }

  clear() {
    this.canvas.remove();
  }

  // Runs `draw` with an opacity, and cut to the panel of two axes if their ids are given.
  within(opacity, xId, yId, draw) {
    const [x, y] = [xId, yId].map((id) => id && id !== "paper" && this.axis(id.split(" ")[0]));
    this.pen.save();
    this.pen.globalAlpha = opacity ?? 1;
    if (x || y) {
      const { width, height } = this.element._fullLayout;
      this.pen.beginPath();
      this.pen.rect(x ? x._offset : 0, y ? y._offset : 0, x ? x._length : width, y ? y._length : height);
      this.pen.clip();
    }
    draw();
    this.pen.restore();
  }

  points(trace) {
    const [x, y] = [this.scale(trace.xaxis, "x"), this.scale(trace.yaxis, "y")];
    return Array.from(trace.x ?? [], (value, i) => [x(value), y(trace.y[i])]);
  }

  trace(trace, previous) {
    const { mode = "lines", opacity, xaxis = "x", yaxis = "y" } = trace;
    const points = this.points(trace);
    this.within(opacity, xaxis, yaxis, () => {
      const pieces = Painter.pieces(points, trace.line?.shape);
      if (trace.fill && trace.fill !== "none") this.fill(trace, pieces, previous);
      // Like Plotly, this strokes each piece on its own. One path with many crossings would also be slower.
      if (mode.includes("lines")) for (const piece of pieces) this.stroke(Painter.path([piece]), trace.line);
      this.errorBars(trace, points);
    });
    this.within(opacity, ...(trace.cliponaxis === false ? [null, null] : [xaxis, yaxis]), () => {
      if (mode.includes("markers")) this.markers(trace.marker ?? {}, points);
      if (mode.includes("text")) points.forEach(([x, y], i) => Number.isFinite(x + y) && this.pointText(trace, i, x, y));
    });
  }

  // The stretches of a line between its gaps, with the corners of a staircase added.
  static pieces(points, shape) {
    const pieces = [[]];
    for (const [x, y] of points) {
      const piece = pieces.at(-1);
      const last = piece.at(-1);
      if (!Number.isFinite(x + y)) {
        if (last) pieces.push([]);
        continue;
      }
      if (last && shape === "hv") piece.push([x, last[1]]);
      if (last && shape === "vh") piece.push([last[0], y]);
      piece.push([x, y]);
    }
    return pieces.filter((piece) => piece.length);
  }

  static path(pieces) {
    const path = new Path2D();
    for (const piece of pieces) piece.forEach(([x, y], i) => (i ? path.lineTo(x, y) : path.moveTo(x, y)));
    return path;
  }

  stroke(path, { color, width = 2, dash } = {}) {
    if (!width) return;
    Object.assign(this.pen, { strokeStyle: color ?? this.element._fullLayout.font.color, lineWidth: width, miterLimit: 2 });
    this.pen.setLineDash((DASHES[dash] ?? []).map((length) => length * Math.max(width, 3)));
    this.pen.stroke(path);
  }

  fill(trace, pieces, previous) {
    let outlines = pieces;
    if (trace.fill === "tozeroy" && pieces.length) {
      const [line, zero] = [pieces.flat(), this.scale(trace.yaxis, "y")(0)];
      outlines = [[...line, [line.at(-1)[0], zero], [line[0][0], zero]]];
    } else if (trace.fill === "tonexty" && previous) {
      outlines = [[...pieces.flat(), ...Painter.pieces(this.points(previous), previous.line?.shape).flat().reverse()]];
    }
    this.pen.fillStyle = trace.fillcolor ?? "transparent";
    this.pen.fill(Painter.path(outlines), "evenodd");
  }

  errorBars(trace, points) {
    for (const [letter, along] of [["x", 0], ["y", 1]]) {
      const error = trace[`error_${letter}`];
      if (!error?.array || error.visible === false) continue;
      const [scale, cap] = [this.scale(trace[`${letter}axis`], letter), error.width ?? 4];
      const pieces = points.flatMap((point, i) => {
        const place = (end, aside) => (along ? [point[0] + aside, end] : [end, point[1] + aside]);
        const ends = [-(error.arrayminus ?? error.array)[i], error.array[i]].map((d) => scale(trace[letter][i] + d));
        return [ends.map((end) => place(end, 0)), ...ends.map((end) => [place(end, -cap), place(end, cap)])];
      });
      this.stroke(Painter.path(pieces), { color: error.color ?? trace.marker?.color, width: error.thickness });
    }
  }

  markers(marker, points) {
    const [pen, opacity] = [this.pen, this.pen.globalAlpha];
    // Setting the pen takes longer than drawing with it, so markers that look alike set it once.
    const varies = [...Object.values(marker), ...Object.values(marker.line ?? {})].some(isList);
    let look;
    pen.save();
    pen.setLineDash([]);
    points.forEach(([x, y], i) => {
      if (!Number.isFinite(x + y)) return;
      if (varies || !look) look = this.setMarkerPen(marker, i, opacity);
      if (!look.radius) return;
      const scale = look.radius * devicePixelRatio;
      pen.setTransform(scale, 0, 0, scale, x * devicePixelRatio, y * devicePixelRatio);
      if (look.filled) pen.fill(look.outline);
      if (look.edged) pen.stroke(look.outline);
      if (look.dot) pen.strokeRect(-look.dot / 2, -look.dot / 2, look.dot, look.dot);
    });
    pen.restore();
  }

  setMarkerPen(marker, i, opacity) {
    const radius = (atPoint(marker.size, i) ?? 6) / 2;
    const [, name, open, dot] = (atPoint(marker.symbol, i) ?? "circle").match(/^(.*?)(-open)?(-dot)?$/);
    const color = atPoint(marker.color, i);
    // Plotly treats markers with a list of sizes as bubbles, which are translucent and have a white edge.
    const bubble = isList(marker.size);
    const edge = atPoint(marker.line?.width, i) ?? Number(bubble);
    Object.assign(this.pen, {
      globalAlpha: opacity * (atPoint(marker.opacity, i) ?? (bubble ? 0.7 : 1)),
      fillStyle: color,
      strokeStyle: open ? color : (atPoint(marker.line?.color, i) ?? (bubble ? "#fff" : "#444")),
      lineWidth: (edge || 1) / radius,
    });
    return { radius, outline: SYMBOLS[name] ?? SYMBOLS.circle, filled: !open, edged: open || edge, dot: dot && 0.5 / radius };
  }

  pointText(trace, i, x, y) {
    const text = atPoint(trace.text, i);
    if (!text && text !== 0) return;
    const block = this.measure(text, { size: atPoint(trace.textfont?.size, i), color: atPoint(trace.textfont?.color, i) });
    const place = atPoint(trace.textposition, i) ?? "middle center";
    const down = place.includes("bottom") - place.includes("top");
    const right = place.includes("right") - place.includes("left");
    const clear = trace.mode.includes("markers") ? (atPoint(trace.marker?.size, i) ?? 6) / 1.6 + 1 : 0;
    const height = ((block.lines.length - 1) * LINE_SPACING + 1) * block.size;
    this.write(block, x + right * clear, y + 0.75 * block.size + down * clear + ((down - 1) * height) / 2, (1 - right) / 2);
  }

  // Splits Plotly's text into lines, and each line into runs that are bold, italic or plain.
  measure(text, { size, color } = {}) {
    const font = this.element._fullLayout.font;
    const block = { size: size ?? font.size, color: color ?? font.color };
    const decoder = (Painter.decoder ??= document.createElement("textarea"));
    const style = { b: false, i: false };
    block.lines = String(text).split("<br>").map((line) => {
      const runs = [];
      for (let piece of line.split(/(<[^>]*>)/)) {
        const tag = piece.match(/^<(\/?)(\w*)/);
        if (tag) style[tag[2]] = !tag[1];
        if (tag || !piece) continue;
        // A textarea turns entities into letters, and never makes an element.
        if (piece.includes("&")) piece = Object.assign(decoder, { innerHTML: piece }).value;
        this.pen.font = `${style.i ? "italic " : ""}${style.b ? "bold " : ""}${block.size}px ${font.family}`;
        runs.push({ text: piece, font: this.pen.font, width: this.pen.measureText(piece).width });
      }
      return { runs, width: runs.reduce((sum, run) => sum + run.width, 0) };
    });
    return block;
  }

  // `anchor` is the share of each line's width that lies to the left of x.
  write(block, x, baseline, anchor) {
    this.pen.fillStyle = block.color;
    block.lines.forEach((line, row) => {
      let left = x - anchor * line.width;
      for (const run of line.runs) {
        this.pen.font = run.font;
        this.pen.fillText(run.text, left, baseline + row * LINE_SPACING * block.size);
        left += run.width;
      }
    });
  }

  shape(shape) {
    const [x, y] = [this.scale(shape.xref, "x"), this.scale(shape.yref, "y")];
    const [x0, x1, y0, y1] = [x(shape.x0), x(shape.x1), y(shape.y0), y(shape.y1)];
    const path = shape.type === "line" ? Painter.path([[[x0, y0], [x1, y1]]]) : new Path2D();
    if (shape.type === "rect") path.rect(x0, y0, x1 - x0, y1 - y0);
    this.within(shape.opacity, shape.xref ?? "x", shape.yref ?? "y", () => {
      this.pen.fillStyle = shape.fillcolor ?? "transparent";
      this.pen.fill(path);
      this.stroke(path, shape.line);
    });
  }

  annotation(note) {
    // On a logarithmic axis, an annotation is placed by its logarithm.
    const place = (letter, reference, value) =>
      this.scale(reference, letter)(this.axis(reference ?? letter)?.type === "log" ? 10 ** value : value);
    const head = [place("x", note.xref, note.x) + (note.xshift ?? 0), place("y", note.yref, note.y) - (note.yshift ?? 0)];
    const tail = ["x", "y"].map((letter, i) => {
      const [reference = "pixel", offset] = [note[`a${letter}ref`], note[`a${letter}`]];
      if (note.showarrow === false) return head[i];
      return reference === "pixel" ? head[i] + (offset ?? [-10, -30][i]) : place(letter, reference, offset);
    });
    const block = this.measure(note.text, note.font);
    const padding = (note.borderpad ?? 1) + (note.borderwidth ?? 1);
    const width = Math.max(...block.lines.map((line) => line.width)) + 2 * padding;
    const height = block.lines.length * LINE_SPACING * block.size + 2 * padding;
    const left = tail[0] - ({ left: 0, right: 1 }[note.xanchor] ?? 0.5) * width;
    const top = tail[1] - ({ top: 0, bottom: 1 }[note.yanchor] ?? 0.5) * height;
    this.within(note.opacity, null, null, () => {
      if (note.showarrow !== false) this.arrow(note, tail, head, [left, top, width, height]);
      this.pen.fillStyle = note.bgcolor ?? "transparent";
      this.pen.fillRect(left, top, width, height);
      const anchor = { left: 0, right: 1 }[note.align] ?? 0.5;
      this.write(block, left + padding + anchor * (width - 2 * padding), top + padding + block.size, anchor);
    });
  }

  // A line from the text's box to the point that it names.
  arrow(note, tail, head, box) {
    const [pen, width] = [this.pen, note.arrowwidth ?? 2];
    const angle = Math.atan2(head[1] - tail[1], head[0] - tail[0]);
    const back = (length, turn = 0) => [head[0] - length * Math.cos(angle + turn), head[1] - length * Math.sin(angle + turn)];
    const outside = new Path2D();
    outside.rect(0, 0, this.canvas.width, this.canvas.height);
    outside.rect(...box);
    pen.save();
    pen.clip(outside, "evenodd");
    head = back(note.standoff ?? 0);
    const barbs = note.arrowhead === 0 ? [] : [[back(4 * width, 0.5), head, back(4 * width, -0.5)]];
    this.stroke(Painter.path([[tail, head], ...barbs]), { color: note.arrowcolor, width });
    pen.restore();
  }
}
