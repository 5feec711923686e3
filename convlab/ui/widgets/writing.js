// Writes to the page only what has changed. Writing the same again would still make the browser lay it out anew.

function writeText(element, text) {
  if (element.textContent === text) return;
  if (element.childNodes.length === 1 && element.firstChild instanceof Text) element.firstChild.data = text;
  else element.textContent = text;
}

function writeHtml(element, html) {
  if (element.writtenHtml !== html) element.innerHTML = element.writtenHtml = html;
}

function writeAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}
