// Sortable, searchable tables. Every value from the data enters the page as text.
const PAGE_ROWS = 15;

function element(parent, tag, text) {
  const child = parent.appendChild(document.createElement(tag));
  if (text !== undefined) child.textContent = text;
  return child;
}

function spell(value) {
  return typeof value === "number" ? value.toLocaleString("en", { maximumSignificantDigits: 15 }) : value ?? "";
}

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  return direction * (isNaN(a) || isNaN(b) ? String(a).localeCompare(b) : a - b);
}

// `draw` maps a column to a function that fills its cell.
function mountTable(holder, { columns, rows, total, draw = {} }) {
  if (!rows.length) return element(holder, "p", "None.");
  const controls = element(holder, "div"), scroll = element(holder, "div"), table = element(scroll, "table");
  controls.className = "controls";
  scroll.className = "scroll";
  const search = Object.assign(element(controls, "input"), { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const previous = element(controls, "button", "Previous"), next = element(controls, "button", "Next"), status = element(controls, "span");
  if (rows.length <= PAGE_ROWS) controls.remove();
  const head = element(element(table, "thead"), "tr"), body = element(table, "tbody");
  let first = 0;

  function show(from) {
    const wanted = search.value.toLowerCase();
    const matching = rows.filter((row) => row.join(" ").toLowerCase().includes(wanted));
    first = from;
    body.replaceChildren();
    for (const row of matching.slice(first, first + PAGE_ROWS)) {
      const line = element(body, "tr");
      columns.forEach((_, column) => {
        const value = row[column], cell = element(line, "td", draw[column] ? undefined : spell(value));
        cell.className = typeof value === "number" ? "number" : value?.length > 45 ? "long" : "";
        draw[column]?.(cell, row);
      });
    }
    previous.disabled = first === 0;
    next.disabled = first + PAGE_ROWS >= matching.length;
    status.textContent = `${Math.min(first + 1, matching.length)} to ${first + body.rows.length} of ${spell(matching.length)}`
      + (total > rows.length ? ` (the CSV file has all ${spell(total)} rows)` : "");
  }

  columns.forEach((name, column) => {
    const cell = element(head, "th");
    if (rows.some((row) => typeof row[column] === "number")) cell.className = "number";
    element(cell, "button", name.replaceAll("_", " ")).onclick = () => {
      const direction = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of head.cells) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      rows.sort((a, b) => compare(a[column], b[column], direction));
      show(0);
    };
  });
  search.oninput = () => show(0);
  previous.onclick = () => show(first - PAGE_ROWS);
  next.onclick = () => show(first + PAGE_ROWS);
  show(0);
}

for (const holder of document.querySelectorAll("[data-table]")) mountTable(holder, data.tables[holder.dataset.table]);
