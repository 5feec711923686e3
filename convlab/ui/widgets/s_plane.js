const NS = "http://www.w3.org/2000/svg";
// The plane's edges, in units of its reach. It goes further left than right, where stable poles live.
const [LEFT, RIGHT, TOP] = [1.1, 0.5, 1.15];
// In pixels: how near a root must come to join another, or to settle on an axis.
const [JOIN, ON_REAL_AXIS, ON_IMAGINARY_AXIS] = [9, 5, 2];
// A real root on its way along the axis must not leave it by a wobble of the hand.
const LONE_ROOT_PULL = 30;
const DRAG_PIXELS = 3;
// A root within this many pixels of the bottom could lie under the hint, which then moves up to the real axis.
const HINT_CLEARANCE = 65;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const samePlace = (a, b) => a.re === b.re && a.im === b.im;

function render({ model, el }) {
  el.classList.add("cl-plane");
  el.innerHTML = `<svg role="group" aria-label="s-plane" tabindex="-1"><g aria-hidden="true" pointer-events="none"></g><g></g></svg>
    <button class="jupyter-button" aria-label="Zoom in on the s-plane">+</button>
    <button class="jupyter-button" aria-label="Zoom out of the s-plane">−</button><small></small>
    <span class="cl-invitation" aria-hidden="true" hidden>Drag this pole →</span>`;
  const [svg, zoomIn, zoomOut, hint, invitation] = el.children;
  const [grid, marks] = svg.children;
  const growable = model.get("growable");
  let reach = model.get("reach");
  let [width, height] = [300, 190];
  // The move in hand, which is newer than the kernel's roots: { before, root, copies, partner, place, grip }.
  let held = null;
  let pressed = null;
  let serial = model.get("answered");
  // A scale that the user chose is kept, even where a pole lies beyond it.
  let zoomed = false;
  let gridScale = "";
  let invites = model.get("invites");

  const toX = (re) => ((re / reach + LEFT) / (LEFT + RIGHT)) * width;
  const toY = (im) => (0.5 - im / reach / (2 * TOP)) * height;
  const pixelsApart = (a, b) => Math.hypot(toX(a.re) - toX(b.re), toY(a.im) - toY(b.im));
  const within = (value, low, high) => Math.min(Math.max(value, low), high);

  function send(kind, root, details) {
    serial = Math.random();
    invites = false;
    model.set("gesture", { kind, from: [root.re, root.im], zero: root.zero, ...details, serial });
    model.save_changes();
  }

  function roots() {
    if (!held) {
      const entry = ([re, im, count, zero], n) => ({ re, im, count, zero: Boolean(zero), selected: n === model.get("selected") });
      return model.get("roots").map(entry);
    }
    const { before, root, copies, partner, place } = held;
    const singles = copies * (root.im || partner ? 2 : 1);
    const count = !growable ? copies : place.im ? Math.max(1, singles >> 1) : singles;
    const taken = (other) => (other === root ? copies : 0) + (other === partner ? 1 : 0);
    const all = before.map((other) => ({ ...other, selected: false, count: other.count - taken(other) }));
    const joined = all.find((other) => other.zero === root.zero && samePlace(other, place));
    if (joined) Object.assign(joined, { count: joined.count + count, selected: true });
    else all.splice(before.indexOf(root) + 1, 0, { ...place, count, zero: root.zero, selected: true });
    return all.filter((other) => other.count);
  }

  function drawGrid() {
    const scale = [reach, width, height].join();
    if (scale === gridScale) return;
    gridScale = scale;
    const step = roundUp(reach / 4);
    let parts = `<rect class="cl-unstable" x="${toX(0)}" width="${width}" height="${height}"/>`;
    for (let k = -5; k <= 5; k++) {
      const [x, y, label] = [toX(k * step), toY(k * step), numberText(k * step, 3)];
      parts += `<path class="${k ? "cl-gridline" : "cl-axis"}" d="M${x} 0V${height}M0 ${y}H${width}"/>`;
      if (k < 0 && x > 16) parts += `<text x="${x}" y="${height - 4}" text-anchor="middle">${label}</text>`;
      if (k && y > 24 && y < height - 20) parts += `<text x="${toX(0) + 4}" y="${y + 4}">${label}i</text>`;
    }
    grid.innerHTML = `${parts}<text x="${width - 4}" y="${toY(0) - 4}" text-anchor="end">Re s</text>
      <text x="${toX(0) + 4}" y="1.2em">↑ Im s (rad/s)</text>
      <text x="${width - 4}" y="${height - 4}" text-anchor="end">unstable</text>
      <text x="4" y="${toY(0) + 14}">← dies away faster</text>`;
  }

  function drawRoots() {
    const [all, focused] = [roots(), marks.contains(document.activeElement)];
    while (marks.children.length < all.length) marks.append(newMark());
    all.forEach((root, n) => dress(marks.children[n], root));
    // Roots join and part under the keys, and the focus stays with the one that is moving.
    if (focused) (marks.children[all.findIndex((root) => root.selected)] ?? svg).focus({ preventScroll: true });
    while (marks.children.length > all.length) marks.lastChild.remove();
    const pole = invites && all.find((root) => !root.zero && toX(root.re) > width / 2);
    invitation.toggleAttribute("hidden", !pole);
    if (pole) invitation.style.cssText = `right:${width - toX(pole.re) + 18}px;top:${toY(pole.im)}px`;
    const chosen = growable && all.find((root) => root.selected);
    const single = chosen && !chosen.im ? "Drag it up or down to make a complex pair." : "";
    writeText(hint, chosen?.count > 1 ? "Drag to pull one out; drag the number to move all." : single);
    // The lower pole or zero of a pair is as far from the bottom as the upper one is from the top.
    hint.classList.toggle("cl-raised", all.some((root) => toY(root.im) < HINT_CLEARANCE));
  }

  function dress(mark, root) {
    const [upper, lower] = mark.children;
    // A root beyond the plane waits at its edge.
    const [x, y] = [within(toX(root.re), 4, width - 4), Math.max(toY(root.im), 4)];
    const far = x !== toX(root.re) || y !== toY(root.im);
    mark.root = root;
    writeAttributes(mark, { class: `cl-root ${root.zero ? "cl-zero" : "cl-pole"}${root.selected ? " cl-selected" : ""}${far ? " cl-far" : ""}` });
    writeAttributes(upper, { transform: `translate(${x} ${y})` });
    writeAttributes(lower, { transform: `translate(${x} ${height - y})` });
    lower.style.display = root.im ? "" : "none";
    const where = numberText(root.re, 3) + (root.im ? ` ± ${numberText(root.im, 3)}i` : "");
    const name = `${root.zero ? "Zero" : "Pole"} at ${where}, multiplicity ${root.count}`;
    for (const count of mark.querySelectorAll("text")) writeText(count, root.count > 1 ? String(root.count) : "");
    writeText(mark.querySelector("title"), far ? `${name}, beyond this edge` : "");
    writeAttributes(mark, { "aria-label": `${name}. Arrow keys move it${growable ? ", Delete removes it" : ""}.` });
  }

  function draw() {
    drawGrid();
    drawRoots();
  }

  function keepPolesInView() {
    const needs = roots().map(({ re, im, zero }) => (zero ? 0 : Math.max(-re / LEFT, re / RIGHT, im / TOP)));
    if (Math.max(...needs) > reach) reach = Math.min(roundUp(1.05 * Math.max(...needs)), 1e300);
    draw();
  }

  function placeAt(event, axisPull = ON_REAL_AXIS) {
    const box = svg.getBoundingClientRect();
    const [x, y] = [within(event.clientX - box.left, 6, width - 6), within(event.clientY - box.top, 6, height - 6)];
    const grain = roundUp(reach / 500);
    const tidy = (value) => Number((Math.round(value / grain) * grain).toPrecision(6));
    return {
      re: Math.abs(x - toX(0)) < ON_IMAGINARY_AXIS ? 0 : tidy(((x / width) * (LEFT + RIGHT) - LEFT) * reach),
      im: Math.abs(y - toY(0)) < axisPull ? 0 : tidy(Math.abs(0.5 - y / height) * 2 * TOP * reach),
    };
  }

  // A repeated root gives up one copy, unless it is taken whole.
  function grasp(root, whole) {
    const before = roots();
    const own = before.find((other) => other.zero === root.zero && samePlace(other, root)) ?? root;
    const copies = whole || !growable ? own.count : 1;
    held = { before, root: own, copies, place: { re: own.re, im: own.im }, grip: Math.random() };
  }

  const isLone = () => growable && !held.root.im && held.copies === 1 && !held.partner;
  // A real root leaves the axis with a partner: the root that it has just joined, or the one it came from.
  function partnerAtHand() {
    const spare = held.before.filter((other) => other.zero === held.root.zero && !other.im && (other !== held.root || other.count > 1));
    return spare.find((other) => samePlace(other, held.place)) ?? spare.find((other) => other === held.root);
  }

  function moveTo(place, pull) {
    // Where the whole root has left, its old place attracts only enough to be found again.
    const gap = (other) => pixelsApart(other, place) / (other === held.root && held.copies === other.count ? Math.min(pull, DRAG_PIXELS) : pull);
    const [joined] = held.before.filter((other) => gap(other) < 1).sort((a, b) => gap(a) - gap(b));
    const next = joined ? { re: joined.re, im: joined.im } : place;
    if (samePlace(next, held.place)) return;
    if (next.im && isLone()) held.partner = partnerAtHand();
    held.place = next;
    drawRoots();
    send("move", held.root, { ...next, copies: held.copies, partner: held.partner?.re, grip: held.grip });
  }

  function catchUp() {
    if (held && !pressed && model.get("answered") === serial) held = null;
    if (held) return;
    if (zoomed) draw();
    else keepPolesInView();
  }

  const select = (root) => root.selected || send("select", root);

  function newMark() {
    const mark = document.createElementNS(NS, "g");
    const half = `<g><circle class="cl-halo" r="13"/><circle class="cl-ring" r="6"/><path d="M-5-5L5 5M-5 5L5-5"/><text x="-9" y="-7" text-anchor="end"></text></g>`;
    mark.innerHTML = `${half}${half}<title></title>`;
    mark.setAttribute("tabindex", 0);
    mark.setAttribute("role", "application");
    mark.setAttribute("aria-roledescription", "movable root");
    mark.addEventListener("focus", () => held || pressed || select(mark.root));
    // Chromium ignores touch-action inside an SVG, and would scroll the page instead.
    mark.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    mark.onkeydown = (event) => {
      const move = ARROWS[event.key];
      if (!move) return;
      nudge(mark.root, move, roundUp(reach / (event.shiftKey ? 10 : 100)));
      event.preventDefault();
      event.stopPropagation();
    };
    return mark;
  }

  function nudge(root, [right, up], step) {
    if (!held) grasp(root);
    const stepped = (value, by) => (by ? Number(((Math.round(value / step) + by) * step).toPrecision(12)) : value);
    const place = { re: stepped(held.place.re, right), im: Math.max(0, stepped(held.place.im, up)) };
    moveTo(place, Math.min(toX(step) - toX(0), toY(0) - toY(step)) / 2.1);
    catchUp();
  }

  svg.onpointerdown = (event) => {
    const touched = event.target.closest(".cl-root");
    if (!touched || event.button) return;
    // Marks overlap, so the nearest is meant; of a pole and a zero in one place, the selected one.
    const whole = event.target.tagName === "text";
    const miss = ({ root }) => pixelsApart(root, placeAt(event, 0)) - (root.selected ? 0.01 : 0);
    const near = [...marks.children].filter((mark) => pixelsApart(mark.root, touched.root) < 40);
    const mark = whole ? touched : near.sort((a, b) => miss(a) - miss(b))[0];
    const corner = svg.getBoundingClientRect();
    // A number is held by its side, which must not make the root jump.
    const mirrored = event.clientY - corner.top > height / 2 && mark.root.im ? -1 : 1;
    const offset = whole ? [corner.left + toX(mark.root.re) - event.clientX, corner.top + toY(mirrored * mark.root.im) - event.clientY] : [0, 0];
    pressed = { x: event.clientX, y: event.clientY, root: mark.root, whole: whole || event.shiftKey, offset };
    svg.setPointerCapture(event.pointerId);
    mark.focus({ preventScroll: true });
    select(mark.root);
    event.preventDefault();
  };
  svg.onpointermove = (event) => {
    if (!pressed) return;
    if (!pressed.moving && Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) < DRAG_PIXELS) return;
    if (!pressed.moving) grasp(pressed.root, pressed.whole);
    pressed.moving = true;
    const lone = isLone() && !(held.root.count > 1 && samePlace(held.place, held.root));
    const hand = { clientX: event.clientX + pressed.offset[0], clientY: event.clientY + pressed.offset[1] };
    const place = placeAt(hand, lone ? LONE_ROOT_PULL : ON_REAL_AXIS);
    // A drag straight up, or straight across, leaves the other part as it was.
    if (place.re && Math.abs(toX(place.re) - toX(held.root.re)) < DRAG_PIXELS) place.re = held.root.re;
    if (place.im && held.root.im && Math.abs(toY(place.im) - toY(held.root.im)) < DRAG_PIXELS) place.im = held.root.im;
    moveTo(place, JOIN);
  };
  svg.onpointerup = svg.onpointercancel = () => {
    pressed = null;
    catchUp();
  };
  svg.ondblclick = (event) => {
    const onRoot = document.elementFromPoint(event.clientX, event.clientY)?.closest(".cl-root");
    if (growable && !onRoot) send("add", { ...placeAt(event), zero: event.shiftKey });
  };
  const zoom = (factor) => () => {
    [reach, zoomed] = [within(reach * factor, 1e-30, 1e30), true];
    draw();
  };
  zoomIn.onclick = zoom(0.5);
  zoomOut.onclick = zoom(2);

  // A root that was just added, by a button or a double click, is selected but has no focus.
  function removeByKey(event) {
    const here = (el.closest(".cl-system") ?? el).contains(event.target) && !event.target.matches("input[type=text], select");
    const root = event.target.root ?? roots().find((root) => root.selected);
    if (!["Delete", "Backspace"].includes(event.key) || !growable || !here || !root) return;
    send("remove", root);
    event.preventDefault();
    event.stopPropagation();
  }
  window.addEventListener("keydown", removeByKey, true);

  const sizes = new ResizeObserver(() => {
    if (svg.clientWidth) [width, height] = [svg.clientWidth, svg.clientHeight];
    draw();
  });
  sizes.observe(el);
  model.on("change:roots", () => {
    invites = false;
    catchUp();
  });
  model.on("change:answered", () => held && catchUp());
  model.on("change:selected", () => held || drawRoots());
  model.on("change:framing", () => {
    [reach, zoomed, invites] = [model.get("reach"), false, false];
    keepPolesInView();
  });
  keepPolesInView();
  return () => {
    sizes.disconnect();
    window.removeEventListener("keydown", removeByKey, true);
  };
}

export default { render };
