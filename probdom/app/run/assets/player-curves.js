// The curves of the scores, with a painted cursor at the current time.

// While a solution's card is open, the curves keep this share of the height beside the front.
// If there is room, they are at least this many font sizes high.
const CURVES_BESIDE_A_CARD = 0.5;
const LEAST_FONTS = 18;
// The heights that a panel's title, a tick and the time axis need, in font sizes.
const TITLE_FONTS = 1.9;
const TICK_FONTS = 1.5;
const TIME_AXIS_FONTS = 4.5;
// The labels are a quarter of a panel apart, so a panel must be this many lines high to hold them.
const LABEL_LINES = 4;
const AFTER_THE_FRONT_MS = 100;

class CurvesPlot extends Plot {
  // `column` holds the curves and the `card`. On a wide screen it is as high as the front's chart.
  constructor(element, script, column, card) {
    super(element, script, () => this.showTime(this.time));
    Object.assign(this, { column, card, cursor: new Painter(element) });
  }

  // The front goes first, and reaches the screen before the curves keep the browser busy.
  async inTurn() {
    if (!this.drawn) await new Promise((resolve) => setTimeout(resolve, AFTER_THE_FRONT_MS));
  }

  height() {
    if (innerWidth <= PHONE_PIXELS) return this.figure.layout.height;
    const full = this.column.clientHeight;
    const least = Math.min(LEAST_FONTS * this.font().size, 0.7 * full);
    return Math.floor(this.card.hidden ? full : Math.max(full * CURVES_BESIDE_A_CARD, least));
  }

  // Whatever the height, each panel leaves just enough room for its title.
  layout(font) {
    const layout = { ...super.layout(font), dragmode: false };
    const panels = Object.keys(layout).filter((key) => key.startsWith("yaxis")).map((key) => layout[key]);
    const plotHeight = layout.height - TIME_AXIS_FONTS * font.size;
    const title = (TITLE_FONTS * font.size) / plotHeight;
    const share = Math.max(1 / panels.length - title, 0.05);
    for (const panel of panels) {
      panel.domain[1] = panel.domain[0] + share;
      CurvesPlot.thinTicks(panel, Math.max(2, Math.floor((share * plotHeight) / (TICK_FONTS * font.size))));
    }
    if (share * plotHeight < LABEL_LINES * font.size) {
      // The labels at the ends of the lines would overlap. The front's legend still tells the colors.
      layout.annotations = layout.annotations.filter(({ showarrow }) => showarrow === false);
      layout.margin.r = 2 * font.size;
      layout.xaxis.title.standoff = 0;
    }
    return layout;
  }

  // Plotly thins its own ticks, but not the listed ticks of a logarithmic axis.
  static thinTicks(axis, most) {
    if (!axis.tickvals) return;
    const [low, high] = axis.range.map((end) => 10 ** end);
    const inView = [...axis.tickvals.keys()].filter((i) => axis.tickvals[i] >= low && axis.tickvals[i] <= high);
    const kept = inView.filter((_, place) => place % Math.ceil(inView.length / most) === 0);
    for (const key of ["tickvals", "ticktext"]) axis[key] = kept.map((i) => axis[key][i]);
  }

  // Paints the cursor, with a dot on each curve. What comes after this time is dimmed.
  showTime(time) {
    this.time = time;
    const full = this.element._fullLayout;
    if (!full || !this.figure || time === undefined) return this.cursor.clear();
    const dots = this.element.data.flatMap(({ x, y, yaxis, line }) => {
      const i = x.findLastIndex((at) => at <= time);
      const marker = { color: line.color, size: 8 };
      return i < 0 ? [] : { mode: "markers", x: [x[i]], y: [y[i]], yaxis, cliponaxis: false, marker };
    });
    const veil = Plot.isDark(full.font) ? "rgba(16, 23, 26, 0.65)" : "rgba(255, 255, 255, 0.65)";
    const end = full.xaxis.p2c(full.xaxis._length);
    const shapes = full._subplots.yaxis.flatMap((id) => {
      const panel = { layer: "below", yref: `${id} domain`, y0: 0, y1: 1, x0: time };
      return [
        { ...panel, type: "rect", x1: end, fillcolor: veil, line: { width: 0 } },
        { ...panel, type: "line", x1: time, line: { width: 1.5 }, opacity: 0.6 },
      ];
    });
    this.cursor.paint(dots, { shapes });
  }

  // The time under the pointer, or null if the pointer is not on a panel.
  timeAt(event) {
    const full = this.element._fullLayout;
    if (!full || !event.target.matches(".nsewdrag")) return null;
    return full.xaxis.p2c(event.clientX - this.element.getBoundingClientRect().left - full._size.l);
  }

  close() {
    super.close();
    this.cursor.clear();
  }
}
