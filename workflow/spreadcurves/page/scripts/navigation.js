// Which outcome and place are shown. The page's address holds both, so that a region can be bookmarked and sent.
for (const outcome of data.outcomes) outcome.series = new Map(outcome.series);
const current = { outcome: null, place: null };
const addressOf = (outcome, place) => `#${new URLSearchParams({ region: place.name, ...(data.outcomes.length > 1 && { outcome: outcome.name }) })}`;
const placesOf = (outcome) => data.places.filter((place) => outcome.series.has(place.id));
const homeOf = (outcome) => data.places.find((place) => place.id === outcome.home);
const withoutAccents = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").replace(/đ/gi, "d").toLowerCase().trim();

function showOutcome(outcome) {
  const at = data.outcomes.indexOf(outcome), home = outcome.series.get(outcome.home);
  document.querySelectorAll("#outcomes button").forEach((button, k) => (button.ariaPressed = k === at));
  document.querySelectorAll(".briefing").forEach((briefing, k) => {
    briefing.hidden = k !== at;
    if (briefing.hidden) return;
    mountTable(briefing.querySelector(".home"), periodsTable(home, true));
    if (home.doubts) element(briefing.querySelector(".home"), "p", `⚠ ${home.doubts.join(" ")}`, { className: "doubt" });
  });
  const label = (place) => place.name + (outcome.series.get(place.id).doubts ? " ⚠" : "");
  byId("region").replaceChildren(...placesOf(outcome).map((place) => new Option(label(place), place.id)));
  if (byId("overview")) showOverview(outcome);
}

// With `goThere`, the view and the keyboard's focus move to the place.
function show(outcome, wanted, goThere) {
  const place = outcome.series.has(wanted?.id) ? wanted : homeOf(outcome);
  if (outcome !== current.outcome) showOutcome(outcome);
  Object.assign(current, { outcome, place });
  byId("region").value = place.id;
  byId("region-link").href = addressOf(outcome, place);
  byId("search-result").textContent = "";
  showRegion(outcome, place);
  if (!goThere) return;
  byId("region-name").scrollIntoView();
  byId("region-name").focus({ preventScroll: true });
}

function choose(outcome, place, goThere) {
  show(outcome, place, goThere);
  history[goThere ? "pushState" : "replaceState"](null, "", addressOf(current.outcome, current.place));
}

function followAddress() {
  const asked = new URLSearchParams(location.hash.slice(1)), name = asked.get("region");
  if (name === null && !asked.has("outcome") && current.outcome) return; // it names a section
  const outcome = data.outcomes.find((one) => one.name === asked.get("outcome")) ?? data.outcomes[0];
  const place = placesOf(outcome).find((one) => one.name === name) ?? placesOf(outcome).find((one) => one.id === name);
  show(outcome, place, name !== null);
  if (name !== null && !place) byId("search-result").textContent = `No region is called “${name}”.`;
}

function search(text, goThere) {
  const wanted = withoutAccents(text), places = placesOf(current.outcome);
  const found = places.find((place) => [place.name, place.id].map(withoutAccents).includes(wanted))
    ?? places.find((place) => withoutAccents(place.name).includes(wanted));
  if (!wanted) byId("search-result").textContent = "";
  else if (found) choose(current.outcome, found, goThere);
  else byId("search-result").textContent = `No region matches “${text}”.`;
}

if (byId("overview")) {
  const [first] = data.outcomes[0].series.values();
  byId("period").append(...first.next.map(([day]) => new Option(`the ${data.step} to ${dateOf(day)}`)));
  byId("period").selectedIndex = Math.min(data.riseStep, first.next.length - 1);
  for (const picker of [byId("period"), byId("map-of")].filter(Boolean)) picker.onchange = () => showOverview(current.outcome);
}
document.querySelectorAll("#outcomes button").forEach((button, k) => (button.onclick = () => choose(data.outcomes[k], current.place, false)));
byId("region").onchange = ({ target }) => choose(current.outcome, data.places.find((place) => place.id === target.value), false);
byId("region-search").oninput = ({ target }) => search(target.value, false);
byId("region-search").onkeydown = ({ key, target }) => void (key === "Enter" && search(target.value, true));
byId("layers").onchange = () => showRegion(current.outcome, current.place);
window.onhashchange = followAddress;
followAddress();
