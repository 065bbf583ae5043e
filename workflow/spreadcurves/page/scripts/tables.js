// Sortable, searchable tables. Every value from the data enters the page as text.
// A cell is a plain value, or {value, text} or {value, draw}: it is sorted by its value, whatever it shows.
const PAGE_ROWS = 15;
const byId = (id) => document.getElementById(id);

function element(parent, tag, text, properties = {}) {
  const child = Object.assign(parent.appendChild(document.createElement(tag)), properties);
  if (text !== undefined) child.textContent = text;
  return child;
}

function spell(value, digits = 4) {
  if (typeof value !== "number") return value ?? "";
  const whole = Math.abs(value) >= 10 ** (digits - 1);
  return value.toLocaleString("en", whole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

const valueOf = (cell) => (cell !== null && typeof cell === "object" ? cell.value : cell) ?? null;
const textOf = (cell) => cell?.text ?? spell(valueOf(cell));

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  return direction * (isNaN(a) || isNaN(b) ? String(a).localeCompare(b) : a - b);
}

// `wideOnly` names the columns that a phone leaves out. A table that is not `sortable` is also shown whole.
function mountTable(holder, { columns, rows, total = rows.length, wideOnly = [], sortable = true }) {
  holder.replaceChildren();
  if (!rows.length) return element(holder, "p", "None.");
  const controls = element(holder, "div", undefined, { className: "controls" });
  const table = element(element(holder, "div", undefined, { className: "scroll" }), "table");
  const search = element(controls, "input", undefined, { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const previous = element(controls, "button", "Previous"), next = element(controls, "button", "Next");
  const status = element(controls, "span", undefined, { role: "status" });
  const pageRows = sortable ? PAGE_ROWS : rows.length;
  if (rows.length <= pageRows) controls.remove();
  const head = element(element(table, "thead"), "tr"), body = element(table, "tbody");
  const classes = columns.map((name, column) => {
    const isNumber = rows.some((row) => typeof valueOf(row[column]) === "number" && !row[column]?.draw);
    return `${isNumber ? "number" : ""} ${wideOnly.includes(name) ? "wide-only" : ""}`;
  });
  let first = 0;

  function show(from) {
    const wanted = search.value.trim().toLowerCase();
    const matching = wanted ? rows.filter((row) => row.some((cell) => textOf(cell).toLowerCase().includes(wanted))) : rows;
    first = from;
    body.replaceChildren();
    for (const row of matching.slice(first, first + pageRows)) {
      const line = element(body, "tr");
      row.forEach((content, column) => {
        const cell = element(line, "td", undefined, { className: classes[column] });
        if (content?.draw) return content.draw(cell);
        cell.textContent = textOf(content);
        cell.classList.toggle("long", cell.textContent.length > 45);
      });
    }
    previous.disabled = first === 0;
    next.disabled = first + pageRows >= matching.length;
    const shown = matching.length ? `${first + 1} to ${first + body.rows.length} of ${spell(matching.length)}` : `No row matches “${search.value}”`;
    status.textContent = shown + (total > rows.length ? ` (the CSV file has all ${spell(total)} rows)` : "");
  }

  columns.forEach((name, column) => {
    const cell = element(head, "th", undefined, { className: classes[column] }), title = name.replaceAll("_", " ");
    if (!sortable) return (cell.textContent = title);
    element(cell, "button", title).onclick = () => {
      const direction = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of head.cells) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      rows.sort((a, b) => compare(valueOf(a[column]), valueOf(b[column]), direction));
      show(0);
    };
  });
  search.oninput = () => show(0);
  previous.onclick = () => show(first - pageRows);
  next.onclick = () => show(first + pageRows);
  show(0);
}

// A cell that a spreadsheet would run as a formula gets an apostrophe, as in the CSV files of the tables folder.
function asCsv(rows) {
  const quoted = (text) => `"${text.replace(/^(?=[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
  return rows.map((row) => row.map((cell) => (typeof cell === "string" ? quoted(cell) : cell ?? "")).join(",") + "\r\n").join("");
}

function download(address, name) {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

for (const holder of document.querySelectorAll("[data-table]")) mountTable(holder, data.tables[holder.dataset.table]);
