// How the reader has arranged the page. It is kept in the browser's history, so Back and a reload bring it back.

const view = { ...history.state?.view };

function saveView() {
  history.replaceState({ ...history.state, view }, "");
}

function remember(name, value) {
  view[name] = value;
  saveView();
}

addEventListener("hashchange", saveView);
// An open one moves all that is below it, and so where the browser scrolls back to.
document.querySelectorAll("details").forEach((details, position) => {
  details.open = view[`details-${position}`] ?? details.open;
  details.ontoggle = () => remember(`details-${position}`, details.open);
});
