// The dashboard sends the outputs after the text, so that the text need not wait for the kernel.
for (const outputs of document.querySelectorAll("template[data-outputs-of]")) {
  const cell = document.querySelector(`[cell-index="${outputs.dataset.outputsOf}"] .jp-CodeCell`);
  cell.classList.remove("jp-mod-noOutputs");
  cell.append(outputs.content);
}

// The widget manager waits two seconds for a widget's state, but does not look again when that time is up.
// On a busy computer the state may have arrived by then, and the widget would show "model not found" for good.
Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app, writable: true });
    const manager = app.widgetManager;
    if (!manager?.has_model) return;
    const getModel = manager.get_model.bind(manager);
    manager.get_model = (id) => getModel(id).catch((error) => (manager.has_model(id) ? getModel(id) : Promise.reject(error)));
  },
});

// anywidget gives a widget's script two seconds to load. A later one is still drawn, but never hears the kernel again.
// That limit cannot be set, so the timer behind it is lengthened. Nothing of Voilà's or ours uses such a timer.
(() => {
  const SHORTEST_TIMEOUT_MS = 300000;
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) => timeout(Math.max(milliseconds, SHORTEST_TIMEOUT_MS));
})();

// Someone may be reading while the widgets start, and must not lose their place.
(() => {
  const page = document.getElementById("rendered_cells");
  const awaitsWidgets = page.innerHTML.includes("application/vnd.jupyter.widget-view+json");
  let place = null;

  function rememberPlace() {
    const blocks = page.scrollTop ? [...page.querySelectorAll(".jp-RenderedMarkdown > *")] : [];
    const first = blocks.find((block) => block.getBoundingClientRect().bottom > 0);
    place = first && { block: first, top: first.getBoundingClientRect().top };
  }

  function keepPlace() {
    if (place) page.scrollTop += place.block.getBoundingClientRect().top - place.top;
  }

  // Voilà moves the page into a frame of its own, which scrolls it back to the top, and then adds the outputs.
  function onChange() {
    keepPlace();
    if (page.parentNode === document.body) return;
    if (awaitsWidgets && !page.querySelector(".jupyter-widgets .lm-Widget")) return;
    document.body.classList.remove("cl-starting");
    keepPlace(); // from here on, the browser does so by itself
    changes.disconnect();
    page.removeEventListener("scroll", rememberPlace);
  }
  rememberPlace();
  page.addEventListener("scroll", rememberPlace);
  const changes = new MutationObserver(onChange);
  changes.observe(document.body, { childList: true, subtree: true });
})();

// A page whose kernel has gone still looks alive, so say when that happens.
(() => {
  const CHECK_INTERVAL_MS = 15000;
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);

  const banner = document.createElement("div");
  banner.className = "cl-disconnected";
  banner.setAttribute("role", "alert");
  banner.innerHTML = "This page has lost its connection, so its controls do nothing. <button>Reload</button>";
  banner.querySelector("button").addEventListener("click", () => location.reload());

  async function check() {
    // Not counted as activity, or a hub would keep an idle server for ever.
    const address = `${baseUrl}api/kernels/${kernelId}?no_track_activity=1`;
    const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
    const alive = await fetch(address, { cache: "no-store", headers: { "X-XSRFToken": xsrf } }).then(
      (response) => response.ok,
      () => false,
    );
    if (alive) banner.remove();
    else if (!banner.isConnected) document.body.append(banner);
  }

  setInterval(check, CHECK_INTERVAL_MS);
  window.addEventListener("focus", check);
  // Leaving a page ends its kernel, yet Back may bring the page out of the browser's cache as it was.
  window.addEventListener("pageshow", (event) => event.persisted && location.reload());
})();
