// Plays a race, and lets the visitor ask about its solutions. It follows plot.js and player-*.js.
// All that the visitor chooses is in `choice`, as text under the keys that it has in the address.

const FRAMES_PER_SECOND = 27;
const SHORTEST_PLAY_SECONDS = 3;
const REPORT_AFTER_MS = 250;
const PARTS = "play speed slider generation of previous next front curves cursor card note remarks terms brush caption rows";

const plain = (choice) => JSON.stringify(Object.entries(choice).sort());

class Player {
  constructor(root, script) {
    Object.assign(this, { root, choice: {}, reported: [], parsed: new Map(), listeners: new AbortController() });
    for (const part of PARTS.split(" ")) this[part] = root.querySelector(`.player-${part}`);
    this.frontPlot = new Plot(this.front, script, () => this.afterDrawing());
    this.curvesPlot = new Plot(this.curves, script, () => this.placeCursor());
    this.frontPlot.onClick = (point) => this.select(...point.split(",").map(Number));
    this.listenToControls();
    this.listenToPointer();
  }

  on(target, type, listener, capture = false) {
    target.addEventListener(type, listener, { capture, signal: this.listeners.signal });
  }

  listenToControls() {
    this.on(this.play, "click", () => (this.clock ? this.pause() : this.start()));
    this.on(this.slider, "input", () => this.seek(Number(this.slider.value)));
    this.on(this.speed, "change", () => {
      this.choose({ speed: this.speed.value === "1" ? null : this.speed.value });
      if (this.clock) this.start();
    });
    this.on(this.of, "change", () => this.select(this.of.selectedIndex, null));
    this.on(this.previous, "click", () => this.walk(-1));
    this.on(this.next, "click", () => this.walk(1));
    this.on(this.card, "click", (event) => event.target.closest("button") && this.deselect());
    this.on(this.root, "keydown", (event) => event.key === "Escape" && this.deselect());
    this.on(this.front, "keydown", (event) => {
      const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      const count = this.replay.lanes.length;
      if (across) this.select((this.lane + across + count) % count, null);
      if (along || across) this.walk(along ?? 1), event.preventDefault();
    });
    this.on(this.rows, "click", ({ target }) => {
      const [sort, row] = [target.dataset.sort, target.closest("[data-row]")?.dataset.row];
      if (row) this.seek(this.last), this.select(this.lane, Number(row));
      if (!sort) return;
      this.choose({ sort: (this.choice.sort ?? "1") === sort ? -sort : sort });
      this.rows.querySelector(`[data-sort="${sort}"]`).focus();
    });
    this.on(this.brush, "click", (event) => event.target.matches("button") && this.choose({ brush: null }));
    this.on(this.brush, "change", () => {
      const pairs = [...this.brush.querySelectorAll("span")].map((span) => [...span.querySelectorAll("input")]);
      this.choose({ brush: brushText(pairs.map((pair) => pair.map((field) => field.valueAsNumber))) });
    });
  }

  listenToPointer() {
    this.on(this.front, "pointerdown", (event) => (this.pressed = event), true);
    this.on(window, "pointermove", (event) => {
      const stroke = this.pressed && this.chart.stroke(this.pressed, event);
      if (stroke) this.choose({ brush: brushText({ ...this.brushed, ...stroke }) });
    }, true);
    const release = () => this.pressed && setTimeout(() => {
      this.pressed = null;
      const camera = this.eye(this.frontPlot.camera());
      this.choose(camera && camera !== this.eye(this.replay.front.layout.scene.camera) ? { camera } : {});
    }, 50);
    for (const end of ["pointerup", "pointercancel"]) this.on(window, end, release, true);
    this.on(this.curves, "pointerdown", (event) => {
      const full = this.curves._fullLayout;
      if (!full || event.pointerType === "touch" || !event.target.matches(".nsewdrag")) return;
      this.seek(this.frameAt(full.xaxis.p2c(event.clientX - this.curves.getBoundingClientRect().left - full._size.l)));
    }, true);
  }

  afterDrawing() {
    this.chart.layout = null;
    this.play.disabled = this.slider.disabled = this.last < 1;
    this.front.removeAllListeners("plotly_legendclick");
    this.front.on("plotly_legendclick", ({ curveNumber }) => {
      const { lanes, view } = this.replay;
      const place = (curveNumber - view.first) % lanes.length;
      if (curveNumber < view.first) return true;
      const key = lanes[place].key;
      const others = this.hidden.filter((other) => other !== key);
      if (this.chart.parallel) this.select(place, null);
      else this.choose({ hide: (this.hidden.includes(key) ? others : [...others, key]).join() });
      return false;
    });
    this.render();
  }

