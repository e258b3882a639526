// Plays a race, and lets the visitor ask about its solutions. It comes after the scripts in replay_html.py.
//
// All that the visitor chooses is in `choice`, as text under the keys that it has in the address.

// The address is updated once the choice has stayed the same for this long.
const REPORT_AFTER_MS = 250;
const ELEMENTS = "play speed slider generation of previous next front side curves card facts key hint remarks brush caption rows";
// The front's chart leaves this much room under it for the controls and the note, in rem.
const CONTROLS_REM = 5.2;

const choiceText = (choice) => JSON.stringify(Object.entries(choice).sort());
const eyeText = (camera) => camera && [..."xyz"].map((axis) => camera.eye[axis].toFixed(2)).join();

class Player {
  constructor(root, script) {
    Object.assign(this, { root, choice: {}, reported: [], parsed: new Map(), listeners: new AbortController() });
    this.elements = Object.fromEntries(ELEMENTS.split(" ").map((name) => [name, root.querySelector(`.player-${name}`)]));
    const { front, curves, side, card } = this.elements;
    this.front = new FrontChart(front, script, () => this.afterDrawing());
    this.front.plot.fill = { share: 1, below: CONTROLS_REM };
    this.front.plot.onClick = (point) => this.select(...point.split(",").map(Number));
    this.curves = new CurvesPlot(curves, script, side, card);
    this.menus = {
      front: new Menu(front.parentElement, "fronts", { plot: this.front.plot }),
      curves: new Menu(side, "curves", { plot: this.curves }),
    };
    this.clock = new Clock((frame) => this.moveTo(frame), () => this.pause());
    listenToPlayer(this, this.listeners.signal);
  }

  // Takes in what the page has sent. `report` sends a choice back.
  load(data, report) {
    const previous = this.data;
    Object.assign(this, { data, report });
    if (choiceText(data.choice) !== this.given || data.race !== previous?.race) this.takeChoice(data.race === previous?.race);
    if (["frames", "front", "curves"].some((part) => data[part] !== previous?.[part])) this.open();
    this.parsed = new Map(data.details.flat().map((json) => [json, this.parsed.get(json) ?? JSON.parse(json)]));
    for (const name in this.menus) this.menus[name].offer(data.downloads?.[name] ?? []);
    const { front, key, remarks } = this.elements;
    front.ariaLabel = `${data.alt} The arrow keys select a solution.`;
    key.innerHTML = data.legend;
    remarks.innerHTML = data.remarks ?? "";
    this.prepareAutoplay();
    this.render();
    this.front.plot.refresh();
    this.curves.refresh();
  }

  // Each report comes back as a new address. Only a change from elsewhere overrules the visitor's newer choice.
  takeChoice(sameRace) {
    this.given = choiceText(this.data.choice);
    const echo = sameRace ? this.reported.indexOf(this.given) : -1;
    this.reported = echo < 0 ? [] : this.reported.slice(echo + 1);
    if (echo >= 0) return;
    this.clock.stop();
    clearTimeout(this.reportTimer);
    Object.assign(this, { choice: { ...this.data.choice }, waitingToPlay: false });
  }

  open() {
    const [frames, template] = [JSON.parse(this.data.frames), parseFigure(this.data.front)];
    const [x, y, z] = this.choice.camera?.split(",").map(Number) ?? [];
    this.firstEye = eyeText(template.layout.scene?.camera);
    const isEye = Number.isFinite(x + y + z) && Math.hypot(x, y, z) > 0;
    if (template.layout.scene && isEye) template.layout.scene.camera.eye = { x, y, z };
    Object.assign(this, { frames, last: frames.times.length - 1 });
    this.front.open(template, frames);
    this.curves.figure = parseFigure(this.data.curves);
    const { slider, of, previous, next, brush } = this.elements;
    slider.max = this.last;
    of.replaceChildren(...frames.contenders.map(({ title }) => new Option(title)));
    of.hidden = frames.contenders.length < 2;
    previous.disabled = next.disabled = !this.isOver;
    this.root.classList.toggle("running", !this.isOver);
    brush.hidden = !this.front.parallel;
    brush.innerHTML = this.front.parallel ? brushHtml(frames.view.names) : "";
  }

