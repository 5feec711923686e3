// Slide mode: the page's own cells, a slide at a time, so that every widget stays live.
(() => {
  // A slide's text takes the first of these multiples of the usual size that fits. At the last one it scrolls.
  const TEXT_SCALES = [1.4, 1.25, 1.1, 1, 0.93, 0.86, 0.8, 0.75];
  // These make better use of spare room than larger text would.
  const NEEDS_ROOM = ".cl-figure, .cl-pair, .cl-stepper, .cl-schematic, .cl-fitter, .cl-listing, img";
  // A picture's height, as a share of the window's.
  const PICTURE_HEIGHT = { least: 0.36, most: 0.72 };
  const PICTURES = ".cl-chart, .cl-plane, .cl-schematic svg, .jp-RenderedImage img";
  const SCROLLS_SIDEWAYS = ".cl-display, .cl-scroll, mjx-container[display], math[display=block], .jp-RenderedMarkdown";
  const ADDRESS = /^#slides(?:=(\d+))?$/;

  const stage = document.querySelector("#rendered_cells > div");
  const cells = [...stage.querySelectorAll("[cell-index]")];
  const types = JSON.parse(document.getElementById("cl-slide-types").textContent);
  const within = (roots, selector) => roots.flatMap((root) => [...root.querySelectorAll(selector)]);
  const isShown = (element) => element.getClientRects().length > 0;

  // Lessons link to their neighbours in a paragraph of its own, which is of no use on a slide.
  for (const paragraph of within(cells, ".jp-RenderedMarkdown > p")) {
    const links = [...paragraph.querySelectorAll("a[href*='.ipynb']")].map((link) => link.textContent);
    if (links.length > 1 && links.join(" · ") === paragraph.textContent.trim()) paragraph.classList.add("cl-navigation");
  }

  // Each slide is a list of cells. A notebook in which no slide is marked has one for each cell.
  function groupCells() {
    const isMarked = types.some((type) => type === "slide" || type === "subslide");
    const groups = [];
    cells.forEach((cell) => {
      const type = types[cell.getAttribute("cell-index") - 1];
      if (type === "skip" || type === "notes") return;
      const starts = type === "slide" || type === "subslide" || (!isMarked && type !== "fragment");
      if (starts || !groups.length) groups.push([]);
      cell.classList.toggle("cl-fragment", type === "fragment" && groups.at(-1).length > 0);
      if (cell.querySelector(".jp-OutputArea-child, .cl-listing, .jp-RenderedMarkdown > :not(.cl-navigation)")) groups.at(-1).push(cell);
    });
    return groups.filter((group) => group.length);
  }

  const slides = groupCells();
  if (!slides.length) return;
  // The slide that is showing, or null while the page is being read.
  let current = null;
  let scale = 0;
  let fittedParts = 0;

  // What a slide reveals before the next one comes. Each part is a function that moves by 1, by −1, or
  // back to its start with −Infinity, and says whether it moved.
  function partsOf(slide) {
    const concealed = (element) => (by) => {
      const wasWaiting = element.classList.contains("cl-waiting");
      const isWaiting = element.classList.toggle("cl-waiting", by < 0);
      if (wasWaiting && !isWaiting) element.scrollIntoView({ block: "nearest" });
      return isWaiting !== wasWaiting;
    };
    const folded = (details) => (by) => details.open !== (details.open = by > 0);
    const derivation = (stepper) => (by) => !stepper.dispatchEvent(new CustomEvent("cl-step", { detail: by, cancelable: true }));
    const laterItems = (details) => [...details.querySelectorAll(":scope > :is(ol, ul) > li")].slice(1);
    return slide.flatMap((cell) => [
      ...(cell.classList.contains("cl-fragment") ? [concealed(cell)] : []),
      ...within([cell], ".jp-RenderedMarkdown details").flatMap((details) => [folded(details), ...laterItems(details).map(concealed)]),
      ...within([cell], ".cl-stepper").map(derivation),
    ]);
  }

  // The height left over. A derivation's earlier lines do not count, since they scroll away.
  function spareHeight() {
    const height = (elements) => elements.reduce((sum, element) => sum + element.offsetHeight, 0);
    const { paddingTop, paddingBottom } = getComputedStyle(stage);
    const earlierLines = within(slides[current], ".cl-stepper li:not(.cl-current)");
    return stage.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom) - height(slides[current]) + height(earlierLines);
  }

  const overflows = () =>
    spareHeight() < 0 || within(slides[current], SCROLLS_SIDEWAYS).some((part) => part.scrollWidth > part.clientWidth + 2);
  const pictures = () => within(slides[current], PICTURES).filter(isShown);
  const roomyParts = () => within(slides[current], `${NEEDS_ROOM}, ${PICTURES}`).filter(isShown).length;

  // The text is as large as fits, and the pictures then take the height that is left.
  function fit() {
    const setPictures = (pixels) => stage.style.setProperty("--cl-picture-height", `${Math.floor(pixels)}px`);
    const least = PICTURE_HEIGHT.least * innerHeight;
    setPictures(least);
    if (roomyParts()) scale = Math.max(scale, TEXT_SCALES.indexOf(1));
    stage.style.setProperty("--cl-text-scale", TEXT_SCALES[scale]);
    while (overflows() && scale < TEXT_SCALES.length - 1) stage.style.setProperty("--cl-text-scale", TEXT_SCALES[++scale]);
    const shown = pictures();
    const rows = new Set(shown.map((picture) => Math.round(picture.getBoundingClientRect().top))).size;
    if (rows) setPictures(Math.min(least + Math.max(spareHeight() - 2, 0) / rows, PICTURE_HEIGHT.most * innerHeight));
    fittedParts = roomyParts();
  }

  // A slide that fits is left alone, or it would tremble while a slider changes its text.
  function refit() {
    if (current !== null && (overflows() || roomyParts() !== fittedParts)) fit();
  }

  // The latest heading above the slide, unless the slide opens with one of its own.
  function runningHeading(slide) {
    if (slide[0].querySelector(".jp-RenderedMarkdown > :is(h1, h2):first-child")) return [];
    const latest = within(cells.slice(0, cells.indexOf(slide[0])), ".jp-RenderedMarkdown > :is(h1, h2)").at(-1);
    return latest ? latest.cloneNode(true).childNodes : [];
  }

  function show(index, { rewind = true } = {}) {
    current = Math.min(Math.max(index, 0), slides.length - 1);
    const slide = slides[current];
    document.body.classList.add("cl-presenting");
    cells.forEach((cell) => cell.classList.toggle("cl-on-slide", slide.includes(cell)));
    if (rewind) partsOf(slide).forEach((move) => move(-Infinity));
    heading.replaceChildren(...runningHeading(slide));
    counter.textContent = `Slide ${current + 1} of ${slides.length}`;
    history.replaceState(null, "", `#slides=${current + 1}`);
    stage.tabIndex = 0;
    stage.focus({ preventScroll: true });
    scale = 0;
    fit();
    stage.scrollTop = 0;
    within(slide, ".cl-current")[0]?.scrollIntoView({ block: "nearest" });
  }

  // Scrolls a slide that is too tall, so that a clicker reaches all of it.
  function scrolled(by) {
    if (spareHeight() >= 0) return false;
    const before = stage.scrollTop;
    stage.scrollTop += by * 0.8 * stage.clientHeight;
    return Math.abs(stage.scrollTop - before) > 4;
  }

  function step(by) {
    const parts = partsOf(slides[current]);
    if ((by > 0 ? parts : parts.reverse()).some((move) => move(by))) refit();
    else if (!scrolled(by) && slides[current + by]) show(current + by, { rewind: by > 0 });
  }

  function leave() {
    const [cell] = slides[current];
    current = null;
    document.body.classList.remove("cl-presenting");
    stage.removeAttribute("tabindex");
    history.replaceState(null, "", location.pathname + location.search);
    if (document.fullscreenElement) document.exitFullscreen();
    cell.scrollIntoView();
    present.focus({ preventScroll: true });
  }

  function toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => {});
  }

  // Starts where the reader is, so that leaving for a moment does not lose the place.
  function start() {
    const inSight = slides.findIndex((slide) => slide.at(-1).getBoundingClientRect().bottom > 1);
    show(inSight < 0 ? slides.length - 1 : inSight);
    if (!document.fullscreenElement) toggleFullScreen();
  }

  function actionFor({ key, shiftKey, target }) {
    // A clicker sends these two, and must work even after a slider was touched.
    if (key === "PageDown" || key === "PageUp") return () => step(key === "PageDown" ? 1 : -1);
    if (target.closest("input, select, textarea, [role=application], [role=slider], .cl-plane")) {
      return key === "Escape" && !target.closest(".cl-chart:has(.cl-unzoom:not([hidden]))") ? () => stage.focus() : null;
    }
    if (key === " ") return target.closest("button, summary") ? null : () => step(shiftKey ? -1 : 1);
    return {
      ArrowRight: () => step(1),
      ArrowDown: () => step(1),
      ArrowLeft: () => step(-1),
      ArrowUp: () => step(-1),
      Home: () => show(0),
      End: () => show(slides.length - 1),
      Escape: leave,
      f: toggleFullScreen,
    }[key];
  }

  function onKey(event) {
    const action = current !== null && !event.altKey && !event.ctrlKey && !event.metaKey && actionFor(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  function followAddress() {
    const asked = ADDRESS.exec(location.hash);
    if (asked) show(Number(asked[1] ?? 1) - 1);
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const button = (label, onclick, title) => element("button", { onclick, title }, label);
  const present = button("Present", start, "Show this page as slides");
  const heading = element("header", { className: "cl-slide-heading" });
  const counter = element("span", { role: "status" });
  const controls = [
    button("Previous", () => step(-1), "← or Page Up"),
    button("Onward", () => step(1), "→ or Page Down"),
    button("Full screen", toggleFullScreen, "F"),
    button("Leave the slides", leave, "Esc"),
  ];
  stage.before(element("nav", { className: "cl-present", ariaLabel: "Slide mode" }, present), heading);
  stage.after(element("nav", { className: "cl-slide-bar", ariaLabel: "Slides" }, counter, ...controls));

  // Widgets and formulas arrive after the page, and change size as they are used.
  const sizes = new ResizeObserver(() => requestAnimationFrame(refit));
  cells.forEach((cell) => sizes.observe(cell));
  window.addEventListener("resize", () => {
    scale = 0;
    if (current !== null) fit();
  });
  window.addEventListener("keydown", onKey, true);
  window.addEventListener("hashchange", followAddress);
  followAddress();
})();
