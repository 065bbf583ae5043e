// Charts of a series and its forecasts, drawn by Plotly. A day counts from the data's last date.
// A point is [day, value]. A band's row is a day, and then its values from the lowest to the highest.
const DAY = 86400000, LAST_DATE = Date.parse(data.lastDate);
const COLOURS = { reported: "#1c1c1c", forecast: "#009e73", past: "#e69f00", nowcast: "#8e44ad", threshold: "#d55e00", curve: "#0072b2", seasons: "#b5b5b5" };
const PLOTLY_SETTINGS = { displayModeBar: false, responsive: true, scrollZoom: false, doubleClick: false, showTips: false };
const HEADROOM = 2.5; // the axis ends at most this many times above the data and the medians
const dateFormat = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const dateOf = (day) => dateFormat.format(LAST_DATE + day * DAY);
const timeOf = (day) => new Date(LAST_DATE + day * DAY).toISOString().slice(0, 19);
const middleOf = (row) => row[row.length >> 1];
const withInterval = (row) => spell(middleOf(row), 3) + (row[1] < row.at(-1) ? ` (95% interval ${spell(row[1], 3)} to ${spell(row.at(-1), 3)})` : "");
// Plotly reads some tags in any text.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const faded = (colour, opacity) => `rgba(${[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))},${opacity})`;

function line(rows, column, name, colour, style = {}) {
  const x = rows.map((row) => timeOf(row[0])), y = rows.map((row) => row.at(column));
  return { x, y, name, legendgroup: name, mode: "lines", hoverinfo: "skip", marker: { color: colour, size: 5 }, ...style, line: { color: colour, width: 1.5, ...style.line } };
}

// The intervals and the median of one forecast. A single period is drawn a little wide, so that it shows.
function fan({ rows, name, colour, faint = false, middle = "median" }) {
  if (rows.length === 1) rows = [-1, 1].map((side) => [rows[0][0] + side, ...rows[0].slice(1)]);
  const traces = [], centre = rows[0].length >> 1;
  for (let edge = 1; edge < centre; edge++) {
    const outline = [...rows.map((row) => [row[0], row[edge]]), ...rows.map((row) => [row[0], row.at(-edge)]).reverse()];
    const style = { fill: "toself", fillcolor: faded(colour, faint ? 0.08 : 0.16 * edge), line: { width: 0 }, showlegend: !faint };
    traces.push(line(outline, 1, faint ? name : `${edge === 1 ? 95 : 50}% interval`, colour, style));
  }
  return [...traces, line(rows, centre, faint ? name : `${name}, ${middle}`, colour, { line: { width: faint ? 1.2 : 2.5 } })];
}

function nowcastTrace(rows) {
  const bars = { array: rows.map((row) => row[3] - row[2]), arrayminus: rows.map((row) => row[2] - row[1]), color: COLOURS.nowcast, width: 0 };
  return line(rows, 2, "Nowcast", COLOURS.nowcast, { mode: "markers", error_y: bars });
}

// What the readout says on each day.
function stopsOf(points, main, nowcast, threshold) {
  const texts = new Map(points.map(([day, value]) => [day, value === null ? "unknown" : `${spell(value)} reported`]));
  const last = points.at(-1)[0], append = (day, text) => texts.has(day) && texts.set(day, `${texts.get(day)}; ${text}`);
  for (const row of main.rows.filter((row) => row[0] > last)) texts.set(row[0], `${main.name.toLowerCase()} ${main.words?.get(row[0]) ?? withInterval(row)}`);
  for (const row of nowcast) append(row[0], `nowcast ${withInterval(row)}`);
  for (const [day, value] of threshold) append(day, `threshold ${spell(value, 3)}`);
  return [...texts].map(([day, text]) => ({ day, text: `${dateOf(day)}: ${text}` }));
}

