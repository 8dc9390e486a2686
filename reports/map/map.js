// The controls beside the map. Users' text reaches the page only through textContent.

const MOST_LABELS = 70;
const MOST_MATCHES = 8;
const LONGEST_SCALE = 140; // pixels
const MARGIN = 1.16;

const byId = (id) => document.getElementById(id);
const { figure, tiles, earthRadius } = JSON.parse(byId("data").textContent);
await Bokeh.embed.embed_item(figure, "map");
const model = (name) => Bokeh.documents[0].get_model_by_name(name);
const { x_range: across, y_range: up } = model("map");
const layers = ["rings", "spokes", "sites"].map((name) => model(name).data_source);
const whole = layers.map((source) => ({ ...source.data }));
const sites = whole[2];
const rows = [...sites.name.keys()];
const ticks = [...document.querySelectorAll("#bill input")];
const isShown = (item) => item < 0 || ticks[item].checked;

// The view is a centre and the map's units in a pixel, so both axes keep one scale.
let size = byId("map").getBoundingClientRect();
const centre = () => [(across.start + across.end) / 2, (up.start + up.end) / 2];
const perPixel = () => (across.end - across.start) / size.width;

function look([x, y], scale) {
  across.setv({ start: x - (scale * size.width) / 2, end: x + (scale * size.width) / 2 });
  up.setv({ start: y - (scale * size.height) / 2, end: y + (scale * size.height) / 2 });
}

function overview() {
  const [xs, ys] = [sites.x, sites.y].map((values) => [Math.min(...values), Math.max(...values)]);
  const scale = MARGIN * Math.max((xs[1] - xs[0]) / size.width, (ys[1] - ys[0]) / size.height);
  return [[(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2], scale || 1];
}

function drawScale() {
  // Mercator stretches by the hyperbolic cosine of its northing.
  const unit = perPixel() / (earthRadius ? Math.cosh(centre()[1] / earthRadius) : 1);
  const power = 10 ** Math.floor(Math.log10(LONGEST_SCALE * unit));
  const length = power * [5, 2, 1].find((step) => step * power <= LONGEST_SCALE * unit * (1 + 1e-9));
  const [value, suffix] = !earthRadius ? [length, ""] : length >= 1000 ? [length / 1000, " km"] : [length, " m"];
  byId("scale").textContent = value.toLocaleString("en", { maximumSignificantDigits: 3 }) + suffix;
  byId("scale").style.width = `${length / unit}px`;
}

function drawLabels() {
  const inView = (k) => sites.x[k] > across.start && sites.x[k] < across.end && sites.y[k] > up.start && sites.y[k] < up.end;
  const seen = rows.filter((k) => isShown(sites.item[k]) && inView(k));
  const depots = seen.filter((k) => sites.marker[k] === "square");
  const wanted = seen.length <= MOST_LABELS ? new Set([...depots, ...seen]) : depots.slice(0, MOST_LABELS);
  // A label gives way to an earlier one that it would cover.
  const kept = [];
  const text = (k) => sites.name[k].replace(/\s+/g, " ").slice(0, 28);
  const covers = (a, b) => {
    const [dx, dy] = [sites.x[b] - sites.x[a], sites.y[b] - sites.y[a]].map((d) => d / perPixel());
    return Math.abs(dy) < 14 && dx < 7 * text(a).length && -dx < 7 * text(b).length;
  };
  for (const k of wanted) if (!kept.some((other) => covers(other, k))) kept.push(k);
  model("labels").data_source.data = {
    x: kept.map((k) => sites.x[k]),
    y: kept.map((k) => sites.y[k]),
    name: kept.map(text),
    style: kept.map((k) => (sites.marker[k] === "square" ? "bold" : "normal")),
  };
}

let pause;
function viewChanged() {
  drawScale();
  clearTimeout(pause);
  pause = setTimeout(drawLabels, 120);
}

function showTicked() {
  layers.forEach((source, layer) => {
    const kept = (_, k) => isShown(whole[layer].item[k]);
    source.data = Object.fromEntries(Object.entries(whole[layer]).map(([key, values]) => [key, values.filter(kept)]));
  });
  drawLabels();
}

function goTo(k) {
  if (!isShown(sites.item[k])) ticks[sites.item[k]].click();
  model("found").data_source.data = { x: [sites.x[k]], y: [sites.y[k]] };
  const closer = Math.max(1, Math.sqrt(rows.length / 15));
  look([sites.x[k], sites.y[k]], Math.min(perPixel(), overview()[1] / closer));
}

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
const foldedNames = sites.name.map(folded);

function search() {
  const wanted = folded(byId("search").value);
  const found = wanted ? rows.filter((k) => foldedNames[k].includes(wanted)) : [];
  found.sort((a, b) => foldedNames[a].length - foldedNames[b].length);
  const buttons = found.slice(0, MOST_MATCHES).map((k) => {
    const button = Object.assign(document.createElement("button"), { type: "button", onclick: () => goTo(k) });
    button.textContent = `${sites.name[k]}: ${sites.part[k]}`;
    return button;
  });
  byId("matches").replaceChildren(...(wanted && !found.length ? ["No site has that name."] : buttons));
  if (!wanted) model("found").data_source.data = { x: [], y: [] };
}

for (const range of [across, up]) range.change.connect(viewChanged);
for (const tick of ticks) tick.onchange = showTicked;
byId("search").oninput = search;
byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && byId("matches").querySelector("button")?.click());
byId("zoom-in").onclick = () => look(centre(), perPixel() / 2);
byId("zoom-out").onclick = () => look(centre(), perPixel() * 2);
byId("zoom-all").onclick = () => look(...overview());
// Bokeh fetches ahead even for a hidden layer, so the layer knows the server only while the switch is on.
const blankTile = model("tiles")?.tile_source.url;
byId("base-map")?.addEventListener("change", ({ target }) => {
  model("tiles").tile_source.url = target.checked ? tiles : blankTile;
  model("tiles").visible = target.checked;
  byId("credit").hidden = !target.checked;
});
new ResizeObserver(() => {
  const view = [centre(), perPixel()];
  size = byId("map").getBoundingClientRect();
  look(...view);
}).observe(byId("map"));
look(...overview());
drawLabels();
document.body.dataset.ready = "yes";
