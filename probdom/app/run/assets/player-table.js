// A final front as a table, and the fields that brush parallel axes without a pointer.

// Each column as its name and the value of each solution. `details` come from solutions.py.
function columnsOf(details) {
  const group = (names, rows, suffix) => (rows ? names.map((name, i) => [name + suffix, rows.map((row) => Number(row[i]))]) : []);
  return [
    ["Solution", details.counts.map((_, i) => i + 1)],
    ...group(details.objectives, details.observed, " observed"),
    ...group(details.objectives, details.truth, " true"),
    ["Samples", details.counts],
    ...group(details.constraints.map(([name]) => name), details.held, " held"),
    ...(details.constraints.length ? [["Safe", details.feasible.map((safe) => (safe ? "yes" : "no"))]] : []),
    ...details.variables.map(({ name, values }) => [name, values]),
  ];
}

// A column's cells share their decimals, unless its values are too large or too small for that.
function cellsOf(values) {
  if (typeof values[0] === "string") return values.map(escaped);
  const sizes = values.filter((value) => value && Number.isFinite(value)).map(Math.abs).sort((a, b) => a - b);
  const [middle, largest] = [sizes[sizes.length >> 1], sizes.at(-1)];
  const needed = (size, count) => count - 1 - Math.floor(Math.log10(size));
  const wanted = Math.max(0, needed(largest, 4), needed(Math.max(middle, largest / 1e4), 3));
  const decimals = sizes.every(Number.isInteger) ? 0 : wanted;
  const fits = (value) => Number.isFinite(value) && decimals <= 8 && !(largest >= 1e9);
  return values.map((value) => (fits(value) ? value.toFixed(decimals).replace("-", "−") : variableText(value)));
}

// `sort` is the place of a column from 1, and negative for the largest first.
function tableHtml(details, sort, brush) {
  const columns = columnsOf(details);
  const [, keys] = columns[Math.abs(sort) - 1] ?? columns[0];
  const order = [...keys.keys()].filter((row) => inBrush(details.observed[row].map(Number), brush));
  order.sort((a, b) => Math.sign(sort) * ((keys[a] > keys[b]) - (keys[a] < keys[b])));
  const headings = columns.map(([name], i) => {
    const state = Math.abs(sort) === i + 1 ? ` aria-sort="${sort > 0 ? "ascending" : "descending"}"` : "";
    return `<th scope="col"${state}><button type="button" data-sort="${i + 1}">${escaped(name)}</button></th>`;
  });
  const texts = columns.slice(1).map(([, values]) => cellsOf(values));
  const rows = order.map((row) => {
    const first = `<td><button type="button" aria-label="Select solution ${row + 1}">${row + 1}</button></td>`;
    return `<tr data-row="${row}">${first}${texts.map((cells) => `<td>${cells[row]}</td>`).join("")}</tr>`;
  });
  return `<table><thead><tr>${headings.join("")}</tr></thead><tbody>${rows.join("")}</tbody></table>`;
}

// Marks the selected solution's row, and scrolls the table to it without scrolling the page.
function markRow(table, selected) {
  const [before, row] = ["[aria-current]", `[data-row="${selected}"]`].map((query) => table.querySelector(query));
  if (row === before) return;
  before?.removeAttribute("aria-current");
  if (!row) return;
  row.setAttribute("aria-current", "true");
  const top = row.offsetTop - table.scrollTop;
  if (top < 2 * row.offsetHeight || top > table.clientHeight - row.offsetHeight) {
    table.scrollTop = row.offsetTop - table.clientHeight / 2;
  }
}

// The objectives' `names` are HTML already.
function brushHtml(names) {
  const field = (name, end) =>
    `<input type="number" step="any" placeholder="${end}" aria-label="${name.replaceAll('"', "&#34;")} ${end}">`;
  const fields = names.map((name) => `<span>${name}${field(name, "from")}${field(name, "to")}</span>`);
  return `${fields.join("")}<button type="button">Clear the filter</button>`;
}

function showBrush(holder, brush) {
  holder.querySelectorAll("input").forEach((field, i) => {
    const end = brush[Math.floor(i / 2)]?.[i % 2];
    field.value = Number.isFinite(end) ? end : "";
  });
}