  // A demo plays when it opens, unless its address names a moment or a solution.
  prepareAutoplay() {
    const { autoplay } = this.data;
    if (!autoplay || autoplay === this.autoplayed) return;
    this.autoplayed = autoplay;
    const pinned = this.frames.clock in this.data.choice || "solution" in this.data.choice;
    if (pinned || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    this.clock.stop();
    this.choice[this.frames.clock] = String(this.frames.times[0]);
    this.waitingToPlay = true;
    this.front.drawnKey = null;
  }

  afterDrawing() {
    const { play, slider, front } = this.elements;
    play.disabled = slider.disabled = this.last < 1;
    front.removeAllListeners("plotly_legendclick");
    front.on("plotly_legendclick", ({ data, curveNumber }) => this.clickLegend(data[curveNumber].name));
    if (this.waitingToPlay) this.start();
  }

  // Returns whether Plotly should handle the click itself.
  clickLegend(traceName) {
    const place = this.frames.contenders.findIndex(({ traces }) => Object.values(traces).includes(traceName));
    if (place < 0) return true;
    const { key } = this.frames.contenders[place];
    const others = this.hidden.filter((other) => other !== key);
    if (this.front.parallel) this.select(place, null);
    else this.choose({ hide: (this.hidden.includes(key) ? others : [...others, key]).join() });
    return false;
  }

  rememberCamera() {
    const camera = eyeText(this.front.plot.camera());
    if (camera) this.choose({ camera: camera === this.firstEye ? null : camera });
  }

  // A race that is still running has no curves yet.
  get isOver() {
    return Boolean(this.curves.figure);
  }

  // Without a time, this is the last frame.
  frameAt(time) {
    return Math.max(0, this.frames.times.findLastIndex((at) => !(at > time)));
  }

  get frame() {
    return this.frameAt(Number(this.choice[this.frames.clock]));
  }

  // The place of the chosen contender.
  get of() {
    return Math.max(0, this.frames.contenders.findIndex(({ key }) => key === this.choice.of));
  }

  get hidden() {
    return this.choice.hide?.split(",") ?? [];
  }

  get brush() {
    return this.front.parallel ? parseBrush(this.choice.brush, this.frames.view.names.length) : {};
  }

  // The details of the chosen contender's front in a frame, if the page has sent them.
  detailsAt(frame) {
    const { steps, shown } = this.frames.contenders[this.of];
    return this.data.details[this.of]?.map((json) => this.parsed.get(json)).find(({ step }) => step === steps[shown[frame]]);
  }

  // Changes the choice. Null or "" removes a key.
  choose(changes) {
    const entries = Object.entries({ ...this.choice, ...changes }).filter(([, value]) => value != null && value !== "");
    this.choice = Object.fromEntries(entries.map(([key, value]) => [key, String(value)]));
    this.render();
    clearTimeout(this.reportTimer);
    this.reportTimer = setTimeout(() => {
      if (this.clock.running || choiceText(this.choice) === (this.reported.at(-1) ?? this.given)) return;
      this.reported.push(choiceText(this.choice));
      this.report(this.choice);
    }, REPORT_AFTER_MS);
  }

  // A solution's number holds for one front only, so another frame ends the selection.
  moveTo(frame) {
    const time = frame === this.last ? null : this.frames.times[frame];
    if (frame !== this.frame) this.choose({ [this.frames.clock]: time, solution: null });
  }

  seek(frame) {
    this.pause();
    this.moveTo(frame);
  }

  select(place, index) {
    if (!this.isOver) return;
    const { key } = this.frames.contenders[place];
    this.clock.stop();
    const hide = this.hidden.filter((other) => other !== key).join();
    this.choose({ of: place ? key : null, solution: index == null ? null : index + 1, hide });
  }

  deselect() {
    if (this.elements.card.contains(document.activeElement)) this.elements.front.focus();
    this.choose({ solution: null });
  }

  // Selects the next solution to the right, or with -1 to the left.
  selectNext(step) {
    const front = solutionsAt(this.frames.contenders[this.of], this.frame).filter(({ point }) => inBrush(point, this.brush));
    const order = front.sort((a, b) => a.point[0] - b.point[0]).map(({ index }) => index);
    const here = order.indexOf(this.choice.solution - 1);
    if (order.length) this.select(this.of, order.at(here < 0 ? Math.min(step, 0) : (here + step) % order.length));
  }

  togglePlay() {
    if (this.clock.running) this.pause();
    else if (this.last > 0) this.start();
  }

  start() {
    this.waitingToPlay = false;
    this.clock.start(this.frame < this.last ? this.frame : 0, this.last, Number(this.elements.speed.value));
    this.render();
  }

  pause() {
    if (!this.clock.running) return;
    this.clock.stop();
    this.choose({});
  }

  render() {
    const { frame, of, brush, hidden } = this;
    const solution = this.isOver ? solutionsAt(this.frames.contenders[of], frame)[this.choice.solution - 1] : undefined;
    const details = solution && this.detailsAt(frame);
    const [byObjective, neighbor] = [details?.samples?.[solution.index], details?.neighbors?.[solution.index]];
    const state = {
      ...{ frame, of, brush, hidden, selected: solution?.index },
      neighbor: neighbor === solution?.index ? undefined : neighbor,
      samples: byObjective?.[0].map((_, i) => byObjective.map((values) => values[i])) ?? [],
    };
    this.renderControls(state);
    this.renderCard(solution, details);
    this.renderTable(details && details === this.detailsAt(this.last) ? solution.index : null);
    this.front.show(state, this.clock.running);
    this.curves.showTime(this.frames.times[frame]);
  }

  renderControls(state) {
    const { play, slider, generation, speed, of, facts, hint } = this.elements;
    const time = this.frames.times[state.frame];
    slider.value = state.frame;
    slider.ariaValueText = this.frames.clock === "generation" ? `Generation ${time}` : `${time.toLocaleString("en")} evaluations`;
    speed.value = [...speed.options].some(({ value }) => value === this.choice.speed) ? this.choice.speed : "1";
    of.selectedIndex = state.of;
    const notes = this.front.notes(state);
    if (this.front.referenceIsADot(state) && !this.data.offline) notes.push("To see the true front, choose Display › Close-up.");
    setText(generation, slider.ariaValueText);
    setText(play, this.clock.running ? "Pause" : "Play");
    setText(facts, notes.join(" "));
    setText(hint, this.front.parallel ? "Drag along an axis to filter." : "Click a solution for details.");
    hint.hidden = Boolean(facts.textContent) || state.selected !== undefined;
  }

  renderCard(solution, details) {
    const { card } = this.elements;
    if (card.hidden !== !solution) {
      card.hidden = !solution;
      this.curves.refresh();
    }
    if (!solution) return;
    const [contender, { index }] = [this.frames.contenders[this.of], solution];
    const place = coordinateTexts(solution, this.frames.view).join(", ");
    const missing = this.data.offline
      ? "This file keeps the variables and the samples of the final fronts only."
      : escaped(this.data.trouble || "The run is being repeated from its seed, to get the samples…");
    setHtml(card, [contender, index, details, place, missing], () => cardHtml({ contender, index, details, place, missing }));
  }

  renderTable(selected) {
    const { rows, caption, brush } = this.elements;
    const [details, sort] = [this.detailsAt(this.last), Number(this.choice.sort) || 1];
    if (setHtml(rows, [details, sort, this.choice.brush], () => (details ? tableHtml(details, sort, this.brush) : ""))) {
      const [count, total] = [rows.querySelectorAll("[data-row]").length, details?.counts.length];
      const filtered = count < total ? `: ${count} of ${total} solutions pass the filter` : "";
      caption.textContent = details ? `The final front of ${this.frames.contenders[this.of].title}${filtered}` : "";
      showBrush(brush, this.brush);
    }
    markRow(rows, selected);
  }

  close() {
    this.clock.stop();
    clearTimeout(this.reportTimer);
    this.listeners.abort();
    this.front.close();
    this.curves.close();
    for (const menu of this.root.querySelectorAll(".menu")) menu.remove();
    delete this.root.player;
  }
}

export default function showPlayer({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".player");
  const player = (root.player ??= new Player(root, data.script));
  player.load(data, (choice) => setTriggerValue("choice", choice));
  return () => player.close();
}
