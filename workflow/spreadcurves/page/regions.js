// The region picker and its charts. A series is rows of a day number and values.
const DAY = 86400000, ORIGIN = Date.parse(data.origin);
const picker = document.getElementById("region");
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const dateOf = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "2-digit", timeZone: "UTC" });

function shape(parent, tag, attributes, text) {
  const child = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  if (text !== undefined) child.textContent = text;
  return child;
}

function roundStep(span, count) {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= span / count);
}

// `bands` lists pairs of columns of `rows`; the column between them is the line.
function chart(id, points, rows, bands, colour, marks = []) {
  const holder = document.getElementById(id);
  if (!holder) return;
  holder.replaceChildren();
  points = points.filter((point) => point[1] !== null);
  const width = holder.clientWidth, height = 260, left = 52, bottom = height - 24, middle = bands.length + 1;
  const svg = shape(holder, "svg", { width, height, role: "img", "aria-label": holder.nextElementSibling.textContent });
  const days = [...points, ...rows].map((row) => row[0]), central = [...points.map((p) => p[1]), ...rows.map((row) => row[middle])];
  const start = Math.min(...days), end = Math.max(...days), floor = Math.max(Math.min(...central), 0);
  const reach = Math.max(...central, floor + 1), top = Math.min(Math.max(reach, ...rows.map((row) => row.at(-1))), floor + 2.5 * (reach - floor));
  const step = roundStep(top - floor, 5), low = Math.floor(floor / step) * step, high = Math.ceil(top / step) * step;
  const x = (day) => left + ((width - left - 8) * (day - start)) / (end - start);
  const y = (value) => bottom - (bottom - 8) * Math.min(Math.max((value - low) / (high - low), 0), 1);
  const trace = (column) => rows.map((row) => `${x(row[0])},${y(row[column])}`);
  for (let value = low; value <= high + step / 2; value += step) {
    shape(svg, "line", { x1: left, x2: width - 8, y1: y(value), y2: y(value), stroke: "#e6e6e6" });
    shape(svg, "text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, compact.format(value));
  }
  const gap = Math.ceil((end - start) / Math.max(Math.floor((width - left) / 85), 1));
  for (let day = start; x(day) < width - 30; day += gap) {
    shape(svg, "line", { x1: x(day), x2: x(day), y1: bottom, y2: bottom + 4, stroke: "#666" });
    shape(svg, "text", { x: x(day), y: height - 6, "text-anchor": "middle" }, dateOf.format(ORIGIN + day * DAY));
  }
  for (const [lower, upper] of bands) shape(svg, "polygon", { points: [...trace(lower), ...trace(upper).reverse()].join(" "), fill: colour, opacity: 0.2 });
  shape(svg, "polyline", { points: trace(middle).join(" "), fill: "none", stroke: colour, "stroke-width": 2 });
  for (const day of marks.filter((day) => day >= start && day <= end)) {
    shape(svg, "line", { x1: x(day), x2: x(day), y1: 8, y2: bottom, stroke: "#d55e00", "stroke-dasharray": "4 3" });
  }
  for (const [day, value] of points) {
    shape(shape(svg, "circle", { cx: x(day), cy: y(value), r: 2 }), "title", {}, `${dateOf.format(ORIGIN + day * DAY)}: ${spell(value)}`);
  }
}

function showRegion() {
  const region = data.regions[picker.selectedIndex], flat = region.flat ?? [], recent = region.recent ?? [];
  document.getElementById("region-name").textContent = region.name;
  const marks = flat.filter((row) => row[1] && row[4] < 0.5).map((row) => (Date.parse(row[1]) - ORIGIN) / DAY);
  chart("chart-curve", region.reported, region.curve, [[1, 3]], "#0072b2", marks);
  chart("chart-daily", recent.map((row) => [row[0], row[2]]), region.daily, [[1, 5], [2, 4]], "#d55e00");
  chart("chart-cumulative", recent, region.cumulative, [[1, 5], [2, 4]], "#d55e00");
  const list = document.getElementById("region-flat");
  list.replaceChildren();
  for (const [threshold, mean, lower, upper, undefinedShare] of flat) {
    const what = data.flatKind === "gamma" ? `${spell(100 * threshold)}% of the final size reached` : `${spell(threshold)} still to come`;
    const when = mean ? `${mean} (95% interval ${lower ?? "open"} to ${upper ?? "open"})` : "no date";
    element(list, "li", `${what}: ${when}` + (undefinedShare >= 0.005 ? `; ${Math.round(100 * undefinedShare)}% of draws have none` : ""));
  }
}

for (const region of data.regions) element(picker, "option", region.name);
picker.onchange = window.onresize = showRegion;
document.getElementById("region-search").oninput = ({ target }) => {
  const wanted = target.value.toLowerCase(), names = data.regions.map((region) => region.name.toLowerCase());
  const found = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  if (found < 0) return;
  picker.selectedIndex = found;
  showRegion();
};
showRegion();
