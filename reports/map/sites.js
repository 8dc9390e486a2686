// Which sites are shown and labelled, and the one that is selected. A site is its row in `sites`.

const MOST_LABELS = 70;
const LONGEST_LABEL = 28;
const SITES_AROUND = 15; // about so many stay in view around a site that is found

const layers = ["rings", "spokes", "sites"].map((name) => model(name).data_source);
const whole = layers.map((source) => ({ ...source.data }));
const sites = whole[2];
const rows = [...sites.name.keys()];
const ticks = [...document.querySelectorAll("#bill input")];
const isShown = (item) => item < 0 || ticks[item].checked;
const shownSites = () => rows.filter((k) => isShown(sites.item[k]));
let selected = null;

function overview() {
  // Along streets, a link may run outside its sites.
  const [middle, scale] = viewOf(...["x", "y"].map((axis) => whole.flatMap((layer) => layer[axis].flat())));
  return [middle, scale || 1];
}

const closeScale = () => overview()[1] / Math.max(1, Math.sqrt(rows.length / SITES_AROUND));

function drawLabels() {
  const inView = (k) => sites.x[k] > across.start && sites.x[k] < across.end && sites.y[k] > up.start && sites.y[k] < up.end;
  const seen = shownSites().filter(inView);
  const depots = seen.filter((k) => sites.marker[k] === "square");
  const wanted = seen.length <= MOST_LABELS ? new Set([...depots, ...seen]) : depots.slice(0, MOST_LABELS);
  // A label gives way to an earlier one that it would cover.
  const kept = selected === null ? [] : [selected];
  const text = (k) => sites.name[k].replace(/\s+/g, " ").slice(0, k === selected ? 2 * LONGEST_LABEL : LONGEST_LABEL);
  const covers = (a, b) => {
    const [dx, dy] = [sites.x[b] - sites.x[a], sites.y[b] - sites.y[a]].map((d) => d / perPixel());
    return Math.abs(dy) < 14 && dx < 7 * text(a).length && -dx < 7 * text(b).length;
  };
  for (const k of wanted) if (!kept.some((other) => covers(other, k))) kept.push(k);
  model("labels").data_source.data = {
    x: kept.map((k) => sites.x[k]),
    y: kept.map((k) => sites.y[k]),
    name: kept.map(text),
    style: kept.map((k) => (k === selected || sites.marker[k] === "square" ? "bold" : "normal")),
    backing: kept.map((k) => (k === selected ? 0.85 : 0)),
  };
}

/** Circle and label a site, and show its details. With null, none. */
function select(site) {
  selected = site;
  const marked = site === null ? [] : [site];
  model("found").data_source.data = { x: marked.map((k) => sites.x[k]), y: marked.map((k) => sites.y[k]) };
  const lines = marked.flatMap((k) => details.map(([heading, column]) => [heading, sites[column][k]]));
  byId("site").hidden = site === null;
  byId("site").querySelector("dl").replaceChildren(
    ...lines.flatMap(([heading, text]) => (text ? [element("dt", {}, heading), element("dd", {}, text)] : [])),
  );
  drawLabels();
}

function showTicked() {
  layers.forEach((source, layer) => {
    const kept = (_, k) => isShown(whole[layer].item[k]);
    source.data = Object.fromEntries(Object.entries(whole[layer]).map(([key, values]) => [key, values.filter(kept)]));
  });
  select(selected !== null && isShown(sites.item[selected]) ? selected : null);
}

function goToSite(k) {
  if (!isShown(sites.item[k])) ticks[sites.item[k]].click();
  look([sites.x[k], sites.y[k]], Math.min(perPixel(), closeScale()));
  select(k);
}

/** Fit the view to an item of the bill: its depot, its ring and its spokes. */
function goToItem(item) {
  if (!isShown(item)) ticks[item].click();
  const own = rows.filter((k) => sites.item[k] === item || sites.depot_of[k].includes(item));
  const [middle, scale] = viewOf(own.map((k) => sites.x[k]), own.map((k) => sites.y[k]));
  look(middle, scale || closeScale());
}

/** The nearest one that is shown, within so many pixels, or null. Of two in one place, the one on top. */
function siteNear([x, y], pixels = Infinity) {
  let [nearest, least] = [null, pixels * perPixel()];
  for (const k of shownSites()) {
    const distance = Math.hypot(sites.x[k] - x, sites.y[k] - y);
    if (distance <= least) [nearest, least] = [k, distance];
  }
  return nearest;
}

/** Go to the next site or the previous one: round each ring, and then through its spokes. */
function step(sign) {
  const order = shownSites().sort((a, b) => sign * (sites.order[a] - sites.order[b] || a - b));
  goToSite(order[(order.indexOf(selected) + 1) % order.length]);
}

let pause;
for (const range of [across, up]) {
  range.change.connect(() => {
    clearTimeout(pause);
    pause = setTimeout(drawLabels, 120);
  });
}
