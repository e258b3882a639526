// A Plotly chart in the page's theme, which fits its width and keeps the visitor's camera.

const GRID_ON_LIGHT = "#E0E4E7";
const GRID_ON_DARK = "#2E393F";
const OUT_OF_VIEW_MS = 300;
const NARROW_PIXELS = 480;
const FONT_PIXELS = 13;
const LEGEND = { row: 20, swatch: 45, indent: 70, most: 10000 };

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
    this.observer = new ResizeObserver(() => this.refresh());
    this.observer.observe(element);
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

  // Charts that are out of view let the visible ones go first.
  async inTurn() {
    const { top, bottom } = this.element.getBoundingClientRect();
    if (top > innerHeight || bottom < 0) await new Promise((resolve) => setTimeout(resolve, OUT_OF_VIEW_MS));
  }

  // Draw `figure`, unless it is there already at this width and in this theme.
  refresh() {
    return this.schedule("refresh", async (plotly) => {
      const style = getComputedStyle(this.element);
      const font = { color: style.color, family: style.fontFamily, size: FONT_PIXELS };
      const state = [this.figure, font.color, this.element.clientWidth];
      if (!state[2] || state.every((part, i) => part === this.drawn?.[i])) return;
      this.drawn = state;
      if (this.figure) {
        const data = structuredClone(this.figure.data);
        await plotly.react(this.element, data, this.layout(font), { displayModeBar: false });
        this.listen();
      } else {
        plotly.purge(this.element);
      }
      this.afterDrawing();
    });
  }

  // With an `onClick`, the points that have customdata can be clicked.
  listen() {
    if (this.listening === this.element._ev) return;
    this.listening = this.element._ev;
    const target = ({ points }) => this.onClick && points.find((point) => point.customdata != null);
    this.element.on("plotly_hover", (event) => this.element.classList.toggle("pointing", Boolean(target(event))));
    this.element.on("plotly_unhover", () => this.element.classList.remove("pointing"));
    this.element.on("plotly_click", (event) => {
      const customdata = target(event)?.customdata;
      if (customdata != null) this.onClick(ArrayBuffer.isView(customdata) ? [...customdata] : customdata);
    });
  }

  layout(font) {
    const clear = "rgba(0,0,0,0)";
    const width = this.element.clientWidth;
    const layout = { ...structuredClone(this.figure.layout), font, width, paper_bgcolor: clear, plot_bgcolor: clear };
    // Solid colors, because a 3-D scene does not blend with the page.
    const gridcolor = Number(font.color.match(/\d+/)[0]) > 128 ? GRID_ON_DARK : GRID_ON_LIGHT;
    for (const holder of [layout, layout.scene ?? {}]) {
      for (const name of Object.keys(holder).filter((key) => /^[xyz]axis/.test(key))) {
        Object.assign(holder[name], { gridcolor, zeroline: false });
      }
    }
    // Series that the visitor has hidden stay hidden, for as long as they are the same series.
    layout.legend.uirevision = this.figure.data.map((trace) => trace.name).join();
    if (layout.scene) layout.scene.camera = this.camera() ?? layout.scene.camera;
    if (width < NARROW_PIXELS && layout.xaxis2) this.stack(layout);
    layout.height = this.height();
    Object.assign(layout.legend, { maxheight: LEGEND.most, tracegroupgap: 0 });
    // A finger that meets a chart should scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    return layout;
  }

  // Two panels stand one above the other.
  stack(layout) {
    layout.xaxis.domain = layout.xaxis2.domain = [0, 1];
    layout.yaxis.domain = [0.57, 1];
    layout.yaxis2.domain = [0, 0.43];
  }

  // The figure's own height allows for one row of legend. Further rows add to it, and take nothing from the plot.
  height() {
    const { data, layout } = this.figure;
    const width = this.element.clientWidth;
    const height = layout.height * (width < NARROW_PIXELS && layout.xaxis2 ? 1.5 : 1);
    if (layout.showlegend === false || layout.legend?.orientation !== "h") return height;
    const pen = (Plot.pen ??= document.createElement("canvas").getContext("2d"));
    pen.font = `${FONT_PIXELS}px ${getComputedStyle(this.element).fontFamily}`;
    const entries = data.filter((trace) => trace.name && trace.showlegend !== false && trace.type !== "heatmap");
    const widths = entries.map(({ name }) => pen.measureText(name).width + LEGEND.swatch);
    const room = width - LEGEND.indent;
    if (widths.reduce((sum, entry) => sum + entry, 0) <= room) return height;
    const columns = Math.max(1, Math.floor(room / Math.max(...widths)));
    return height + LEGEND.row * (Math.ceil(entries.length / columns) - 1);
  }

  // The layout learns of a turned or zoomed camera late, or never; the scene always knows.
  camera() {
    return this.element._fullLayout?.scene?._scene?.getCamera();
  }

  close() {
    this.observer.disconnect();
    window.Plotly?.purge(this.element);
    delete this.element.plot;
    delete this.element.json;
  }
}