  load(data, report) {
    Object.assign(this, { data, report });
    // The address comes back after each report; only a change from elsewhere overrules the visitor.
    const given = plain(data.choice);
    if (given !== this.given || data.race !== this.race) {
      const echo = data.race === this.race ? this.reported.indexOf(given) : -1;
      this.reported = echo < 0 ? [] : this.reported.slice(echo + 1);
      if (echo < 0) this.stopClock(), clearTimeout(this.reporting), (this.choice = { ...data.choice });
      Object.assign(this, { given, race: data.race });
    }
    if (data.replay !== this.json) this.open(JSON.parse((this.json = data.replay)));
    this.parsed = new Map(data.sheets.flat().map((json) => [json, this.parsed.get(json) ?? JSON.parse(json)]));
    this.front.setAttribute("aria-label", `${data.alt} The arrow keys select a solution.`);
    this.remarks.innerHTML = (data.remarks ?? []).map((html) => `<p>${html}</p>`).join("");
    const terms = Object.entries(data.terms ?? {}).map((pair) => pair.map(escaped));
    this.terms.innerHTML = terms.map(([term, meaning]) => `<div><b>${term}</b> <span>${meaning}</span></div>`).join("");
    this.frontPlot.refresh();
    this.curvesPlot.refresh();
    this.render();
  }

  open(replay) {
    const eye = this.choice.camera?.split(",").map(Number);
    if (replay.front.layout.scene && eye?.length === 3 && eye.every(Number.isFinite) && eye.some(Boolean)) {
      replay.front.layout.scene.camera.eye = { x: eye[0], y: eye[1], z: eye[2] };
    }
    Object.assign(this, { replay, last: replay.at.length - 1, chart: new FrontChart(this.front, this.frontPlot, replay) });
    this.frontPlot.figure = replay.front;
    this.curvesPlot.figure = replay.curves;
    this.slider.max = this.last;
    this.of.replaceChildren(...replay.lanes.map((lane) => new Option(lane.title)));
    this.of.hidden = replay.lanes.length < 2;
    this.previous.disabled = this.next.disabled = !replay.curves;
    this.brush.hidden = !this.chart.parallel;
    this.brush.innerHTML = this.chart.parallel ? brushHtml(replay.view.names) : "";
  }

  eye(camera) {
    return camera && [..."xyz"].map((axis) => camera.eye[axis].toFixed(2)).join();
  }

  frameAt(moment) {
    return Math.max(0, this.replay.at.findLastIndex((at) => !(at > moment)));
  }

  get frame() {
    return this.frameAt(Number(this.choice[this.replay.clock]));
  }

  get lane() {
    return Math.max(0, this.replay.lanes.findIndex((lane) => lane.key === this.choice.of));
  }

  get hidden() {
    return this.choice.hide?.split(",") ?? [];
  }

  get brushed() {
    return this.chart.parallel ? parseBrush(this.choice.brush, this.replay.view.names.length) : {};
  }

  sheetAt(frame) {
    const lane = this.replay.lanes[this.lane];
    const sheets = this.data.sheets[this.lane]?.map((json) => this.parsed.get(json));
    return sheets?.find((sheet) => sheet.step === lane.steps[lane.shown[frame]]);
  }

  choose(changes) {
    const entries = Object.entries({ ...this.choice, ...changes }).filter(([, value]) => value != null && value !== "");
    this.choice = Object.fromEntries(entries.map(([key, value]) => [key, String(value)]));
    this.render();
    clearTimeout(this.reporting);
    this.reporting = setTimeout(() => {
      if (this.clock || plain(this.choice) === (this.reported.at(-1) ?? this.given)) return;
      this.reported.push(plain(this.choice));
      this.report(this.choice);
    }, REPORT_AFTER_MS);
  }

  // A solution's number holds for one front, so another moment ends the selection.
  moveTo(frame) {
    const moment = frame === this.last ? null : this.replay.at[frame];
    if (frame !== this.frame) this.choose({ [this.replay.clock]: moment, solution: null });
  }

  seek(frame) {
    this.pause();
    this.moveTo(frame);
  }

  select(place, index) {
    if (!this.replay.curves) return;
    const key = this.replay.lanes[place].key;
    this.stopClock();
    const hide = this.hidden.filter((other) => other !== key).join();
    this.choose({ of: place ? key : null, solution: index == null ? null : index + 1, hide });
  }

  deselect() {
    if (this.card.contains(document.activeElement)) this.front.focus();
    this.choose({ solution: null });
  }

  // Along the front, from left to right.
  walk(by) {
    const front = solutionsAt(this.replay.lanes[this.lane], this.frame).filter((s) => inBrush(s.point, this.brushed));
    const order = front.sort((a, b) => a.point[0] - b.point[0]).map((s) => s.index);
    const here = order.indexOf(this.choice.solution - 1);
    if (order.length) this.select(this.lane, order.at(here < 0 ? Math.min(by, 0) : (here + by) % order.length));
  }

