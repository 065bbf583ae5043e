// The overview of all regions, and the charts of the chosen one.
const picker = document.getElementById("region"), YEAR = 365.25, SEASONS = 6;
const pointsOf = (region, key) => region[key].map((value, k) => [data.days[key][k], value]);
const wants = (layer) => document.getElementById(`show-${layer}`).checked;
const forecastOf = (region) => (data.daily ? region.daily : region.next.map((row) => row.slice(0, 6)));

// Past forecasts are of weekly sums, or mean rates. Among daily values they are drawn as the week's mean day, at its middle.
function pastForecasts(region) {
  const byDate = new Map();
  for (const [day, lower, median, upper, made] of region.past ?? []) {
    const span = data.daily ? Math.min(7, day - made) : 1, added = Math.min(span, data.daysAdded);
    byDate.set(made, [...(byDate.get(made) ?? []), [day - (span - 1) / 2, lower / added, median / added, upper / added]]);
  }
  return [...byDate.values()].map((rows) => ({ rows, colour: "#d55e00", faint: true }));
}

function showNewCounts(region) {
  const history = pointsOf(region, "history"), recent = pointsOf(region, "recent"), forecast = forecastOf(region);
  const further = wants("outlook") ? (region.outlook ?? []).filter((row) => row[0] > forecast.at(-1)[0]) : [];
  const from = wants("history") ? -Infinity : wants("seasons") ? recent.at(-1)[0] - YEAR / 2 : Infinity;
  const points = [...history.filter(([day]) => day >= from && day < recent[0][0]), ...recent];
  const shifted = (years) => history.map(([day, value]) => [day + years * YEAR, value]);
  const behind = wants("seasons") && !wants("history") ? Array.from({ length: SEASONS }, (_, k) => shifted(k + 1)) : [];
  const main = { rows: [...forecast, ...further], colour: "#009e73", name: "forecast" };
  chart("chart-new", points, [main, ...(wants("past") ? pastForecasts(region) : [])], { behind, nowcast: region.nowcast });
}

function showCurve(region) {
  const flat = region.flat ?? [], list = document.getElementById("region-flat");
  document.getElementById("curve-name").textContent = region.name;
  const marks = flat.filter((row) => row[1] && row[4] < 0.5).map((row) => (Date.parse(row[1]) - ORIGIN) / DAY);
  chart("chart-curve", pointsOf(region, "reported"), [{ rows: region.curve, colour: "#0072b2", name: "curve" }], { marks });
  list.replaceChildren();
  for (const [threshold, mean, lower, upper, undefinedShare] of flat) {
    const what = data.flatKind === "gamma" ? `${spell(100 * threshold)}% of the final size reached` : `${spell(threshold)} still to come`;
    const when = mean ? `${mean} (95% interval ${lower ?? "open"} to ${upper ?? "open"})` : "no date";
    element(list, "li", `${what}: ${when}` + (undefinedShare >= 0.005 ? `; ${Math.round(100 * undefinedShare)}% of draws have none` : ""));
  }
}

function showRegion(index = picker.selectedIndex) {
  const region = data.regions[(picker.selectedIndex = index)];
  document.getElementById("region-name").textContent = region.name;
  showNewCounts(region);
  if (region.curve) showCurve(region);
}

// Weekly means of daily points, counted back from the last, so that the weekdays do not hide the trend.
function byWeek(points) {
  if (!data.daily) return points;
  const weeks = new Map(), last = points.at(-1)[0];
  for (const [day, value] of points.filter((point) => point[1] !== null)) {
    const middle = last - 3 - 7 * Math.floor((last - day) / 7);
    weeks.set(middle, [...(weeks.get(middle) ?? []), value]);
  }
  const whole = [...weeks].filter(([middle]) => middle - 3 >= points[0][0]);
  return whole.map(([day, values]) => [day, values.reduce((sum, value) => sum + value) / values.length]);
}

function drawTrend(cell, region) {
  const ahead = region.next.map((row) => (data.daily ? [row[0] - 3, row[3] / data.daysAdded] : [row[0], row[3]]));
  const nowcast = new Map((region.nowcast ?? []).map(([day, , median]) => [day, median]));
  sparkline(cell, byWeek(pointsOf(region, "recent").map(([day, value]) => [day, nowcast.get(day) ?? value])), ahead);
}

function mountOverview(holder) {
  const twoDigits = (value) => (value === null ? null : +value.toPrecision(2)), day = data.regions[0].next[data.riseStep][0];
  const rows = data.regions.map((region, index) => {
    const [, lower, , median, , upper, latest, chance] = region.next[data.riseStep];
    const percent = chance === null ? null : Math.min(Math.max(5 * Math.round(20 * chance), 1), 99);
    return Object.assign([region.name, latest ? median / latest : null, latest > 10 ? Math.round(latest) : latest, twoDigits(median), twoDigits(lower), twoDigits(upper), percent], { index });
  });
  const draw = {
    0: (cell, row) => (element(cell, "button", row[0]).onclick = () => (showRegion(row.index), picker.scrollIntoView())),
    1: (cell, { index }) => drawTrend(cell, data.regions[index]),
  };
  const columns = ["region", "trend", `latest ${data.step}`, `${data.step} to ${dateOf(day)}`, "from", "to", "chance of a rise, %"];
  mountTable(holder, { columns, rows, total: rows.length, draw });
}

for (const region of data.regions) element(picker, "option", region.name);
document.getElementById("show-seasons").parentElement.hidden = data.days.history.at(-1) - data.days.history[0] < YEAR;
document.getElementById("show-past").parentElement.hidden = !data.regions.some((region) => region.past);
picker.onchange = window.onresize = document.getElementById("layers").onchange = () => showRegion();
document.getElementById("region-search").oninput = ({ target }) => {
  const wanted = target.value.toLowerCase(), names = data.regions.map((region) => region.name.toLowerCase());
  const found = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  if (found >= 0) showRegion(found);
};
if (document.getElementById("overview")) mountOverview(document.getElementById("overview"));
showRegion(0);
