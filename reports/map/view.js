// The part of the map that is in view, and its scale bar.

const LONGEST_SCALE = 140; // pixels
const MARGIN = 1.16;

const { figure, details, tiles, earthRadius } = JSON.parse(byId("data").textContent);
await Bokeh.embed.embed_item(figure, "map");
const model = (name) => Bokeh.documents[0].get_model_by_name(name);
const { x_range: across, y_range: up } = model("map");

// The view is a centre and the map's units in a pixel, so both axes keep one scale.
let size = byId("map").getBoundingClientRect();
const centre = () => [(across.start + across.end) / 2, (up.start + up.end) / 2];
const perPixel = () => (across.end - across.start) / size.width;

function look([x, y], scale) {
  across.setv({ start: x - (scale * size.width) / 2, end: x + (scale * size.width) / 2 });
  up.setv({ start: y - (scale * size.height) / 2, end: y + (scale * size.height) / 2 });
}

/** By so many pixels, rightwards and upwards. */
function pan(right, upwards) {
  const [x, y] = centre();
  look([x + right * perPixel(), y + upwards * perPixel()], perPixel());
}

const zoom = (factor) => look(centre(), perPixel() / factor);

/** The centre and the scale that show these points. The scale is 0 if they coincide. */
function viewOf(x, y) {
  const [xs, ys] = [x, y].map((values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))));
  const scale = MARGIN * Math.max((xs[1] - xs[0]) / size.width, (ys[1] - ys[0]) / size.height);
  return [[(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2], scale];
}

function pointUnder({ clientX, clientY }) {
  const box = byId("map").getBoundingClientRect();
  return [across.start + (clientX - box.left) * perPixel(), up.end - (clientY - box.top) * perPixel()];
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

for (const range of [across, up]) range.change.connect(drawScale);
new ResizeObserver(() => {
  const view = [centre(), perPixel()];
  size = byId("map").getBoundingClientRect();
  look(...view);
}).observe(byId("map"));
