// A final front as a table, and the fields that brush parallel axes without a pointer.

// Each column as its name and the value of each solution.
function columnsOf(sheet) {
  const part = (names, values, suffix) =>
    values ? names.map(([name], i) => [name + suffix, values.map((row) => Number(row[i]))]) : [];
  return [
    ["Solution", sheet.x.map((_, i) => i + 1)],
    ...part(sheet.objectives, sheet.observed, " observed"),
    ...part(sheet.objectives, sheet.truth, " true"),
    ["Samples", sheet.counts],
    ...part(sheet.constraints, sheet.held, " held"),
    ...(sheet.constraints.length ? [["Safe", sheet.feasible]] : []),
    ...part(sheet.variables, sheet.x, "").map(([name, values], i) => [name, sheet.choices[i] ?? values]),
  ];
}

// A column's cells share their decimals, unless its values are too large or too small for that.
function cellsOf(values) {
  if (typeof values[0] === "string") return values.map(escaped);
  if (typeof values[0] === "boolean") return values.map((value) => (value ? "yes" : "no"));
  const sizes = values.filter((value) => value && Number.isFinite(value)).map(Math.abs).sort((a, b) => a - b);
  const [middle, most] = [sizes[sizes.length >> 1], sizes.at(-1)];
  const needed = (size, count) => count - 1 - Math.floor(Math.log10(size));
  const decimals = sizes.every(Number.isInteger) ? 0 : Math.max(0, needed(most, 4), needed(Math.max(middle, most / 1e4), 3));
  const fixed = (value) => Number.isFinite(value) && decimals <= 8 && !(most >= 1e9);
  return values.map((value) => (fixed(value) ? value.toFixed(decimals).replace("-", "−") : digits(value)));
}

// `sort` is the place of a column from 1, and negative for the largest first.
function tableHtml(sheet, sort, brush) {
  const columns = columnsOf(sheet);
  const [, by] = columns[Math.abs(sort) - 1] ?? columns[0];
  const order = [...by.keys()].filter((row) => inBrush(sheet.observed[row].map(Number), brush));
  order.sort((a, b) => Math.sign(sort) * (by[a] > by[b] ? 1 : by[a] < by[b] ? -1 : 0));
  const heads = columns.map(([name], i) => {
    const state = Math.abs(sort) === i + 1 ? ` aria-sort="${sort > 0 ? "ascending" : "descending"}"` : "";
    return `<th scope="col"${state}><button type="button" data-sort="${i + 1}">${escaped(name)}</button></th>`;
  });
  const texts = columns.slice(1).map(([, values]) => cellsOf(values));
  const rows = order.map((row) => {
    const first = `<td><button type="button" aria-label="Select solution ${row + 1}">${row + 1}</button></td>`;
    return `<tr data-row="${row}">${first}${texts.map((cells) => `<td>${cells[row]}</td>`).join("")}</tr>`;
  });
  return `<table><thead><tr>${heads.join("")}</tr></thead><tbody>${rows.join("")}</tbody></table>`;
}

// In the address, a brush reads 1:0.2:0.5,3::0.4 for the objective, the least and the greatest value.
function parseBrush(text, count) {
  const ranges = (text ?? "").split(",").map((part) => part.split(":"));
  const usable = ranges.filter(([axis, ...ends]) => axis >= 1 && axis <= count && ends.length === 2 && !ends.some(isNaN));
  return Object.fromEntries(usable.map(([axis, low, high]) => [parseInt(axis) - 1, [+(low || -Infinity), +(high || Infinity)]]));
}

function brushText(brush) {
  const ranges = Object.entries(brush).filter(([, ends]) => ends.some(Number.isFinite));
  return ranges.map(([axis, ends]) => [+axis + 1, ...ends.map((end) => (Number.isFinite(end) ? end : ""))].join(":")).join();
}

function brushHtml(names) {
  const field = (name, end) => `<input type="number" step="any" placeholder="${end}" aria-label="${name.replaceAll('"', "&#34;")} ${end}">`;
  const fields = names.map((name) => `<span>${name}${field(name, "from")}${field(name, "to")}</span>`);
  return `${fields.join("")}<button type="button">Clear the brush</button>`;
}
