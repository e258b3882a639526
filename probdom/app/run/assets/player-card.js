// The card of the selected solution, from a sheet made by probdom/figures/solutions.py.

const GRAY = "#8a8f98";
const MOST_VARIABLE_ROWS = 6;
const VERDICTS = { 1: "wins", 0: "a draw", "-1": "loses" };

function escaped(text) {
  return String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const percent = (share) => `${(100 * share).toFixed(2)}%`;
const shareOf = (value, low, high) => (high - low > 1e-11 * Math.max(Math.abs(high), 1e-300) ? (value - low) / (high - low) : 0.5);

function tick(share, top, bottom, stroke = "currentColor", more = "") {
  const x = percent(share);
  return `<line x1="${x}" x2="${x}" y1="${top}" y2="${bottom}" stroke="${stroke}" stroke-width="2" ${more}/>`;
}

// A bar from 0 to 1, filled up to `share`, with a tick at each of `marks`.
function gauge(share, color, marks = []) {
  const bar = (width, fill) => `<rect y="3" height="8" rx="2" width="${percent(width)}" fill="${fill}"/>`;
  const ticks = marks.map((mark) => tick(mark, 0, 14)).join("");
  return `<svg height="14" aria-hidden="true">${bar(1, `${GRAY}40`)}${bar(share, color)}${ticks}</svg>`;
}

function textLine(text, picture = "") {
  return `<div class="player-line"><span>${text}</span>${picture}</div>`;
}

// The samples of a solution above those of its neighbor, on one objective.
function cloud(sheet, index, objective, color) {
  const rivals = [...new Set([index, sheet.neighbors[index]])];
  const rows = rivals.map((i) => sheet.samples[i][objective].filter((value) => value != null));
  const marks = [sheet.observed, sheet.truth].map((values) => Number(values?.[index][objective]));
  const all = [...rows.flat(), ...marks].filter(Number.isFinite);
  if (!all.length) return "";
  const [low, high] = [Math.min(...all), Math.max(...all)];
  if (digits(low, 6) === digits(high, 6)) return "<small>Its samples do not scatter.</small>";
  const dots = rows.flatMap((values, row) =>
    values.map((value, i) => {
      const [x, y] = [percent(shareOf(value, low, high)), 3 + 13 * row + 9 * ((i * 0.618) % 1)];
      return `<circle cx="${x}" cy="${y.toFixed(1)}" r="1.7" fill="${row ? GRAY : color}" opacity="0.55"/>`;
    }),
  );
  const ticks = marks.map((mark, dashed) =>
    Number.isFinite(mark) ? tick(shareOf(mark, low, high), 0, dashed ? 26 : 15, undefined, dashed ? 'stroke-dasharray="2"' : "") : "",
  );
  const ends = `<text y="37">${digits(low)}</text><text x="100%" y="37" text-anchor="end">${digits(high)}</text>`;
  return `<svg class="player-cloud" height="39" aria-hidden="true">${dots.join("")}${ticks.join("")}${ends}</svg>`;
}

function duelLine(sheet, index, objective, color) {
  const [better, verdict] = [sheet.better[index][objective], sheet.verdicts[index][objective]];
  const gamma = sheet.threshold;
  const lower = digits(1 - gamma);
  const against = { 1: `above γ = ${gamma}`, 0: `between ${lower} and γ = ${gamma}`, "-1": `below 1 − γ = ${lower}` };
  const reason = gamma == null ? `; by ${escaped(sheet.operator)}` : `, ${against[verdict]}`;
  const text = `Pr(better) = ${better.toFixed(3)}${reason}: <b>${VERDICTS[verdict]}</b>`;
  return textLine(text, gauge(better, color, gamma == null ? [] : [1 - gamma, gamma]));
}

function outcome(sheet, index) {
  const rival = sheet.neighbors[index];
  if (rival === index) return "It is alone on its front, so it has no neighbor to meet.";
  const [wins, loses] = [1, -1].map((verdict) => sheet.verdicts[index].includes(verdict));
  const result = wins && loses ? "each wins somewhere, so <b>neither dominates</b>"
    : wins ? "it wins and never loses, so <b>it dominates</b> on the objectives"
    : loses ? "it loses and never wins, so <b>it is dominated</b> on the objectives"
    : "all are draws, so <b>neither dominates</b>";
  return `Duel with its neighbor, solution ${rival + 1}: ${result}.`;
}

function objectiveSections(sheet, index, color) {
  return sheet.objectives.map(([name], i) => {
    const truth = sheet.truth ? `, true ${digits(sheet.truth[index][i])}` : "";
    const values = textLine(`<b>${escaped(name)}</b>: observed ${digits(sheet.observed[index][i])}${truth}`);
    if (!sheet.samples) return values;
    return values + cloud(sheet, index, i, color) + (sheet.neighbors[index] === index ? "" : duelLine(sheet, index, i, color));
  });
}

function constraintSection(sheet, index, color) {
  const told = (share) => (share > 0.9999 && share < 1 ? "over 99.99%" : `${digits(100 * share)}%`);
  const lines = sheet.constraints.map(([name, wanted], i) => {
    const [held, exact] = [sheet.held[index][i], sheet.chances?.[index][i]];
    const text = `<b>${escaped(name)}</b>: ${told(held)} observed${exact == null ? "" : `, ${told(exact)} true`}`;
    // Only the top of the scale matters: it starts three times as far below 1 as the reliability.
    const place = (value) => Math.max(0, shareOf(value, Math.max(0, 1 - 3 * (1 - wanted)), 1));
    return textLine(`${text} <small>(needs ${digits(100 * wanted, 6)}%)</small>`, gauge(place(exact ?? held), color, [place(wanted)]));
  });
  const verdict = sheet.feasible[index] ? "it is <b>safe</b>" : "it is <b>not shown to be safe</b>";
  return `Chance that each constraint holds; ${verdict}.${lines.join("")}`;
}

function variableSection(sheet, index, color) {
  const x = sheet.x[index];
  const told = sheet.variables.map(([name, low, high], i) => {
    if (sheet.choices[i]) return `${escaped(name)} = ${escaped(sheet.choices[i][index])}`;
    const shown = sheet.whole[i] ? String : (value) => digits(value);
    return `${escaped(name)} = ${shown(x[i])} <small>(${shown(low)} to ${shown(high)})</small>`;
  });
  const shares = sheet.shares[index];
  if (x.length <= MOST_VARIABLE_ROWS) return told.map((text, i) => textLine(text, sheet.choices[i] ? "" : gauge(shares[i], color))).join("");
  const bars = shares.map((share, i) => {
    const place = `x="${percent(i / x.length)}" width="${percent(0.8 / x.length)}"`;
    const height = Math.max(1.5, 26 * share);
    const title = told[i].replace(/<\/?small>/g, "");
    return `<g><title>${title}</title><rect ${place} height="26" fill="${GRAY}33"/><rect ${place} y="${26 - height}" height="${height}" fill="${color}"/></g>`;
  });
  const all = `<summary>${x.length} variables, each within its bounds</summary>${told.join("<br>")}`;
  return `<details>${all}</details><svg class="player-variables" height="26" aria-hidden="true">${bars.join("")}</svg>`;
}

// `waiting` says what is missing, if the sheet is or its samples are.
function cardHtml({ lane, index, sheet, values, waiting }) {
  const count = sheet?.counts[index];
  const title = `<b>Solution ${index + 1} of ${escaped(lane.title)}</b>${count ? ` <small>${count.toLocaleString("en")} sample${count > 1 ? "s" : ""}</small>` : ""}`;
  const header = `<header><span>${title}</span><button type="button" aria-label="Close">×</button></header>`;
  if (!sheet) return `${header}<section>${values}</section><section><small>${waiting}</small></section>`;
  const dueled = sheet.samples && sheet.neighbors[index] !== index;
  const key = `Dots: samples${dueled ? " (gray: the neighbor's)" : ""}. Line: mean. `;
  const sections = [
    ...(sheet.constraints.length ? [constraintSection(sheet, index, lane.color)] : []),
    ...objectiveSections(sheet, index, lane.color),
    variableSection(sheet, index, lane.color),
    `<small>${sheet.samples ? key : ""}${sheet.truth && sheet.samples ? "Dashed: true." : ""}</small>`,
  ];
  const lead = sheet.samples ? outcome(sheet, index) : `<small>${waiting}</small>`;
  return header + lead + sections.map((section) => `<section>${section}</section>`).join("");
}
