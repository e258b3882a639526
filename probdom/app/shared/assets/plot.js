// A Plotly chart in the page's theme, which fits its width and keeps the visitor's camera.
//
// Set `figure` and call `refresh()` for a full draw by Plotly. Call `paint(figure)` for a fast frame on the
// same axes. This file follows symbols.js and painter.js.

const GRID_ON_LIGHT = "#E0E4E7";
const GRID_ON_DARK = "#2E393F";
const OUT_OF_VIEW_MS = 300;
const NARROW_PIXELS = 480;
const PHONE_PIXELS = 640;
const LEAST_FILL_PIXELS = 240;
const FONT_PIXELS = 14;
// In Present, text grows by this factor, and to at least this size.
const PRESENT = { factor: 1.3, leastPixels: 18 };
// INK in probdom/plot/style.py stands for the theme's text color.
const INK = "#1D2A30";
const LEGEND = { rowInFonts: 1.55, swatch: 45, indent: 70, most: 10000 };
// Plotly's own layers are hidden while the canvas stands in for them.
const PAINTED_LAYERS = ".scatterlayer, .shapelayer, .annotation, .hoverlayer";

// Reads a figure's JSON, with its arrays of numbers.
function parseFigure(json) {
  const bytesOf = (text) => Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));
  const decode = (holder) => {
    for (const key in holder) {
      const value = holder[key];
      if (value?.dtype === "f8" && !value.shape) holder[key] = new Float64Array(bytesOf(value.bdata).buffer);
      else if (typeof value === "object") decode(value);
    }
    return holder;
  };
  return decode(JSON.parse(json));
}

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

class Plot {
  constructor(element, script, afterDrawing = () => {}) {
    Object.assign(this, { element, script, afterDrawing, queue: Promise.resolve(), waiting: new Set() });
    this.painter = new Painter(element);
    element.style.position = "relative";
    this.observer = new ResizeObserver(() => this.refresh());
    this.observer.observe(element);
    // A chart that fills the window must follow when the window changes, or when something above the chart does.
    for (let holder = element.parentElement; holder; holder = holder.parentElement) this.observer.observe(holder);
  }

  // Plotly's calls must not overlap, and one that is already waiting will see the newest data.
  schedule(name, task) {
    if (this.waiting.has(name)) return this.queue;
    this.waiting.add(name);
    this.queue = this.queue
      .then(() => loadPlotly(this.script))
      .then((plotly) => this.inTurn().then(() => plotly))
      .finally(() => this.waiting.delete(name))
      .then((plotly) => this.element.isConnected && task(plotly))
      .catch((error) => {
        this.element.textContent = error.message;
        reportError(error);
      });
    return this.queue;
  }

