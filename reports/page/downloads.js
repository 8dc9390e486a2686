// Downloads come from the page's own copies. Without JavaScript, a link leads to the file beside the page.

function save(name, blob) {
  const address = URL.createObjectURL(blob);
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000); // a browser may first ask where to save
}

function unpacked(path) {
  const packed = Uint8Array.from(atob(JSON.parse(byId("files").textContent)[path]), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

for (const link of document.querySelectorAll("a[download]")) {
  link.onclick = async (event) => {
    event.preventDefault();
    save(link.download, new Blob([await unpacked(link.getAttribute("href"))], { type: "application/octet-stream" }));
  };
}

/** A drawing and its notes, and then a link that saves it. */
function withDownload(name, [svg, ...notes]) {
  const link = element("a", { href: "#", download: `${name}.svg` }, "SVG");
  link.onclick = (event) => {
    event.preventDefault();
    save(link.download, new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
  };
  return [svg, ...notes, element("span", { className: "downloads" }, "Download ", link)];
}
