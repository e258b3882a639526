// The card of the selected solution, from the `details` that probdom/app/run/solutions.py makes.

const GRAY = "#8a8f98";
// More variables than this are shown as a row of small bars.
const MOST_VARIABLE_ROWS = 6;
const VERDICTS = { 1: "wins", 0: "a draw", "-1": "loses" };
// Steps of the golden ratio scatter the dots of the samples evenly, and in the same way each time.
const JITTER_STEP = 0.618;

const percent = (share) => `${(100 * share).toFixed(2)}%`;
const shareOf = (value, low, high) => (high > low ? (value - low) / (high - low) : 0.5);

function tick(share, bottom, dashed = false) {
  const x = percent(share);
  return `<line x1="${x}" x2="${x}" y2="${bottom}" stroke="currentColor" stroke-width="2" stroke-dasharray="${dashed ? 2 : 0}"/>`;
}

// A bar from 0 to 1, filled up to `share`, with a tick at each of `marks`.
function gauge(share, color, marks = []) {
  const bar = (width, fill) => `<rect y="3" height="8" rx="2" width="${percent(width)}" fill="${fill}"/>`;
  const ticks = marks.map((mark) => tick(mark, 14)).join("");
  return `<svg height="14" aria-hidden="true">${bar(1, `${GRAY}40`)}${bar(share, color)}${ticks}</svg>`;
}

function textLine(text, picture = "") {
  return `<div class="player-line"><span>${text}</span>${picture}</div>`;
}

// The samples of a solution above those of its neighbor, on one objective.
function sampleStrip(details, index, objective, color) {
  const pair = [...new Set([index, details.neighbors[index]])];
  const rows = pair.map((i) => details.samples[i][objective].filter((value) => value != null));
  const [mean, truth] = [details.observed, details.truth].map((values) => Number(values?.[index][objective]));
  const all = [...rows.flat(), mean, truth].filter(Number.isFinite);
  if (!all.length) return "";
  const [low, high] = [Math.min(...all), Math.max(...all)];
  if (digits(low, 6) === digits(high, 6)) return "<small>Its samples do not scatter.</small>";
  const dots = rows.flatMap((values, row) =>
    values.map((value, i) => {
      const [x, y] = [percent(shareOf(value, low, high)), 3 + 13 * row + 9 * ((i * JITTER_STEP) % 1)];
      return `<circle cx="${x}" cy="${y.toFixed(1)}" r="1.7" fill="${row ? GRAY : color}" opacity="0.55"/>`;
    }),
  );
  const mark = (value, ...style) => (Number.isFinite(value) ? tick(shareOf(value, low, high), ...style) : "");
  const ends = `<text y="37">${digits(low)}</text><text x="100%" y="37" text-anchor="end">${digits(high)}</text>`;
  const content = [...dots, mark(mean, 15), mark(truth, 26, true), ends].join("");
  return `<svg class="player-cloud" height="39" aria-hidden="true">${content}</svg>`;
}

function comparisonLine(details, index, objective, color) {
  const [better, verdict, gamma] = [details.better[index][objective], details.verdicts[index][objective], details.threshold];
  const lower = digits(1 - gamma);
  const reasons = { 1: `above γ = ${gamma}`, 0: `between ${lower} and γ = ${gamma}`, "-1": `below 1 − γ = ${lower}` };
  const reason = gamma == null ? `. Judged by <code>${escaped(details.operator)}</code>` : `, ${reasons[verdict]}`;
  const text = `Pr(better) = ${better.toFixed(2)}${reason}: <b>${VERDICTS[verdict]}</b>`;
  return textLine(text, gauge(better, color, gamma == null ? [] : [1 - gamma, gamma]));
}

function comparisonOutcome(details, index) {
  if (details.neighbors[index] === index) return "It is the only solution of its front.";
  const neighbor = `its neighbor, solution ${details.neighbors[index] + 1}`;
  const [wins, loses] = [1, -1].map((verdict) => details.verdicts[index].includes(verdict));
  if (wins && loses) return `It wins and loses against ${neighbor}, so <b>neither dominates</b>.`;
  if (wins) return `On the objectives, <b>it dominates</b> ${neighbor}.`;
  if (loses) return `On the objectives, <b>it is dominated</b> by ${neighbor}.`;
  return `It only draws with ${neighbor}, so <b>neither dominates</b>.`;
}

