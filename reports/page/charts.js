// One cell's pictures, drawn when it is opened: thousands of finished ones would not fit a page.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const GREY = "#6b6b6b";
const UNDERLINE = "#ffe45c";

function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function note(text) {
  return element("p", { className: "note" }, text);
}

/** An entry's style is that of a line, or else a symbol. */
function legend(entries, kind = "") {
  const key = (colour, style) =>
    ["solid", "dashed"].includes(style) ? element("i", { style: `border-top-color:${colour};border-top-style:${style}` }) : element("b", { style: `color:${colour}` }, style);
  const items = entries.map(([text, colour, style = "solid"]) => element("span", {}, key(colour, style), text));
  return element("p", { className: `note legend ${kind}`.trim() }, ...items);
}

/** For each ring, its depot and its place among that depot's rings. In two plans, rings alike in that share a colour. */
function ringKeys(rings, ids) {
  return rings.map((ring, k) => `${rings.slice(0, k).filter((other) => other[0] === ring[0]).length} ${ids[ring[0]]}`);
}

/** As in reports/presentation/palette.py, the hues are scattered if a depot has several rings. */
function ringColour(key, keys) {
  const index = keys.indexOf(key);
  if (keys.length <= COLOURS.length) return COLOURS[index];
  const turn = keys.some((other) => other.startsWith("1 ")) ? (0.381966 * index) % 1 : index / keys.length;
  return `hsl(${360 * turn} 75% ${index % 2 ? 32 : 46}%)`;
}

/** `underlined` are pairs of sites to stand out, and `allKeys` the rings that share out the colours. */
function drawSolution({ depots, candidates = 0, kind, rings, links, lines, loads }, ids, [x, y], { underlined = [], allKeys } = {}) {
  // Along streets, `lines` has the x and y in turn of each ring and then of each spoke. They may run outside the sites.
  const along = lines?.flat() ?? [];
  const [xs, ys] = [x, y].map((own, axis) => own.concat(along.filter((_, k) => k % 2 === axis)));
  const [left, top] = [xs, ys].map((values) => values.reduce((a, b) => Math.min(a, b)));
  const [width, height] = [xs.reduce((a, b) => Math.max(a, b)) - left, ys.reduce((a, b) => Math.max(a, b)) - top];
  const extent = Math.max(width, height); // 0 if all sites coincide
  const unit = extent / 100 || 1;
  const dot = unit * Math.min(1.1, Math.max(0.25, 8 / Math.sqrt(ids.length)));
  const margin = (extent ? 6 : 50) * unit;
  const viewBox = `${left - margin} ${top - margin} ${width + 2 * margin} ${height + 2 * margin}`;
  const svg = shape("svg", { viewBox, class: "solution", role: "img", "aria-label": "The solution" });
  const path = (sites) => sites.map((site) => `${x[site]},${y[site]}`).join(" ");
  const firstCandidate = ids.length - candidates;
  const mark = (site, fill, stroke) => {
    const [cx, cy, r] = [x[site], y[site], 1.6 * dot];
    const [tag, outline] = site < firstCandidate ? ["circle", { cx, cy, r: dot }] : ["path", { d: `M${cx - r},${cy}l${r},${-r}l${r},${r}l${-r},${r}z`, class: "candidate" }];
    return shape(tag, { ...outline, fill, stroke, "stroke-width": dot / 4 }, shape("title", {}, ids[site]));
  };

  for (const link of underlined) {
    svg.append(shape("polyline", { points: path(link), stroke: UNDERLINE, "stroke-width": 2.6 * dot, "stroke-linecap": "round", class: "changed" }));
  }
  links.forEach((link, k) => {
    const points = lines?.[rings.length + k].join(" ") ?? path(link);
    svg.append(shape("polyline", { points, fill: "none", stroke: GREY, "stroke-width": dot / 4, "stroke-dasharray": dot }));
  });
  const onRings = new Set(rings.flat());
  const unused = [...ids.keys()].slice(firstCandidate).filter((site) => !onRings.has(site));
  for (const site of [...unused, ...links.map(([customer]) => customer)]) svg.append(mark(site, "white", GREY));
  const drawn = rings.filter((ring) => ring.length);
  const keys = ringKeys(drawn, ids);
  const entries = drawn.map((ring, k) => {
    const colour = ringColour(keys[k], allKeys ?? keys);
    const title = loads ? `ring ${k + 1} of ${ids[ring[0]]}: ${loads.rings[k]}` : `ring of ${ids[ring[0]]}`;
    const line = { points: lines?.[k].join(" ") ?? path(ring), fill: "none", stroke: colour, "stroke-width": dot / 2, "stroke-linejoin": "round" };
    svg.append(shape("polygon", line, shape("title", {}, title)));
    for (const site of ring.slice(1)) svg.append(mark(site, colour, colour));
    return [title, colour];
  });
  loads?.depots.forEach((text, depot) => entries.push([`depot ${ids[depot]}: ${text}`, "#1a1a1a", "■"]));
  if (candidates) entries.push([`candidates on rings: ${candidates - unused.length}`, GREY, "◆"], [`unused candidates: ${unused.length}`, GREY, "◇"]);
  for (let site = 0; site < depots; site++) {
    const side = 3 * unit;
    const square = { x: x[site] - side / 2, y: y[site] - side / 2, width: side, height: side };
    svg.append(shape("rect", { ...square, fill: "#1a1a1a", stroke: "white", "stroke-width": unit / 4 }, shape("title", {}, ids[site])));
    const label = { x: x[site], y: y[site] - 0.8 * side, "font-size": 3.2 * unit, "font-weight": 600, "text-anchor": "middle" };
    if (depots <= 30) svg.append(shape("text", label, ids[site]));
  }
  if (links.length) entries.push(["spoke", GREY, "dashed"]);
  if (underlined.length) entries.push(["not in the other plan", UNDERLINE]);
  const remarks = { plane: "", map: " North is up.", costs: " The sites have no coordinates: they are placed so that distances resemble routing costs." };
  return [svg, legend(entries, loads && "loads"), note(`Squares are depots.${remarks[kind]}`)];
}

