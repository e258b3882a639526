// Reading the frames that probdom/app/run/replay.py makes, and writing them as text.

// A number with `count` significant digits. A large whole number keeps up to six.
function digits(value, count = 4) {
  const number = Number(value ?? NaN);
  if (Number.isNaN(number)) return "–";
  if (!Number.isFinite(number)) return number > 0 ? "∞" : "−∞";
  return String(Number(number.toPrecision(Math.abs(number) >= 10 ** count ? 6 : count))).replace("-", "−");
}

// A variable's value. A category is text already, and a whole number keeps all its digits.
function variableText(value) {
  return typeof value === "string" || Number.isSafeInteger(value) ? String(value) : digits(value);
}

function escaped(text) {
  return String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

// One contender's solutions in one frame. Each has its `index` in the front, and its entry of every column.
function solutionsAt(contender, frame) {
  const rows = contender.fronts[contender.shown[frame]] ?? [];
  return rows.map((row, index) => {
    const solution = { index };
    for (const name in contender.columns) solution[name] = contender.columns[name][row];
    return solution;
  });
}

// A solution's place as texts such as "f1 = 0.25". The names are HTML already.
function coordinateTexts(solution, view) {
  return solution.point.map((value, i) => `${view.names[i]} = ${(i === 0 && solution.label) || digits(value)}`);
}

// A brush holds the least and the greatest value for some objectives, by the objective's index.
function inBrush(values, brush) {
  return Object.entries(brush).every(([i, [low, high]]) => values[i] >= low && values[i] <= high);
}

// In the address, a brush reads 1:0.2:0.5,3::0.4. Objectives count from 1, and an empty end is open.
function parseBrush(text, objectiveCount) {
  const brush = {};
  for (const [objective, ...ends] of (text ?? "").split(",").map((part) => part.split(":"))) {
    if (!(objective >= 1 && objective <= objectiveCount) || ends.length !== 2 || ends.some(isNaN)) continue;
    brush[parseInt(objective) - 1] = [Number(ends[0] || -Infinity), Number(ends[1] || Infinity)];
  }
  return brush;
}

function brushText(brush) {
  const ranges = Object.entries(brush).filter(([, ends]) => ends.some(Number.isFinite));
  const endText = (end) => (Number.isFinite(end) ? end : "");
  return ranges.map(([i, ends]) => [Number(i) + 1, ...ends.map(endText)].join(":")).join();
}

// The next two leave an element alone if nothing has changed, because they run for every frame.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// `makeHtml` is called only if one of the `inputs` is new. Returns whether it was.
function setHtml(element, inputs, makeHtml) {
  if (element.inputs?.every((input, i) => input === inputs[i])) return false;
  Object.assign(element, { inputs, innerHTML: makeHtml() });
  return true;
}
