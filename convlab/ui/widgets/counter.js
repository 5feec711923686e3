function render({ model, el }) {
  el.classList.add("cl-counter");
  el.innerHTML = `<span></span><button class="jupyter-button">−</button><output></output><button class="jupyter-button">+</button>`;
  const [name, down, shown, up] = el.children;
  const label = model.get("label");
  name.textContent = label;
  shown.setAttribute("aria-label", label);
  down.setAttribute("aria-label", `Lower the ${label.toLowerCase()}`);
  up.setAttribute("aria-label", `Raise the ${label.toLowerCase()}`);

  const canReach = (value) => !model.get("disabled") && value >= 1;
  function show() {
    shown.textContent = model.get("disabled") ? "–" : model.get("value");
    // Not "disabled", which would drop the keyboard focus.
    down.setAttribute("aria-disabled", !canReach(model.get("value") - 1));
    up.setAttribute("aria-disabled", !canReach(model.get("value") + 1));
  }

  const step = (by) => () => {
    if (!canReach(model.get("value") + by)) return;
    model.set("value", model.get("value") + by);
    model.save_changes();
  };
  [down.onclick, up.onclick] = [step(-1), step(1)];
  model.on("change:value", show);
  model.on("change:disabled", show);
  show();
}

export default { render };
