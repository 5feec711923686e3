const NS = "http://www.w3.org/2000/svg";
// The plane reaches further left than right, where stable poles live.
const RIGHT = 0.3;

const text = (value) => {
  const short = Number(value.toPrecision(3));
  const plain = short === 0 || (Math.abs(short) >= 0.01 && Math.abs(short) < 1e4);
  return (plain ? String(short) : short.toExponential().replace("+", "")).replaceAll("-", "−");
};

function roundStep(size) {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= size * 0.999);
}

function render({ model, el }) {
  el.classList.add("cl-plane");
  el.innerHTML = `<svg role="group" aria-label="s-plane"><g aria-hidden="true"></g><g></g></svg>
    <button class="jupyter-button" aria-label="Zoom in on the s-plane">+</button>
    <button class="jupyter-button" aria-label="Zoom out of the s-plane">−</button>`;
  const [svg, zoomIn, zoomOut] = el.children;
  const [grid, marks] = svg.children;
  let reach = model.get("reach");
  // The pole in the hand, whose place here is newer than the kernel's.
  let held = null;
  let releaseTimer;
  let width = 300;
  let height = 190;

  const toX = (re) => ((re / reach + 1.1) / (1.1 + RIGHT)) * width;
  const toY = (im) => (0.5 - im / reach / 2.3) * height;
  const send = (kind, details) => {
    model.set("gesture", { kind, ...details, serial: Math.random() });
    model.save_changes();
  };

  // Terms that share a pole move together.
  function groups() {
    const found = new Map();
    model.get("poles").forEach(([re, im, multiplicity], index) => {
      const inHand = held?.terms.includes(index);
      const key = inHand ? "held" : `${re},${im}`;
      const group = found.get(key) ?? { re, im, ...(inHand && held), terms: [], multiplicity };
      group.terms.push(index);
      group.multiplicity = Math.max(group.multiplicity, multiplicity);
      found.set(key, group);
    });
    return [...found.values()];
  }

  function drawGrid() {
    const step = roundStep(reach / 3);
    let parts = `<rect class="cl-unstable" x="${toX(0)}" width="${width}" height="${height}"/>`;
    for (let k = -4; k <= 4; k++) {
      const [x, y] = [toX(k * step), toY(k * step)];
      parts += `<path class="${k ? "cl-gridline" : "cl-axis"}" d="M${x} 0V${height}M0 ${y}H${width}"/>`;
      if (k < 0 && x > 16) parts += `<text x="${x}" y="${height - 4}" text-anchor="middle">${text(k * step)}</text>`;
      if (k && y > 24 && y < height - 20) parts += `<text x="${toX(0) + 4}" y="${y + 4}">${text(k * step)}i</text>`;
    }
    grid.innerHTML = `${parts}<text x="${width - 4}" y="${toY(0) - 4}" text-anchor="end">Re s</text>
      <text x="${toX(0) - 4}" y="12" text-anchor="end">Im s (rad/s)</text>
      <text x="${width - 4}" y="${height - 4}" text-anchor="end">unstable</text>`;
  }

  function drawPoles() {
    const all = groups();
    while (marks.children.length > all.length) marks.lastChild.remove();
    all.forEach((pole, place) => {
      const mark = marks.children[place] ?? marks.appendChild(newMark());
      const [upper, lower] = mark.children;
      const selected = pole.terms.includes(model.get("selected"));
      mark.pole = pole;
      mark.classList.toggle("cl-selected", selected);
      upper.setAttribute("transform", `translate(${toX(pole.re)} ${toY(pole.im)})`);
      lower.setAttribute("transform", `translate(${toX(pole.re)} ${toY(-pole.im)})`);
      lower.style.display = pole.im ? "" : "none";
      for (const count of mark.querySelectorAll("text")) count.textContent = pole.multiplicity > 1 ? pole.multiplicity : "";
      const where = text(pole.re) + (pole.im ? ` ± ${text(pole.im)}i` : "");
      const keys = `Arrow keys move it${model.get("growable") ? ", Delete removes it" : ""}.`;
      mark.setAttribute("aria-label", `Pole at ${where}, multiplicity ${pole.multiplicity}. ${keys}`);
    });
  }

  function draw() {
    drawGrid();
    drawPoles();
  }

  function keepInView() {
    const needed = Math.max(0, ...groups().map(({ re, im }) => Math.max(-re / 1.08, re / (RIGHT - 0.02), im / 1.12)));
    if (needed > reach) reach = Math.min(roundStep(needed), 1e300);
    draw();
  }

  function placeAt(event) {
    const box = svg.getBoundingClientRect();
    const x = Math.min(Math.max(event.clientX - box.left, 6), width - 6);
    const y = Math.min(Math.max(event.clientY - box.top, 4), height - 4);
    const grain = roundStep(reach / 500);
    const tidy = (value) => Number((Math.round(value / grain) * grain).toPrecision(6));
    // The axes attract, or a real or undamped pole could never be hit.
    return {
      re: Math.abs(x - toX(0)) < 2 ? 0 : tidy(((x / width) * (1.1 + RIGHT) - 1.1) * reach),
      im: Math.abs(y - toY(0)) < 5 ? 0 : tidy(Math.abs(0.5 - y / height) * 2.3 * reach),
    };
  }

  function hold(terms, place) {
    clearTimeout(releaseTimer);
    held = { terms, ...place };
    drawPoles();
    send("move", held);
  }

  // Lets go once the kernel has caught up, or has had time to refuse.
  function release() {
    releaseTimer = setTimeout(() => {
      held = null;
      keepInView();
    }, 600);
  }

  function newMark() {
    const mark = document.createElementNS(NS, "g");
    mark.innerHTML = `<g><circle r="13"/><path d="M-5-5L5 5M-5 5L5-5"/><text x="8" y="-6"></text></g>`.repeat(2);
    mark.setAttribute("class", "cl-pole");
    mark.setAttribute("tabindex", 0);
    mark.setAttribute("role", "application");
    mark.setAttribute("aria-roledescription", "movable pole");
    let start = null;
    mark.addEventListener("focus", () => {
      if (!mark.pole.terms.includes(model.get("selected"))) send("select", { terms: mark.pole.terms });
    });
    mark.onpointerdown = (event) => {
      start = { x: event.clientX, y: event.clientY, terms: mark.pole.terms, moved: false };
      mark.setPointerCapture(event.pointerId);
      mark.focus({ preventScroll: true });
      event.preventDefault();
    };
    mark.onpointermove = (event) => {
      if (!start) return;
      start.moved ||= Math.hypot(event.clientX - start.x, event.clientY - start.y) > 2;
      if (start.moved) hold(start.terms, placeAt(event));
    };
    mark.onpointerup = mark.onpointercancel = () => {
      if (start?.moved) release();
      start = null;
    };
    // Chromium ignores touch-action inside an SVG, and would scroll the page instead.
    mark.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    mark.onkeydown = (event) => {
      const { re, im, terms } = mark.pole;
      const step = roundStep(reach / (event.shiftKey ? 10 : 100));
      const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      const nudge = (value, by) => (by ? Number(((Math.round(value / step) + by) * step).toPrecision(12)) : value);
      if (move) {
        hold(terms, { re: nudge(re, move[0]), im: Math.max(0, nudge(im, move[1])) });
        release();
      } else if (["Delete", "Backspace"].includes(event.key) && model.get("growable")) {
        held = null;
        send("remove", { terms });
      } else return;
      event.preventDefault();
      event.stopPropagation();
    };
    return mark;
  }

  svg.ondblclick = (event) => {
    if (model.get("growable") && !event.target.closest(".cl-pole")) send("add", placeAt(event));
  };
  const zoom = (factor) => () => {
    reach = Math.min(Math.max(reach * factor, 1e-30), 1e30);
    draw();
  };
  zoomIn.onclick = zoom(0.5);
  zoomOut.onclick = zoom(2);

  const sizes = new ResizeObserver(() => {
    if (svg.clientWidth) [width, height] = [svg.clientWidth, svg.clientHeight];
    draw();
  });
  sizes.observe(el);
  model.on("change:poles", () => (held ? drawPoles() : keepInView()));
  model.on("change:selected", drawPoles);
  model.on("change:reach", () => {
    reach = model.get("reach");
    keepInView();
  });
  keepInView();
  return () => sizes.disconnect();
}

export default { render };
