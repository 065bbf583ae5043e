// One place of one outcome: its chart, the table of its coming periods, and what can be saved of them.
const YEAR = 365.25, SEASONS = 6, WEEK = 7;
const wants = (layer) => byId(`show-${layer}`).checked;
const pointsOf = (outcome, series, key) => series[key].map((value, k) => [outcome.days[key][k], value]);
const forecastOf = (series) => series.daily ?? series.next.map((row) => row.slice(0, 6));
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// Earlier forecasts are of weekly sums, or mean rates. Among daily values they are drawn as the week's mean day, at its middle.
function asDrawn(outcome, [day, ...values], made = -Infinity) {
  const span = data.daily ? Math.min(WEEK, day - made) : 1;
  return [day - (span - 1) / 2, ...values.map((value) => value / (outcome.areRates ? 1 : span))];
}

function earlierForecasts(outcome, series) {
  const byDate = new Map();
  for (const row of wants("past") ? (series.past ?? []) : []) {
    byDate.set(row[4], [...(byDate.get(row[4]) ?? []), asDrawn(outcome, row.slice(0, 4), row[4])]);
  }
  const fans = [...byDate.values()].map((rows) => ({ rows, name: "Past forecasts", colour: COLOURS.past, faint: true }));
  if (!wants("issued") || !series.issued) return fans;
  return [{ rows: series.issued.map((row) => asDrawn(outcome, row)), name: "Last issued forecast", colour: COLOURS.curve, faint: true }, ...fans];
}

function forecastFigure(outcome, series) {
  const history = pointsOf(outcome, series, "history"), recent = pointsOf(outcome, series, "recent"), forecast = forecastOf(series);
  const further = wants("outlook") ? (series.outlook ?? []).filter((row) => row[0] > forecast.at(-1)[0]) : [];
  const from = wants("history") ? -Infinity : wants("seasons") ? -YEAR / 2 : Infinity;
  const points = [...history.filter(([day]) => day >= from && day < recent[0][0]), ...recent];
  const shifted = (years) => history.map(([day, value]) => [day + years * YEAR, value]);
  const words = new Map(data.daily ? [] : series.nextWords.map(([median, interval], k) => [series.next[k][0], `${median} (95% interval ${interval})`]));
  const threshold = (series.alerts ?? []).map((row) => row.slice(0, 2));
  if (threshold.length > 1 && threshold.every((row) => row[1] === threshold[0][1])) threshold.unshift([points[0][0], threshold[0][1]]);
  return figureOf({
    points,
    fans: [{ rows: [...forecast, ...further], name: "Forecast", colour: COLOURS.forecast, words }, ...earlierForecasts(outcome, series)],
    unit: capitalised(outcome.unit),
    seasons: wants("seasons") && !wants("history") ? Array.from({ length: SEASONS }, (_, k) => shifted(k + 1)) : [],
    nowcast: series.nowcast,
    threshold,
  });
}

// The cells for a place's threshold on a day: its level, the chance of being above it then, and of having been so by then.
function alertCells(series, day) {
  const at = series.alerts?.findIndex((row) => row[0] === day) ?? -1;
  return [0, 1, 2].map((k) => (at < 0 ? null : { value: series.alerts[at][k + 1], text: series.alertWords[at][k] }));
}

// The first screen's table is the `brief` one.
function periodsTable(series, brief) {
  const columns = [`${capitalised(data.step)} to`, "Forecast", "95% interval", "Chance of a rise"];
  const alertColumns = ["Threshold", `Above it that ${data.period}`, "Threshold passed by then"];
  const kept = !series.alerts ? [] : brief ? [2] : [0, 1, 2];
  const rows = series.next.map((row, k) => {
    const [median, interval, rise] = series.nextWords[k].map((text) => ({ value: 0, text })), alerts = alertCells(series, row[0]);
    return [dateOf(row[0]), median, interval, rise, ...kept.map((column) => alerts[column])];
  });
  const wideOnly = series.alerts ? [columns[3], alertColumns[1]] : [];
  return { columns: [...columns, ...kept.map((column) => alertColumns[column])], rows, wideOnly, sortable: false };
}

