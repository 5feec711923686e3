function legendEntry({ label, colour, pen, width, dashes, marker, marker_size, hollow, opacity }) {
  const entry = document.createElement("span");
  const shapes = {
    o: `<circle cx="10" cy="6" r="${marker_size / 2}" fill="${hollow ? "none" : colour}" stroke-width="1.2"/>`,
    x: `<path d="M6 2l8 8m0-8l-8 8" stroke-width="1.4"/>`,
  };
  entry.innerHTML = `<svg width="20" height="12" aria-hidden="true" stroke="${colour}" opacity="${opacity}">
    <path d="M0 6h20" stroke-width="${pen === "area" ? 11 : width}" stroke-dasharray="${dashes.join(" ")}"/>
    ${shapes[marker] ?? ""}</svg>`;
  entry.append(label);
  return entry;
}

function render({ model, el }) {
  el.classList.add("cl-chart");
  el.innerHTML = `<div class="cl-heading"></div><div class="cl-legend"></div><div class="cl-picture"><img alt=""></div>`;
  const [title, legend, picture] = el.children;
  const image = picture.firstChild;
  let shownLegend = "";
  let frames = 0;

  // The old picture stays until the new one is decoded, so nothing flickers.
  image.onload = () => (image.dataset.frame = ++frames);
  function show() {
    const frame = model.get("frame");
    if (!frame.png) return;
    const reader = new FileReader();
    reader.onload = () => frame === model.get("frame") && (image.src = reader.result);
    reader.readAsDataURL(new Blob([frame.png], { type: "image/png" }));
    title.textContent = frame.title;
    image.alt = `${frame.title}. ${frame.summary}`;
    if (shownLegend !== JSON.stringify(frame.legend)) {
      shownLegend = JSON.stringify(frame.legend);
      legend.replaceChildren(...frame.legend.map(legendEntry));
    }
  }

  let timer;
  function report() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (!picture.clientWidth || !picture.clientHeight) return;
      const [red, green, blue] = getComputedStyle(el).color.match(/[\d.]+/g).map(Number);
      const dark = red + green + blue > 384;
      model.set("viewport", { width: picture.clientWidth, height: picture.clientHeight, density: devicePixelRatio, dark });
      model.save_changes();
    }, 40);
  }

  const sizes = new ResizeObserver(report);
  sizes.observe(picture);
  // JupyterLab marks the body before the new theme's style sheet has loaded.
  const themes = new MutationObserver(() => [0, 500, 2000].forEach((delay) => setTimeout(report, delay)));
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  window.addEventListener("resize", report);
  model.on("change:frame", show);
  show();
  return () => {
    sizes.disconnect();
    themes.disconnect();
    window.removeEventListener("resize", report);
  };
}

export default { render };
