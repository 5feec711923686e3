// The button of a menu or a card. The style sheet shows what belongs to it while it is expanded.
function render({ model, el }) {
  el.innerHTML = `<button class="jupyter-button" aria-expanded="false"><span></span> <span aria-hidden="true">▾</span></button>`;
  const button = el.firstChild;
  button.firstChild.textContent = model.get("label");
  const isOpen = () => button.getAttribute("aria-expanded") === "true";
  const inMenu = (target) => el.closest(".cl-menu")?.contains(target);

  function close(event) {
    const dismissed = { click: !button.contains(event.target), focusin: !inMenu(event.target), keydown: event.key === "Escape" };
    if (!isOpen() || !dismissed[event.type]) return;
    if (inMenu(document.activeElement)) button.focus();
    button.setAttribute("aria-expanded", false);
  }

  const events = model.get("stays_open") ? [] : ["click", "focusin", "keydown"];
  button.onclick = () => button.setAttribute("aria-expanded", !isOpen());
  for (const type of events) document.addEventListener(type, close, true);
  return () => events.forEach((type) => document.removeEventListener(type, close, true));
}

export default { render };