function numbersOf(outcome, place, series) {
  const header = ["outcome", "region", "date", "kind", "period", "value", "lower", "lower_50", "upper_50", "upper", "threshold", "chance", "chance_by"];
  const alerts = new Map((series.alerts ?? []).map(([day, ...values]) => [day, values]));
  const row = (day, kind, period, values) => {
    const cells = [outcome.name, place.name, timeOf(day).slice(0, 10), kind, period, ...values];
    return [...header.map((_, k) => cells[k]), ...(data.simulated ? [true] : [])];
  };
  const forecast = (period) => ([day, lower, lower50, median, upper50, upper]) =>
    row(day, "forecast", period, [median, lower, lower50, upper50, upper, ...((period === data.period && alerts.get(day)) || [])]);
  return [
    [...header, ...(data.simulated ? ["simulated"] : [])],
    ...pointsOf(outcome, series, "recent").map(([day, value]) => row(day, "reported", data.period, [value])),
    ...(series.nowcast ?? []).map(([day, lower, median, upper]) => row(day, "nowcast", data.period, [median, lower, null, null, upper])),
    ...(series.daily ?? []).map(forecast(data.period)),
    ...series.next.map(forecast(data.step)),
  ];
}

function showCurve(outcome, place, series) {
  const flat = series.flat ?? [], list = byId("region-flat");
  byId("curve-name").textContent = series.curve ? place.name : "Choose a single region above to see its curve.";
  byId("curve").hidden = !series.curve;
  list.replaceChildren();
  if (!series.curve) return;
  const marks = flat.filter((row) => row[1] && row[4] < 0.5).map((row) => (Date.parse(row[1]) - LAST_DATE) / DAY);
  const fans = [{ rows: series.curve, name: "Curve", middle: "mean", colour: COLOURS.curve }];
  const figure = figureOf({ points: pointsOf(outcome, series, "totals"), fans, unit: `Cumulative ${outcome.name}`, marks });
  drawChart(byId("chart-curve"), figure, `The growth curve of ${place.name}`);
  for (const [threshold, mean, lower, upper, undefinedShare] of flat) {
    const what = data.flatKind === "gamma" ? `${spell(100 * threshold, 6)}% of the final size reached` : `${spell(threshold)} still to come`;
    const when = mean ? `${mean} (95% interval ${lower ?? "open"} to ${upper ?? "open"})` : "no date";
    element(list, "li", `${what}: ${when}` + (undefinedShare >= 0.005 ? `; ${Math.round(100 * undefinedShare)}% of draws have none` : ""));
  }
}

function showRegion(outcome, place) {
  const series = outcome.series.get(place.id), title = `${capitalised(place.name)}: ${outcome.title}`;
  const has = { seasons: outcome.days.history[0] < -YEAR, issued: series.issued, past: series.past, outlook: series.outlook };
  for (const [layer, present] of Object.entries(has)) byId(`show-${layer}`).parentElement.hidden = !present;
  byId("region-name").textContent = title;
  byId("region-doubts").replaceChildren();
  for (const reason of series.doubts ?? []) element(byId("region-doubts"), "li", reason);
  drawChart(byId("chart-new"), forecastFigure(outcome, series), `${title}, reported and forecast. The table below has the numbers.`);
  mountTable(byId("region-periods"), periodsTable(series, false));
  if (byId("curve")) showCurve(outcome, place, series);

  const name = `${place.name} ${outcome.name} ${data.lastDate}`.replace(/[^\p{L}\p{N}-]+/gu, "_");
  const subtitle = `${data.simulated ? "SIMULATED DATA. " : ""}${data.title}. Data to ${dateOf(0)}.${series.doubts ? " This region's forecast is doubtful." : ""}`;
  byId("save-image").onclick = () => saveChart(forecastFigure(outcome, series), title, subtitle, name);
  byId("save-numbers").onclick = () => download(URL.createObjectURL(new Blob([asCsv(numbersOf(outcome, place, series))], { type: "text/csv" })), `${name}.csv`);
}
