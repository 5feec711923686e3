const PREFIX = "#scenario=";
// Longer than any link convlab makes; the kernel says so without being sent all of it.
const LONGEST = 100_000;

function dashboardAddress(notebook) {
  let path = location.pathname;
  if (!path.includes("/voila/render/") && /\/(lab|doc)(\/|$)/.test(path)) {
    const { baseUrl } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    path = `${baseUrl}voila/render/${path.match(/\/tree\/(.*\.ipynb)$/)?.[1] ?? "explorer.ipynb"}`;
  }
  return new URL(notebook ?? path, location.origin + path).href;
}

function render({ model, el }) {
  el.classList.add("cl-bridge");
  el.innerHTML = `<div class="cl-link" hidden><span role="status"></span><input readonly aria-label="Link to this scenario">
    <a target="_blank" rel="noopener">Open</a><button class="jupyter-button">Close</button></div>`;
  const bar = el.firstChild;
  const [status, field, open, close] = bar.children;
  close.onclick = () => (bar.hidden = true);

  async function offerLink({ scenario, notebook }) {
    open.href = field.value = dashboardAddress(notebook) + PREFIX + scenario;
    bar.hidden = false;
    field.select();
    // A classroom server on plain http has no navigator.clipboard.
    const copied = await (navigator.clipboard?.writeText(field.value) ?? Promise.reject()).then(
      () => true,
      () => document.execCommand("copy"),
    );
    status.textContent = copied ? "Link copied." : "Copy this link:";
  }

  function download(name, content) {
    const anchor = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([content])) });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  }

  function readAddress() {
    if (!location.hash.startsWith(PREFIX)) return;
    model.set("scenario", location.hash.slice(PREFIX.length, LONGEST) || "-");
    model.save_changes();
  }

  model.on("msg:custom", (message, buffers) => {
    if (message.kind === "download") download(message.name, buffers[0]);
    else offerLink(message);
  });
  window.addEventListener("hashchange", readAddress);
  readAddress();
  return () => window.removeEventListener("hashchange", readAddress);
}

export default { render };
