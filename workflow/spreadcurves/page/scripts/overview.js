// All places of one outcome in one coming period, as a table and on a map.
const BARS = "▁▂▃▄▅▆▇█", TREND_STEPS = 6;
// Plotly would fetch a map of the world, even to hide it.
window.PlotlyGeoAssets = { topojson: { world_110m: { type: "Topology", objects: {}, arcs: [] } } };

// The last few steps and the forecast, as a row of bars. Days are taken by week, so that weekdays do not hide the trend.
function drawTrend(cell, outcome, series) {
  const nowcast = new Map((series.nowcast ?? []).map(([day, , median]) => [day, median])), steps = new Map();
  for (const [day, value] of pointsOf(outcome, series, "recent")) {
    const step = data.daily ? Math.floor(-day / WEEK) : day, known = nowcast.get(day) ?? value;
    steps.set(step, [...(steps.get(step) ?? []), ...(known === null ? [] : [known])]);
  }
  const past = [...steps.values()].slice(-TREND_STEPS).map((values) => values.reduce((sum, value) => sum + value, 0) / values.length);
  const ahead = series.next.slice(0, TREND_STEPS).map((row) => asDrawn(outcome, [row[0], row[3]])[1]);
  const top = Math.max(...past.filter(isFinite), ...ahead) || 1;
  const bars = (values) => values.map((value) => (isNaN(value) ? "·" : BARS[Math.round((7 * Math.max(value, 0)) / top)])).join("");
  element(element(cell, "span", bars(past), { className: "trend", ariaHidden: true }), "b", bars(ahead));
}

function drawName(cell, outcome, place, doubts) {
  element(cell, "a", place.name, { href: addressOf(outcome, place) }).onclick = (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    choose(outcome, place, true);
  };
  if (doubts) element(cell, "span", " ⚠", { className: "doubt", role: "img", title: doubts.join(" "), ariaLabel: `Doubtful: ${doubts.join(" ")}` });
}

// One place's cells, by column.
function cellsOf(outcome, place, step) {
  const series = outcome.series.get(place.id), [day, lower, , median, , , latest, rise] = series.next[step];
  const [forecast, interval, chance, direction] = series.nextWords[step];
  const rate = place.people && !outcome.areRates ? (1e5 * median) / place.people : null;
  return {
    Region: { value: place.name, draw: (cell) => drawName(cell, outcome, place, series.doubts) },
    Trend: { value: latest ? median / latest : null, text: "", draw: (cell) => drawTrend(cell, outcome, series) },
    Latest: { value: latest, text: series.latest },
    Forecast: { value: median, text: forecast },
    "95% interval": { value: lower, text: interval },
    "Per 100,000": { value: rate, text: spell(rate, 2) },
    "Chance of a rise": { value: rise, text: chance },
    Direction: { value: place.isSum ? `${direction} (a total)` : direction },
    "Threshold passed by then": alertCells(series, day)[2],
  };
}

function showOverview(outcome) {
  const step = byId("period").selectedIndex, places = data.places.filter((place) => outcome.series.has(place.id));
  const cells = places.map((place) => cellsOf(outcome, place, step));
  const columns = Object.keys(cells[0]).filter((name) => cells.some((row) => valueOf(row[name]) !== null));
  const rows = cells.map((row) => columns.map((name) => row[name]));
  byId("overview-caption").textContent = `${capitalised(outcome.title)}: the latest ${data.step}, and the forecast for ${byId("period").value}. `
    + "The trend shows recent values in black and the forecast in green. ⚠ marks a doubtful forecast. Choose a heading to sort, or a region to see it.";
  mountTable(byId("overview"), { columns, rows, wideOnly: ["Trend", "95% interval", "Direction", ...(columns.length > 8 ? ["Latest"] : [])] });
  if (data.map) showMap(outcome, places, cells, columns);
}

async function showMap(outcome, places, cells, columns) {
  const choices = ["Per 100,000", "Threshold passed by then", "Chance of a rise", "Forecast"].filter((name) => columns.includes(name));
  const picker = byId("map-of"), chosen = choices.includes(picker.value) ? picker.value : choices[0];
  picker.replaceChildren(...choices.map((name) => new Option(name, name, false, name === chosen)));
  const outlined = new Set(data.map.features.map((feature) => feature.id)), isChance = /^(Chance|Threshold)/.test(chosen);
  const regions = places.map((place, k) => ({ place, cell: cells[k][chosen] })).filter(({ place }) => !place.isSum);
  const shown = regions.filter(({ place, cell }) => outlined.has(place.id) && valueOf(cell) !== null);
  const isDoubtful = ({ place }) => Boolean(outcome.series.get(place.id).doubts);
  const trace = {
    type: "choropleth",
    geojson: { type: "FeatureCollection", features: data.map.features.map((feature) => ({ ...feature, id: `#${feature.id}`, properties: {} })) },
    locations: shown.map(({ place }) => `#${place.id}`), // Plotly would take a bare code for a number
    z: shown.map(({ cell }) => cell.value),
    text: shown.map((one) => plain(`${one.place.name}: ${one.cell.text}${isDoubtful(one) ? " ⚠ doubtful" : ""}`)),
    hoverinfo: "text",
    colorscale: [[0, "#fff7e0"], [0.5, "#f39c4a"], [1, "#8c1d04"]],
    zmin: 0,
    zmax: isChance ? 1 : Math.max(...shown.map(({ cell }) => cell.value), 1e-9),
    colorbar: { title: { text: chosen, side: "right" }, thickness: 12, tickformat: isChance ? ".0%" : "" },
    marker: { line: { color: shown.map((one) => (isDoubtful(one) ? COLOURS.curve : "#777")), width: shown.map((one) => (isDoubtful(one) ? 1.5 : 0.4)) } },
  };
  const layout = { margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: false, geo: { visible: false, fitbounds: "locations", projection: { type: "mercator" } } };
  const lacking = regions.filter((one) => !shown.includes(one)).map(({ place }) => place.name);
  byId("map-note").textContent = (shown.some(isDoubtful) ? "A blue outline marks a doubtful forecast. " : "")
    + (lacking.length ? `Not on the map: ${lacking.slice(0, 8).join("; ")}${lacking.length > 8 ? ` and ${lacking.length - 8} more` : ""}.` : "");
  await Plotly.react(byId("map"), [trace], layout, PLOTLY_SETTINGS);
  byId("map").removeAllListeners("plotly_click");
  byId("map").on("plotly_click", ({ points }) => choose(outcome, shown[points[0].pointNumber].place, true));
}