function objectiveSections(details, index, color) {
  return details.objectives.map((name, i) => {
    const truth = details.truth ? `, true ${digits(details.truth[index][i])}` : "";
    const values = textLine(`<b>${escaped(name)}</b>: observed ${digits(details.observed[index][i])}${truth}`);
    if (!details.samples) return values;
    const comparison = details.neighbors[index] === index ? "" : comparisonLine(details, index, i, color);
    return values + sampleStrip(details, index, i, color) + comparison;
  });
}

function constraintSection(details, index, color) {
  const chanceText = (share) => (share > 0.9999 && share < 1 ? "over 99.99%" : `${digits(100 * share)}%`);
  const lines = details.constraints.map(([name, wanted], i) => {
    const [held, exact] = [details.held[index][i], details.chances?.[index][i]];
    const text = `<b>${escaped(name)}</b>: ${chanceText(held)} observed${exact == null ? "" : `, ${chanceText(exact)} true`}`;
    // Only the top of the scale matters, so the gauge starts three times as far below 1 as the reliability.
    const place = (value) => Math.max(0, shareOf(value, Math.max(0, 1 - 3 * (1 - wanted)), 1));
    const needed = `<small>(needs ${digits(100 * wanted, 6)}%)</small>`;
    return textLine(`${text} ${needed}`, gauge(place(exact ?? held), color, [place(wanted)]));
  });
  const verdict = details.feasible[index] ? "safe" : "not shown to be safe";
  return `It is <b>${verdict}</b>. Each constraint holds with this chance:${lines.join("")}`;
}

// A category has no bounds, and so no bar.
function variableSection({ variables }, index, color) {
  const texts = variables.map(({ name, values, shares, low, high, log }) => {
    const bounds = shares ? ` <small>(${variableText(low)} to ${variableText(high)}${log ? ", log scale" : ""})</small>` : "";
    return `${escaped(name)} = ${escaped(variableText(values[index]))}${bounds}`;
  });
  if (variables.length <= MOST_VARIABLE_ROWS || variables.some(({ shares }) => !shares)) {
    return variables.map(({ shares }, i) => textLine(texts[i], shares ? gauge(shares[index], color) : "")).join("");
  }
  const bars = variables.map(({ shares }, i) => {
    const place = `x="${percent(i / variables.length)}" width="${percent(0.8 / variables.length)}"`;
    const height = Math.max(1.5, 26 * shares[index]);
    const title = `<title>${texts[i].replace(/<\/?small>/g, "")}</title>`;
    const filled = `<rect ${place} y="${26 - height}" height="${height}" fill="${color}"/>`;
    return `<g>${title}<rect ${place} height="26" fill="${GRAY}33"/>${filled}</g>`;
  });
  const summary = `<summary>${variables.length} variables, each between its bounds</summary>`;
  return `<details>${summary}${texts.join("<br>")}</details><svg height="26" aria-hidden="true">${bars.join("")}</svg>`;
}

// `place` is where the solution lies. `missing` says why the details or their samples are not there.
function cardHtml({ contender, index, details, place, missing }) {
  const count = details?.counts[index];
  const samples = count ? ` <small>${count.toLocaleString("en")} sample${count > 1 ? "s" : ""}</small>` : "";
  const title = `<span><b>Solution ${index + 1} of ${escaped(contender.title)}</b>${samples}</span>`;
  const header = `<header>${title}<button type="button" aria-label="Close">×</button></header>`;
  if (!details) return `${header}<section>${place}</section><section><small>${missing}</small></section>`;
  const key = [
    "The dots are its samples, and the line is their mean.",
    details.truth ? "The dashed line is the true value." : "",
    details.neighbors?.[index] === index ? "" : "The gray dots are its neighbor's samples.",
  ];
  const sections = [
    ...(details.constraints.length ? [constraintSection(details, index, contender.color)] : []),
    ...objectiveSections(details, index, contender.color),
    variableSection(details, index, contender.color),
    ...(details.samples ? [`<small>${key.join(" ")}</small>`] : []),
  ];
  const opening = details.samples ? comparisonOutcome(details, index) : `<small>${missing}</small>`;
  return header + opening + sections.map((section) => `<section>${section}</section>`).join("");
}
