// The kinds of part that components.py can mount. Each shows the page's content, or a live view's frame.

class Part {
  constructor(element, { kind }) {
    this.element = element;
    element.classList.add(`${kind}-part`);
    // A part that is scrolled out of view skips the frames of a drag.
    this.inView = true;
    this.watcher = new IntersectionObserver((changes) => (this.inView = changes.at(-1).isIntersecting));
    this.watcher.observe(element);
  }

  // Takes in what the page has sent.
  update(content, options, tell) {
    Object.assign(this, { content, options, tell, link: options.link });
    if (this.view && this.view.token !== this.link?.token) this.view.leave(this);
    this.view = this.link && LiveView.join(this.link.token, this);
    this.show();
  }

  get isBehind() {
    return Boolean(this.view?.isAheadOf(this));
  }

  // The newest content: the frame's if the page is behind a drag, and otherwise the page's.
  get newest() {
    return (this.isBehind ? this.view.frame?.parts[this.options.name] : null) ?? this.content;
  }

  close() {
    this.watcher.disconnect();
    this.view?.leave(this);
  }
}

class TextPart extends Part {
  constructor(element, options) {
    super(element, options);
    this.body = element.appendChild(create("div"));
    element.classList.toggle("small", Boolean(options.small));
    if (options.kind === "answer") element.role = "status";
  }

  // A text that gained or lost a line during a drag would move the chart under the pointer.
  holdStill() {
    this.element.style.height = `${this.element.getBoundingClientRect().height}px`;
  }

  show() {
    if (this.shown !== this.newest) this.body.innerHTML = this.shown = this.newest;
    if (!this.isBehind) this.element.style.height = "";
    this.element.ariaBusy = this.isBehind;
  }
}

class TablePart extends TextPart {
  show() {
    super.show();
    Object.assign(this.body, { role: "region", ariaLabel: this.options.alt, tabIndex: 0 });
    (this.menu ??= new Menu(this.element, this.options.name)).offer(this.options.downloads);
  }
}

class MenuPart extends Part {
  show() {
    (this.menu ??= new Menu(this.element, this.options.name, this.options)).offer(this.options.downloads);
  }
}

class SliderPart extends Part {
  constructor(element, options) {
    super(element, options);
    [this.label, this.output] = [create("span"), create("output", { ariaHidden: true })];
    this.input = create("input", { type: "range", min: 0, role: "slider" });
    element.append(this.label, this.output, this.input);
    this.input.addEventListener("pointerdown", () => (this.byPointer = true));
    this.input.addEventListener("keydown", () => (this.byPointer = false));
    this.input.oninput = () => this.slide();
    // A drag that ends where it began fires no change.
    this.input.onpointerup = this.input.ontouchend = () => this.view.release();
    this.input.onchange = () => (this.byPointer ? this.view.release() : this.view.releaseAfterPause());
  }

  slide() {
    this.view.begin(this);
    this.view.move({ settings: { [this.options.name]: this.options.stops[this.input.value] } });
    this.showValue();
  }

  show() {
    const { name, label, stops } = this.options;
    if (this.shown !== this.content) this.label.innerHTML = this.shown = this.content;
    if (this.isBehind && this.view.dragged === this) return;
    const { settings } = (this.isBehind && this.view.frame) || this.link;
    const gaps = stops.map((stop) => Math.abs(stop - settings[name]));
    Object.assign(this.input, { ariaLabel: label, max: stops.length - 1, value: gaps.indexOf(Math.min(...gaps)) });
    this.showValue();
  }

  showValue() {
    this.input.ariaValueText = this.output.textContent = this.options.shown[this.input.value];
    this.input.style.setProperty("--share", this.input.value / this.input.max);
  }
}

class ChartPart extends Part {
  constructor(element, options, script) {
    super(element, options);
    this.chart = element.appendChild(create("div", { className: "chart", role: "figure" }));
    this.plot = new Plot(this.chart, script, () => this.afterDrawing());
    this.menu = new Menu(element, options.name, { plot: this.plot });
    this.handles = new Map();
  }

  show() {
    if (this.isBehind) return this.paintFrame();
    const { alt, downloads, events, fill, below } = this.options;
    this.chart.ariaLabel = alt;
    this.menu.offer(downloads);
    this.plot.onClick = events.includes("click") ? (customdata) => this.tell("click", customdata) : undefined;
    this.plot.fill = { share: fill, below };
    if (this.drawnJson !== this.content) this.plot.figure = parseFigure((this.drawnJson = this.content));
    this.chart.style.setProperty("--height", `${this.plot.height()}px`);
    // If Plotly has nothing new to draw, the canvas must still give way.
    this.plot.refresh().then(() => this.afterDrawing());
  }

  paintFrame() {
    const json = this.newest;
    if (json === (this.paintedJson ?? this.drawnJson)) return;
    const figure = parseFigure((this.paintedJson = json));
    if (figure.layout.meta?.redraw) {
      [this.plot.figure, this.drawnJson] = [figure, json];
      this.plot.refresh();
    } else {
      this.plot.paint(figure);
      this.placeHandles(figure);
    }
  }

  // The last frame stays on the canvas until Plotly has drawn the page's own figure.
  afterDrawing() {
    if (!this.isBehind && this.paintedJson && this.plot.drawn?.[0] === this.plot.figure) {
      this.paintedJson = null;
      this.plot.paint(null);
    }
    this.placeHandles(this.plot.painted ?? this.plot.drawn?.[0]);
  }

  placeHandles(figure) {
    const specs = (this.view && this.chart._fullLayout && figure?.handles) || [];
    for (const [label, handle] of this.handles) {
      if (specs.some((spec) => spec.label === label)) continue;
      handle.element.remove();
      this.handles.delete(label);
    }
    for (const spec of specs) {
      if (!this.handles.has(spec.label)) this.handles.set(spec.label, new Handle(this));
      this.handles.get(spec.label).update(spec);
    }
  }

  close() {
    super.close();
    this.plot.close();
  }
}

// A part that listens to the keyboard for as long as it is on the page.
class KeysPart extends Part {
  constructor(element, options) {
    super(element, options);
    this.listener = (event) => this.press(event);
    document.addEventListener("keydown", this.listener, true);
  }

  close() {
    super.close();
    document.removeEventListener("keydown", this.listener, true);
  }
}

class PresentPart extends KeysPart {
  show() {
    const { offered, on } = this.options;
    document.body.classList.toggle("presenting", on);
    this.button ??= this.element.appendChild(create("button", { type: "button" }));
    Object.assign(this.button, {
      hidden: !offered,
      textContent: on ? "Leave (Esc)" : "Present",
      title: on ? "" : "Show the first screen alone, in large type, for a projector",
      onclick: () => {
        // Space and the clicker's keys are for the page, not for this button.
        this.button.blur();
        this.tell("switch", on ? "off" : "on");
      },
    });
  }

  press({ key }) {
    if (key === "Escape" && this.options.on) this.tell("switch", "off");
  }
}

class ClickerPart extends KeysPart {
  show() {}

  press(event) {
    const step = { PageDown: 1, PageUp: -1 }[event.key];
    const plays = event.key === " " && this.options.events.includes("play");
    if (!step && !plays) return;
    event.preventDefault();
    event.stopPropagation();
    this.tell(step ? "step" : "play", step ?? 1);
  }
}

const PARTS = {
  answer: TextPart,
  text: TextPart,
  table: TablePart,
  menu: MenuPart,
  slider: SliderPart,
  chart: ChartPart,
  present: PresentPart,
  clicker: ClickerPart,
};
