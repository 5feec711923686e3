const PREFIX = "#scenario=";
// Longer than any link convlab makes; the kernel says so without being sent all of it.
const LONGEST = 100_000;
const SETTLING_MILLISECONDS = 700;

// In JupyterLab a notebook's path follows /tree/, and in Notebook 7 it follows /notebooks/.
function dashboardPath(path, baseUrl) {
  const open = path.slice(baseUrl.length).match(/^(?:notebooks|(?:lab|doc)(?:\/workspaces\/[^/]+)?\/tree)\/(.*\.ipynb)$/);
  return `${baseUrl}voila/render/${open?.[1] ?? "explorer.ipynb"}`;
}

function dashboardAddress(notebook) {
  const config = !document.body.dataset.voila && document.getElementById("jupyter-config-data");
  const path = config ? dashboardPath(location.pathname, JSON.parse(config.textContent).baseUrl) : location.pathname;
  return new URL(notebook ?? path, location.origin + path).href;
}

// Ctrl+Z presses Undo. A box whose text has not been taken yet, or was refused, keeps its own undo.
function undoByKey(el, signal) {
  let unfinished = null;
  const listen = (type, listener) => window.addEventListener(type, listener, { capture: true, signal });
  listen("input", ({ target }) => (unfinished = target));
  listen("change", () => (unfinished = null));
  listen("keydown", (event) => {
    const { target } = event;
    if (event.key === "Enter") unfinished = null;
    if (event.key?.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    const app = el.closest(".cl-app");
    const undo = app?.querySelector(".cl-undo");
    // A click on the screen's background leaves the focus on the cell or the page around it.
    if (!undo?.offsetParent || !(app.contains(target) || target.contains(app))) return;
    if (target.matches("input[type=text]") && (target === unfinished || app.querySelector(".cl-alert .cl-error"))) return;
    undo.click();
    event.preventDefault();
    event.stopPropagation();
  });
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
    status.textContent = (await copyFrom(field)) ? "Link copied." : "Copy this link:";
  }

  // The dashboard gives each load a new kernel, so the tab keeps the work. JupyterLab keeps its kernel.
  const keeps = model.get("keeps") && document.body.dataset.voila;
  const key = `convlab ${location.pathname} ${model.get("keeps")}`;

  function keep(name, text) {
    try {
      sessionStorage.setItem(`${key} ${name}`, text);
    } catch {
      // Storage is full or forbidden. Older work must not come back in place of this.
      recall("address", "removeItem");
    }
  }

  function recall(name, method = "getItem") {
    try {
      return sessionStorage[method](`${key} ${name}`);
    } catch {
      return null;
    }
  }

  function readAddress() {
    if (!location.hash.startsWith(PREFIX)) return;
    model.set("scenario", location.hash.slice(PREFIX.length, LONGEST) || "-");
    model.save_changes();
  }

  let keptData;
  function keepWork() {
    const [document, data] = [model.get("kept"), model.get("kept_data")];
    if (!keeps || !document) return;
    keep("document", document);
    if (data === keptData && recall("address") === null) return;
    keep("address", address());
    if (data !== keptData) keep("data", (keptData = data));
  }

  // Work that began from a link comes back in its place, but another link opens afresh.
  const address = () => (location.hash.startsWith(PREFIX) ? location.hash : "");
  if (keeps && recall("address") === address()) model.send({ kind: "restore", document: recall("document"), data: recall("data") });
  else readAddress();

  // Run All leaves JupyterLab at a notebook's end. On the course's front page, the explorer is what to see.
  const frontPage = () => el.closest(".jp-Cell")?.querySelector(".cl-index")?.closest(".jp-OutputArea");
  if (!document.body.dataset.voila) setTimeout(() => frontPage()?.scrollIntoView({ block: "start" }), SETTLING_MILLISECONDS);

  model.on("msg:custom", (message) => message.kind === "link" && offerLink(message));
  model.on("change:kept", keepWork);
  model.on("change:kept_data", keepWork);
  const listening = new AbortController();
  window.addEventListener("hashchange", readAddress, { signal: listening.signal });
  undoByKey(el, listening.signal);
  return () => listening.abort();
}

// Once for the widget, however many views it has.
function initialize({ model }) {
  model.on("msg:custom", ({ kind, name }, buffers) => {
    if (kind !== "download") return;
    const anchor = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([buffers[0]])) });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  });
}

export default { initialize, render };