  render() {
    const { frame, lane, replay, brushed, hidden } = this;
    const moment = replay.at[frame];
    const told = replay.clock === "generation" ? `Generation ${moment}` : `${moment.toLocaleString("en")} evaluations`;
    this.slider.value = frame;
    this.slider.setAttribute("aria-valuetext", (this.generation.textContent = told));
    this.speed.value = [...this.speed.options].some(({ value }) => value === this.choice.speed) ? this.choice.speed : "1";
    this.of.selectedIndex = lane;
    this.placeCursor();
    const solution = replay.curves && solutionsAt(replay.lanes[lane], frame)[this.choice.solution - 1];
    const sheet = solution && this.sheetAt(frame);
    this.renderCard(solution, sheet);
    this.renderTable(sheet && sheet === this.sheetAt(this.last) ? solution.index : null);

    const byObjective = sheet?.samples?.[solution.index];
    const neighbor = sheet?.neighbors?.[solution.index];
    this.scene = {
      ...{ frame, of: lane, hidden, brush: brushed, selected: solution?.index },
      neighbor: neighbor === solution?.index ? undefined : neighbor,
      samples: byObjective?.[0].map((_, i) => byObjective.map((values) => values[i])) ?? [],
    };
    this.frontPlot.schedule("frame", async (plotly) => {
      // A redraw in the middle of a drag would throw the camera back. A figure that is not drawn yet asks again.
      if ((this.pressed && !this.chart.parallel) || this.frontPlot.drawn?.[0] !== this.frontPlot.figure) return;
      const hint = this.chart.parallel ? "Drag along an axis to brush; click a point to ask about it." : "Click a point to ask about it.";
      const note = await this.chart.draw(plotly, this.scene);
      const zoom = this.chart.dwarfed && !this.data.offline ? "Display › Close-up shows the true front, which is a dot here." : "";
      this.note.textContent = `${note} ${this.replay.curves ? `${zoom} ${hint}` : ""}`;
    });
  }

  fill(element, key, html) {
    if (element.key?.every((part, i) => part === key[i])) return false;
    Object.assign(element, { key, innerHTML: html() });
    return true;
  }

  renderCard(solution, sheet) {
    this.card.hidden = !solution;
    if (!solution) return;
    const [lane, { index, point }] = [this.replay.lanes[this.lane], solution];
    const values = point.map((value, i) => `${this.replay.view.names[i]} = ${digits(value)}`).join(", ");
    const waiting = this.data.offline
      ? "This file keeps the variables and the samples of the final fronts only."
      : (this.data.trouble ? escaped(this.data.trouble) : "Its samples are being replayed from the seed…");
    this.fill(this.card, [lane, index, sheet, values, waiting], () => cardHtml({ lane, index, sheet, values, waiting }));
  }

  renderTable(selected) {
    const [sheet, sort, brush] = [this.sheetAt(this.last), Number(this.choice.sort) || 1, this.brushed];
    if (this.fill(this.rows, [sheet, sort, this.choice.brush], () => (sheet ? tableHtml(sheet, sort, brush) : ""))) {
      const count = this.rows.querySelectorAll("[data-row]").length;
      const part = sheet && count < sheet.x.length ? `: ${count} of ${sheet.x.length} within the brush` : "";
      this.caption.textContent = sheet ? `The final front of ${this.replay.lanes[this.lane].title}${part}` : "";
      this.brush.querySelectorAll("input").forEach((field, i) => {
        const end = brush[Math.floor(i / 2)]?.[i % 2];
        field.value = Number.isFinite(end) ? end : "";
      });
    }
    const [before, row] = ["[aria-current]", `[data-row="${selected}"]`].map((query) => this.rows.querySelector(query));
    if (row === before) return;
    before?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "true");
    const top = row?.offsetTop - this.rows.scrollTop;
    if (top < 2 * row?.offsetHeight || top > this.rows.clientHeight - row?.offsetHeight) {
      this.rows.scrollTop = row.offsetTop - this.rows.clientHeight / 2;
    }
  }

  placeCursor() {
    const full = this.curves._fullLayout;
    this.cursor.hidden = !full;
    if (!full) return;
    const { l, t, h } = full._size;
    const left = l + full.xaxis.c2p(this.replay.at[this.frame]);
    Object.assign(this.cursor.style, { left: `${left}px`, top: `${t}px`, height: `${h}px` });
  }

  // The clock, not the drawing, sets the pace: a slow machine skips generations.
  start() {
    this.stopClock();
    const first = this.frame < this.last ? this.frame : 0;
    const rate = Math.min(FRAMES_PER_SECOND, this.last / SHORTEST_PLAY_SECONDS) * Number(this.speed.value);
    const began = performance.now();
    const tick = () => {
      const frame = Math.min(this.last, first + Math.floor(((performance.now() - began) / 1000) * rate));
      this.clock = requestAnimationFrame(tick);
      this.moveTo(frame);
      if (frame === this.last) this.pause();
    };
    this.play.textContent = "Pause";
    tick();
  }

  stopClock() {
    cancelAnimationFrame(this.clock);
    this.clock = null;
    this.play.textContent = "Play";
  }

  pause() {
    if (!this.clock) return;
    this.stopClock();
    this.choose({});
  }

  close() {
    this.stopClock();
    clearTimeout(this.reporting);
    this.listeners.abort();
    this.frontPlot.close();
    this.curvesPlot.close();
    delete this.root.player;
  }
}

export default function showPlayer({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".player");
  const player = (root.player ??= new Player(root, data.script));
  player.load(data, (choice) => setTriggerValue("choice", choice));
  return () => player.close();
}
