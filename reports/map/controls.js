// What the keys, a tap, the buttons and the base map's switch do.

const PAN_PIXELS = 60;
const REACH = { mouse: 12, finger: 24 }; // pixels from a site within which a press selects it
const LONGEST_TAP = 8; // pixels; a press that moves further is a drag

const KEYS = {
  arrowleft: () => pan(-PAN_PIXELS, 0),
  arrowright: () => pan(PAN_PIXELS, 0),
  arrowup: () => pan(0, PAN_PIXELS),
  arrowdown: () => pan(0, -PAN_PIXELS),
  "+": () => zoom(2),
  "=": () => zoom(2),
  "-": () => zoom(0.5),
  0: () => look(...overview()),
  enter: () => select(siteNear(centre())),
  " ": () => select(siteNear(centre())),
  n: () => step(1),
  p: () => step(-1),
  escape: () => select(null),
};

// The keys also work after a press of a zoom button, and before anything has the focus.
document.addEventListener("keydown", (event) => {
  const action = KEYS[event.key.toLowerCase()];
  const pressesButton = event.target.closest("button, a") && [" ", "Enter"].includes(event.key);
  if (!action || pressesButton || event.target.closest("aside") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}, true);

let press = null;
byId("map").addEventListener("pointerdown", (event) => (press = event.isPrimary ? event : null), true);
byId("map").addEventListener("pointerup", (event) => {
  if (!press || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > LONGEST_TAP) return;
  select(siteNear(pointUnder(event), event.pointerType === "mouse" ? REACH.mouse : REACH.finger));
}, true);

byId("site-close").onclick = () => select(null);
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-all").onclick = KEYS[0];
ticks.forEach((tick, item) => {
  tick.onchange = showTicked;
  tick.closest("th").querySelector("button").onclick = () => goToItem(item);
});

// Whether the bill's columns fit depends on its figures as well as on the window, so CSS alone cannot tell.
function fitBill() {
  byId("bill").classList.remove("stacked");
  byId("bill").classList.toggle("stacked", byId("bill").offsetWidth > byId("search").offsetWidth);
}
addEventListener("resize", fitBill);
fitBill();

if (byId("base-map") && location.protocol.startsWith("http")) {
  // Bokeh fetches ahead even for a hidden layer, so the layer knows the server only while the switch is on.
  const blankTile = model("tiles").tile_source.url;
  byId("base-map").onchange = ({ target }) => {
    model("tiles").tile_source.url = target.checked ? tiles : blankTile;
    model("tiles").visible = target.checked;
    byId("credit").hidden = !target.checked;
  };
} else if (byId("base-map")) {
  // OpenStreetMap's policy requires a Referer, and a browser sends none from a file.
  byId("base-map").disabled = true;
  byId("served").href = byId("served").textContent = `http://127.0.0.1:8000/${location.pathname.split("/").pop()}`;
  byId("needs-server").hidden = false;
}

look(...overview());
drawLabels();
document.body.dataset.ready = "yes";