// Returns Plotly's data and layout, and the stops. The first of `fans` is the main one. `marks` are dashed days.
function figureOf({ points, fans, unit, seasons = [], nowcast = [], threshold = [], marks = [] }) {
  const main = fans[0], days = [...points, ...main.rows].map((row) => row[0]);
  const start = Math.min(...days), end = Math.max(...days, start + 1), margin = (end - start) / 60;
  const within = (rows) => rows.filter((row) => row[0] >= start && row[0] <= end);
  [seasons, nowcast] = [seasons.map(within).filter((rows) => rows.length), within(nowcast)];
  const reach = Math.max(0, ...[...points, ...seasons.flat()].map((point) => point[1]), ...[...main.rows, ...nowcast].map(middleOf)) || 1;
  const highest = Math.max(reach, ...[...main.rows, ...nowcast].map((row) => row.at(-1)));
  const top = 1.06 * Math.max(Math.min(highest, HEADROOM * reach), ...threshold.map((row) => row[1]).filter((value) => value < 4 * HEADROOM * reach));
  const cutOff = main.rows.filter((row) => row.at(-1) > top).map((row) => [row[0], 0.98 * top]);
  const stops = stopsOf(points, main, nowcast, threshold);

  const traces = [
    line(stops.map(({ day }) => [day, 0]), 1, "", COLOURS.reported, { line: { width: 0 }, hoverinfo: "none", showlegend: false }),
    ...seasons.map((rows) => line(rows, 1, "Earlier seasons", COLOURS.seasons)),
    ...fans.filter(({ rows }) => within(rows).length).toReversed().flatMap(fan),
    line(threshold, 1, "Threshold", COLOURS.threshold, { line: { dash: "dash" }, mode: threshold.length > 1 ? "lines" : "markers" }),
    nowcastTrace(nowcast),
    line(points, 1, "Reported", COLOURS.reported, { mode: points.length < 200 ? "lines+markers" : "lines" }),
    line(cutOff, 1, "Interval goes on above", main.colour, { mode: "markers", marker: { color: main.colour, symbol: "triangle-up", size: 9 } }),
  ].filter((trace) => trace.x.length);
  const named = new Set();
  for (const trace of traces.filter((trace) => trace.showlegend !== false)) [trace.showlegend] = [!named.has(trace.name), named.add(trace.name)];

  const dashed = (day) => ({ type: "line", x0: timeOf(day), x1: timeOf(day), yref: "paper", y0: 0, y1: 1, line: { color: COLOURS.threshold, dash: "dash", width: 1 } });
  const layout = {
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: "system-ui, sans-serif", size: 12 },
    xaxis: { type: "date", range: [timeOf(start - margin), timeOf(end + margin)], fixedrange: true, automargin: true, showspikes: true, spikemode: "across", spikethickness: 1, spikecolor: COLOURS.reported },
    yaxis: { title: { text: plain(unit) }, range: [0, top], fixedrange: true, automargin: true },
    legend: { orientation: "h", traceorder: "reversed", x: 0, y: -0.16, yanchor: "top", itemclick: false, itemdoubleclick: false },
    showlegend: true,
    shapes: marks.filter((day) => day >= start && day <= end).map(dashed),
    hovermode: "x",
    hoverdistance: -1,
    dragmode: false,
  };
  return { traces, layout, stops };
}

// Pointing at the chart, a tap or the arrow keys put a day's values below it.
async function drawChart(holder, { traces, layout, stops }, description) {
  const readout = holder.nextElementSibling;
  let at = Math.max(stops.findLastIndex((stop) => stop.day <= 0), 0);
  const read = (index) => (readout.textContent = stops[(at = Math.min(Math.max(index, 0), stops.length - 1))].text);
  holder.ariaLabel = description;
  holder.onkeydown = (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move) return;
    event.preventDefault();
    read(at + move);
    Plotly.Fx.hover(holder, [{ curveNumber: 0, pointNumber: at }]);
  };
  read(at);
  await Plotly.react(holder, traces, layout, PLOTLY_SETTINGS);
  for (const name of ["plotly_hover", "plotly_click"]) {
    holder.removeAllListeners(name);
    holder.on(name, ({ points }) => read(points[0].pointNumber));
  }
}

// A 16:9 image for a slide, with all that it needs to stand alone.
async function saveChart({ traces, layout }, title, subtitle, name) {
  const forSlide = {
    ...structuredClone(layout),
    title: { text: plain(title), subtitle: { text: plain(subtitle) }, x: 0.02, font: { size: 20 } },
    margin: { l: 70, r: 30, t: 85, b: 20 },
    font: { ...layout.font, size: 13 },
  };
  download(await Plotly.toImage({ data: traces, layout: forSlide }, { format: "png", width: 960, height: 540, scale: 2 }), `${name}.png`);
}
