function render({ model, el }) {
  el.classList.add("cl-tabs");
  el.setAttribute("role", "tablist");
  el.setAttribute("aria-label", model.get("label"));
  const names = model.get("tabs").map(([name]) => name);

  function choose(name) {
    model.set("value", name);
    model.save_changes();
  }

  for (const [name, label] of model.get("tabs")) {
    const tab = el.appendChild(document.createElement("button"));
    tab.textContent = label;
    tab.setAttribute("role", "tab");
    tab.onclick = () => choose(name);
    tab.onkeydown = (event) => {
      const step = { ArrowLeft: names.length - 1, ArrowRight: 1 }[event.key];
      if (!step) return;
      const next = (names.indexOf(name) + step) % names.length;
      el.children[next].focus();
      choose(names[next]);
      event.preventDefault();
    };
  }

  const show = () => names.forEach((name, n) => el.children[n].setAttribute("aria-selected", name === model.get("value")));
  model.on("change:value", show);
  show();
}

export default { render };