/** Round values from low to high, about four of them. */
function ticks(low, high) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => Number(((first + k) * step).toPrecision(10)));
}

function drawProgress(trace) {
  const [left, right, top, bottom] = [82, 425, 10, 240];
  const [end, finalCost, finalBound] = trace[trace.length - 1];
  // The first bounds lie far below the rest, and would squeeze the part that matters into a line.
  const reach = Math.max(0.05 * finalCost, 2 * (finalCost - finalBound));
  const values = trace.flatMap(([, cost, bound]) => [cost, bound]);
  const near = values.filter((value) => Math.abs(value - finalCost) <= reach).concat(finalBound);
  const padding = 0.08 * Math.max(Math.max(...near) - Math.min(...near), 0.002 * Math.abs(finalCost)) || 1;
  const [low, high] = [Math.min(...near) - padding, Math.max(...near) + padding];
  const px = (seconds) => left + ((right - left) * seconds) / (end || 1);
  const py = (value) => bottom - ((bottom - top) * (Math.min(high, Math.max(low, value)) - low)) / (high - low);

  const svg = shape("svg", { viewBox: "0 0 440 278", class: "progress", "font-size": 11, role: "img", "aria-label": "Bound and incumbent over time" });
  const text = (x, y, anchor, words) => shape("text", { x, y, "text-anchor": anchor, fill: GREY }, words);
  const rule = (x1, y1, x2, y2) => shape("line", { x1, y1, x2, y2, stroke: "#e3e6ea" });
  const written = (value) => (Math.abs(value) >= 1e9 || (value && Math.abs(value) < 1e-3) ? value.toExponential() : value.toLocaleString("en", { maximumFractionDigits: 10 }));
  for (const value of ticks(low, high)) svg.append(rule(left, py(value), right, py(value)), text(left - 5, py(value) + 4, "end", written(value)));
  for (const seconds of ticks(0, end || 1)) svg.append(rule(px(seconds), top, px(seconds), bottom), text(px(seconds), bottom + 15, "middle", seconds));
  svg.append(text((left + right) / 2, bottom + 32, "middle", "seconds"));
  for (const [column, colour] of [[1, COLOURS[0]], [2, COLOURS[1]]]) {
    const shown = trace.slice(Math.max(0, trace.findIndex((point) => point[column] >= low && point[column] <= high)));
    const entry = shown.length < trace.length ? trace[0] : shown[0];
    const steps = shown.map((point) => `H${px(point[0])}V${py(point[column])}`).join("");
    svg.append(shape("path", { d: `M${px(shown[0][0])},${py(entry[column])}${steps}`, fill: "none", stroke: colour, "stroke-width": 1.8 }));
    svg.append(shape("circle", { cx: px(end), cy: py(shown[shown.length - 1][column]), r: 5 - column * 1.2, fill: colour }));
  }
  const clipped = values.some((value) => value < low || value > high);
  return [svg, legend([["incumbent", COLOURS[0]], ["bound", COLOURS[1]]]), ...(clipped ? [note("Earlier values lie beyond the axis.")] : [])];
}

/** Rows of [name, seconds, remark]. */
function drawBars(rows) {
  const longest = Math.max(...rows.map(([, seconds]) => seconds)) || 1;
  return element("div", { className: "bars" }, ...rows.flatMap(([name, seconds, remark = ""]) => [
    element("span", {}, name),
    element("i", { style: `width:${(100 * seconds) / longest}%` }),
    element("output", {}, `${remark}${seconds.toFixed(3)} s`),
  ]));
}
