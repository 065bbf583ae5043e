// Charts. A point is [day, value]; a band's row is a day and then its values from the lowest to the highest.
const DAY = 86400000, ORIGIN = Date.parse(data.origin);
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const dates = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const dateOf = (day) => dates.format(ORIGIN + day * DAY);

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

// A line through points, broken where a value is unknown.
function outline(points, x, y) {
  return points.map(([day, value], k) => (value === null ? "" : `${k && points[k - 1][1] !== null ? "L" : "M"}${x(day)},${y(value)}`)).join("");
}

const middleOf = (row) => row[row.length >> 1];

function drawAxes(svg, { x, y, width, height, left, start, end, step, high }) {
  for (let value = 0; value <= high + step / 2; value += step) {
    shape(svg, "line", { x1: left, x2: width - 8, y1: y(value), y2: y(value), stroke: "#e6e6e6" });
    shape(svg, "text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, compact.format(value));
  }
  const gap = Math.ceil((end - start) / Math.max(Math.floor((width - left) / 100), 1));
  for (let day = start; x(day) < width - 36; day += gap) {
    shape(svg, "line", { x1: x(day), x2: x(day), y1: y(0), y2: y(0) + 4, stroke: "#666" });
    shape(svg, "text", { x: x(day), y: height - 6, "text-anchor": "middle" }, dateOf(day));
  }
}

// Pointing at the chart, or the arrow keys, put a day's values below it.
function addReadout(svg, holder, stops, x, bottom) {
  const readout = Object.assign(element(holder, "p"), { className: "readout", ariaLive: "polite" });
  const cursor = shape(svg, "line", { y1: 8, y2: bottom, stroke: "#1c1c1c", visibility: "hidden" });
  let at = Math.max(stops.findLastIndex((stop) => stop.reported), 0);
  function show(index) {
    at = Math.min(Math.max(index, 0), stops.length - 1);
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, x(stops[at].day));
    cursor.setAttribute("visibility", "visible");
    readout.textContent = `${dateOf(stops[at].day)}: ${stops[at].text}`;
  }
  svg.onpointermove = ({ clientX }) => {
    const distances = stops.map((stop) => Math.abs(x(stop.day) - clientX + svg.getBoundingClientRect().left));
    show(distances.indexOf(Math.min(...distances)));
  };
  svg.onfocus = () => show(at);
  svg.onkeydown = (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    show(at + move);
  };
}

// `fans` are {rows, colour, name}; the first is the main one. `behind` are grey lines, and `marks` dashed days.
// `nowcast` has a band's rows, for days that also have a point.
function chart(id, points, fans, { behind = [], marks = [], nowcast = [] } = {}) {
  const holder = document.getElementById(id);
  if (!holder) return;
  holder.replaceChildren();
  const known = points.filter((point) => point[1] !== null), main = fans[0].rows;
  const days = [...points, ...main].map((row) => row[0]), start = Math.min(...days), end = Math.max(...days, start + 1);
  const within = (rows) => rows.filter((row) => row[0] >= start && row[0] <= end);
  behind = behind.map(within);
  nowcast = within(nowcast);
  const reach = Math.max(0, ...[...known, ...behind.flat()].map((point) => point[1]), ...[...main, ...nowcast].map(middleOf)) || 1;
  const top = Math.min(Math.max(reach, ...main.map((row) => row.at(-1))), 2.5 * reach);
  const step = roundStep(top, 5), high = Math.ceil(top / step) * step;
  const width = holder.clientWidth, height = 300, left = 52, bottom = height - 24;
  const x = (day) => left + ((width - left - 8) * (day - start)) / (end - start);
  const y = (value) => bottom - (bottom - 8) * Math.min(Math.max(value / high, 0), 1);
  const svg = shape(holder, "svg", { width, height, tabindex: 0, role: "img", "aria-label": holder.nextElementSibling.textContent });
  drawAxes(svg, { x, y, width, height, left, start, end, step, high });

  for (const line of behind) shape(svg, "path", { d: outline(line, x, y), fill: "none", stroke: "#b5b5b5" });
  for (const { rows: all, colour, faint } of fans.toReversed()) {
    const rows = within(all), trace = (column) => rows.map((row) => `${x(row[0])},${y(row.at(column))}`);
    if (!rows.length) continue;
    for (let edge = 1; edge < rows[0].length >> 1; edge++) {
      shape(svg, "polygon", { points: [...trace(edge), ...trace(-edge).reverse()].join(" "), fill: colour, opacity: faint ? 0.07 : 0.2 });
    }
    shape(svg, "polyline", { points: trace(rows[0].length >> 1).join(" "), fill: "none", stroke: colour, "stroke-width": faint ? 1.3 : 2 });
  }
  for (const day of marks.filter((day) => day >= start && day <= end)) {
    shape(svg, "line", { x1: x(day), x2: x(day), y1: 8, y2: bottom, stroke: "#d55e00", "stroke-dasharray": "4 3" });
  }
  for (const [day, lower, median, upper] of nowcast) {
    shape(svg, "line", { x1: x(day), x2: x(day), y1: y(lower), y2: y(upper), stroke: "#8e44ad", "stroke-width": 2 });
    shape(svg, "rect", { x: x(day) - 2.5, y: y(median) - 2.5, width: 5, height: 5, fill: "#8e44ad" });
  }
  shape(svg, "path", { d: outline(points, x, y), fill: "none", stroke: "#1c1c1c" });
  if (known.length < 200) for (const [day, value] of known) shape(svg, "circle", { cx: x(day), cy: y(value), r: 1.8 });

  const interval = (row) => `${rounded.format(middleOf(row))} (95%: ${rounded.format(row[1])} to ${rounded.format(row.at(-1))})`;
  const stops = points.map(([day, value]) => ({ day, reported: true, text: value === null ? "unknown" : `${spell(value)} reported` }));
  for (const row of nowcast) {
    const stop = stops.find(({ day }) => day === row[0]);
    if (stop) stop.text += `; nowcast ${interval(row)}`;
  }
  const last = Math.max(...points.map((point) => point[0]));
  stops.push(...main.filter((row) => row[0] > last).map((row) => ({ day: row[0], text: `${fans[0].name} ${interval(row)}` })));
  addReadout(svg, holder, stops, x, bottom);
}

function sparkline(cell, points, ahead) {
  const all = [...points, ...ahead], top = Math.max(0, ...all.map((point) => point[1])) || 1, start = all[0][0];
  const x = (day) => 1 + (118 * (day - start)) / (all.at(-1)[0] - start), y = (value) => 23 - (22 * Math.max(value, 0)) / top;
  const svg = shape(cell, "svg", { width: 120, height: 24, viewBox: "0 0 120 24", preserveAspectRatio: "none", "aria-hidden": true });
  shape(svg, "path", { d: outline(points, x, y), fill: "none", stroke: "#1c1c1c" });
  shape(svg, "path", { d: outline(ahead, x, y), fill: "none", stroke: "#009e73", "stroke-width": 2 });
}
