function render({ model, el }) {
  el.classList.add("cl-stepper");
  el.innerHTML = `<div class="cl-bar"><span class="cl-heading"></span><span role="status"></span>
    ${["Back", "Next", "Show all", "Full screen"].map((name) => `<button class="jupyter-button">${name}</button>`).join("")}
    </div><div aria-live="polite">${model.get("lines")}</div>`;
  const [title, counter, back, next, all, enlarge] = el.firstChild.children;
  const lines = [...el.querySelectorAll("li")];
  let shown = 1;

  function show(count, scroll = true) {
    shown = Math.min(Math.max(count, 1), lines.length);
    lines.forEach((line, index) => {
      line.hidden = index >= shown;
      line.classList.toggle("cl-current", index === shown - 1);
    });
    counter.textContent = `Line ${shown} of ${lines.length}`;
    all.textContent = shown === lines.length ? "Start again" : "Show all";
    // Not "disabled", which would drop the keyboard focus at either end.
    back.setAttribute("aria-disabled", shown === 1);
    next.setAttribute("aria-disabled", shown === lines.length);
    el.classList.toggle("cl-unfolded", count > lines.length + 1);
    if (scroll) lines[shown - 1].scrollIntoView({ block: "nearest" });
  }

  title.textContent = model.get("title");
  next.classList.add("cl-primary");
  back.onclick = () => show(shown - 1);
  next.onclick = () => show(shown + 1);
  all.onclick = () => (shown === lines.length ? show(1) : show(Infinity, false));
  enlarge.classList.add("cl-enlarge");
  enlarge.hidden = !document.fullscreenEnabled;
  enlarge.onclick = () => (document.fullscreenElement ? document.exitFullscreen() : el.requestFullscreen().then(() => next.focus()));

  el.tabIndex = 0;
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", `${model.get("title")}. The left and right arrow keys step through it.`);
  el.onkeydown = (event) => {
    // Presentation clickers send Page Up and Page Down.
    const count = { ArrowRight: shown + 1, PageDown: shown + 1, ArrowLeft: shown - 1, PageUp: shown - 1, Home: 1, End: lines.length }[event.key];
    if (count === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    show(count);
  };
  // Slide mode asks for a move by so many lines, and goes to another slide if the event is not taken.
  el.addEventListener("cl-step", (event) => {
    const before = shown;
    show(shown + event.detail);
    if (shown !== before) event.preventDefault();
  });
  show(1, false);
}

export default { render };