  // Charts that are out of view let the visible ones go first. Each chart is shown before the next is drawn.
  async inTurn() {
    const { top, bottom } = this.element.getBoundingClientRect();
    if (top > innerHeight || bottom < 0) await new Promise((resolve) => setTimeout(resolve, OUT_OF_VIEW_MS));
    const mine = Plot.nextTurn ?? Promise.resolve();
    Plot.nextTurn = mine.then(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    await mine;
  }

  // The font of the page's theme. Its size is larger in Present.
  font() {
    const { color, fontFamily } = getComputedStyle(this.element);
    const presenting = document.body.classList.contains("presenting");
    return { color, family: fontFamily, size: presenting ? PRESENT.leastPixels : FONT_PIXELS };
  }

  // A copy of a figure or of a piece of it, with the theme's text color and the present size of text.
  themed(value, font, key = "") {
    if (value === INK) return font.color;
    if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map((item) => this.themed(item, font));
    const copy = {};
    for (const name in value) copy[name] = this.themed(value[name], font, name);
    if (font.size > FONT_PIXELS) {
      if (/font$/.test(key) && copy.size > 0) copy.size = Math.max(copy.size * PRESENT.factor, font.size);
      if (key === "margin") for (const side of "lrtb") if (side in copy) copy[side] *= PRESENT.factor;
    }
    return copy;
  }

  // Draws `figure` with Plotly, unless it is there already at this size and in this theme.
  refresh() {
    return this.schedule("refresh", async (plotly) => {
      const font = this.font();
      const state = [this.figure, font.color, font.size, this.element.clientWidth, this.figure && this.height()];
      if (!this.element.clientWidth || state.every((part, i) => part === this.drawn?.[i])) return;
      Object.assign(this, { drawn: state, drawnFont: font });
      if (this.figure) {
        await plotly.react(this.element, this.themed(this.figure.data, font), this.layout(font), { displayModeBar: false });
        this.listen();
      } else {
        plotly.purge(this.element);
      }
      this.afterPlotly();
    });
  }

  afterPlotly() {
    // Plotly may have made new layers, which are not hidden yet.
    this.layersHidden = undefined;
    this.paint(this.painted);
    this.afterDrawing();
  }

  // Shows the scatter traces, shapes and annotations of `figure` in place of Plotly's, on the axes as they
  // are. With null, Plotly's own picture is shown again.
  paint(figure) {
    this.painted = figure;
    const ready = Boolean(figure && this.element._fullLayout?.xaxis);
    if (ready !== this.layersHidden) {
      for (const layer of this.element.querySelectorAll(PAINTED_LAYERS)) layer.style.display = ready ? "none" : "";
    }
    this.layersHidden = ready;
    if (!ready) return this.painter.clear();
    const hidden = this.element.data.filter(({ visible }) => visible === "legendonly").map(({ name }) => name);
    const shown = (trace) => Painter.canPaint(trace) && trace.visible !== false && !hidden.includes(trace.name);
    const { shapes, annotations } = figure.layout ?? {};
    this.painter.paint(...this.themed([figure.data.filter(shown), { shapes, annotations }], this.drawnFont));
  }

  // A series that recedes, with an opacity below 1, comes forward while it is pointed at.
  emphasize(series) {
    if (this.painted || !this.element._fullLayout?.xaxis) return;
    if (!(series?.opacity < 1)) return this.painter.clear();
    const group = (trace) => trace.legendgroup ?? trace.name;
    const members = this.element.data.filter((trace) => Painter.canPaint(trace) && group(trace) === group(series));
    const wider = (line) => ({ ...line, width: (line?.width ?? 2) * 1.6 });
    this.painter.paint(members.map((trace) => ({ ...trace, opacity: 1, line: wider(trace.line) })));
  }

  // With an `onClick`, the points that have customdata can be clicked.
  listen() {
    if (this.listening === this.element._ev) return;
    this.listening = this.element._ev;
    const target = ({ points }) => this.onClick && points.find((point) => point.customdata != null);
    this.element.on("plotly_hover", (event) => {
      this.element.classList.toggle("pointing", Boolean(target(event)));
      this.emphasize(event.points[0].data);
    });
    this.element.on("plotly_unhover", () => {
      this.element.classList.remove("pointing");
      this.emphasize(null);
    });
    this.element.on("plotly_click", (event) => {
      const customdata = target(event)?.customdata;
      if (customdata != null) this.onClick(ArrayBuffer.isView(customdata) ? [...customdata] : customdata);
    });
    // The visitor has zoomed, or has hidden a series.
    for (const change of ["plotly_relayout", "plotly_restyle"]) this.element.on(change, () => this.afterPlotly());
  }

  // The chart as a file for slides, as a data address. A slide may be dark or light, so it has a background.
  async image(format) {
    const plotly = await loadPlotly(this.script);
    const paper = Plot.isDark(this.font()) ? "#10171A" : "#FFFFFF";
    const shown = this.painted ? this.themed(this.painted, this.font()) : { data: this.element.data };
    const { shapes, annotations } = shown.layout ?? this.element.layout;
    const layout = { ...this.element.layout, shapes, annotations, paper_bgcolor: paper };
    if (layout.scene) layout.scene = { ...layout.scene, camera: this.camera() };
    const { width, height } = this.element._fullLayout;
    return plotly.toImage({ data: shown.data, layout }, { format, width, height, scale: format === "png" ? 2 : 1 });
  }

  static isDark(font) {
    return Number(font.color.match(/\d+/)[0]) > 128;
  }

  layout(font) {
    const clear = "rgba(0,0,0,0)";
    const width = this.element.clientWidth;
    const layout = { ...this.themed(this.figure.layout, font), font, width, paper_bgcolor: clear, plot_bgcolor: clear };
    // Solid colors, because a 3-D scene does not blend with the page.
    const gridcolor = Plot.isDark(font) ? GRID_ON_DARK : GRID_ON_LIGHT;
    for (const holder of [layout, layout.scene ?? {}]) {
      for (const name of Object.keys(holder).filter((key) => /^[xyz]axis/.test(key))) {
        Object.assign(holder[name], { gridcolor, zeroline: false });
      }
    }
    // Series that the visitor has hidden stay hidden, for as long as they are the same series.
    layout.legend.uirevision = this.figure.data.map((trace) => trace.name).join();
    if (layout.scene) layout.scene.camera = this.camera() ?? layout.scene.camera;
    if (this.isStacked()) this.stack(layout);
    layout.height = this.height();
    Object.assign(layout.legend, { maxheight: LEGEND.most, tracegroupgap: 0 });
    // A finger that meets a chart should scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    return layout;
  }

  // On a phone, two panels that stand side by side are put one above the other.
  isStacked() {
    return this.element.clientWidth < NARROW_PIXELS && this.figure.layout.xaxis2?.domain?.[0] > 0;
  }

  stack(layout) {
    layout.xaxis.domain = layout.xaxis2.domain = [0, 1];
    layout.yaxis.domain = [0.57, 1];
    layout.yaxis2.domain = [0, 0.43];
  }

  // With `fill = { share, below }`, the chart takes that share of the window's height under its top, less
  // `below` rem. Zero means that the chart keeps its own height, as it does on a phone.
  heightToFill() {
    if (!this.fill?.share || innerWidth <= PHONE_PIXELS) return 0;
    let top = this.element.getBoundingClientRect().top;
    for (let holder = this.element; holder; holder = holder.parentElement) top += holder.scrollTop;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const height = (innerHeight - top - this.fill.below * rem) * this.fill.share;
    return Math.floor(Math.max(height, LEAST_FILL_PIXELS * this.fill.share));
  }

  // The figure's own height allows for one row of legend. Further rows add to it, and take nothing from the plot.
  height() {
    const filling = this.heightToFill();
    if (filling) return filling;
    const { data, layout } = this.figure;
    const [width, font] = [this.element.clientWidth, this.font()];
    const height = layout.height * (this.isStacked() ? 1.5 : 1);
    if (layout.showlegend === false || layout.legend?.orientation !== "h") return height;
    const pen = this.painter.pen;
    pen.font = `${font.size}px ${font.family}`;
    const entries = data.filter((trace) => trace.name && trace.showlegend !== false && trace.type !== "heatmap");
    const widths = entries.map(({ name }) => pen.measureText(name).width + LEGEND.swatch);
    const room = width - LEGEND.indent;
    if (widths.reduce((sum, entry) => sum + entry, 0) <= room) return height;
    const columns = Math.max(1, Math.floor(room / Math.max(...widths)));
    return height + Math.round(LEGEND.rowInFonts * font.size) * (Math.ceil(entries.length / columns) - 1);
  }

  // The layout learns of a turned or zoomed camera late, or never; the scene always knows.
  camera() {
    return this.element._fullLayout?.scene?._scene?.getCamera();
  }

  close() {
    this.observer.disconnect();
    window.Plotly?.purge(this.element);
    this.painter.clear();
  }
}
