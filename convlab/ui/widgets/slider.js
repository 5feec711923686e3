const POSITIONS = 200;

function render({ model, el }) {
  el.classList.add("cl-slider");
  el.innerHTML = `<span></span><div><input type="range"></div><div><input type="text" spellcheck="false"></div>
    <button class="jupyter-button" hidden>Play</button><small role="alert" hidden></small>`;
  const [name, range, typed, play, complaint] = el.querySelectorAll("span, input, button, small");
  const get = (key) => model.get(key);
  const warp = (value) => (get("log") ? Math.log10(value) : value);
  const text = (value) => numberText(value, get("step") === 1 ? 9 : 5).replaceAll("−", "-");

  // An update from the kernel must not wipe out a number that is half typed.
  let typing = false;
  typed.oninput = () => (typing = true);
  typed.onblur = () => (typing = false);

  function show() {
    const [low, high] = [warp(get("low")), warp(get("high"))];
    const max = get("step") ? Math.round((high - low) / get("step")) : POSITIONS;
    writeAttributes(range, { max, "aria-label": get("label"), "aria-valuetext": text(get("value")) });
    range.value = ((warp(get("value")) - low) / (high - low)) * range.max;
    writeText(name, get("label"));
    writeAttributes(typed, { "aria-label": `${get("label")}, typed` });
    if (!typing) typed.value = text(get("value"));
    range.disabled = typed.disabled = get("disabled");
    play.toggleAttribute("hidden", !get("playable"));
    complaint.toggleAttribute("hidden", true);
  }

  function valueAtThumb() {
    const [low, high] = [warp(get("low")), warp(get("high"))];
    const at = low + ((high - low) * range.value) / range.max;
    if (get("log")) return Number((10 ** at).toPrecision(3));
    if (get("step") === 1) return Math.round(at);
    const grain = 10 ** (Math.floor(Math.log10((high - low) / range.max)) - 1);
    return Number((Math.round(at / grain) * grain).toPrecision(12));
  }

  let grip = 0;
  const takeHold = () => (grip = Math.random());
  range.onpointerdown = range.onblur = takeHold;

  function send(value) {
    model.set("grip", grip);
    model.set("value", value);
    model.save_changes();
  }

  range.oninput = () => (get("continuous") ? send(valueAtThumb()) : (typed.value = text(valueAtThumb())));
  range.onchange = () => get("continuous") || send(valueAtThumb());
  typed.onchange = () => {
    typing = false;
    // A comma before exactly three digits could be a thousands separator, so it is refused.
    const entry = typed.value.trim().replaceAll("−", "-").replace(/(?<=^-?0),|,(?!\d{3}$)/, ".");
    const value = entry === "" ? NaN : Number(entry);
    let problem = "";
    if (!Number.isFinite(value)) problem = "Type a number, such as 0.5 or 2e-3.";
    else if (get("log") && value <= 0) problem = "Type a positive number.";
    else if (get("step") === 1 && !Number.isInteger(value)) problem = "Type a whole number.";
    else if (!get("open_ended") && (value < get("low") || value > get("high")))
      problem = `Type a number from ${text(get("low"))} to ${text(get("high"))}.`;
    complaint.textContent = problem;
    complaint.hidden = !problem;
    takeHold();
    if (!problem) send(value);
  };

  // JupyterLab cancels the change event that Enter would bring.
  typed.onkeydown = (event) => {
    if (event.key === "Enter" && typing) typed.onchange();
  };

  const pause = playButton(play, {
    start() {
      if (range.value === range.max) range.value = 0;
      return get("pace") || Math.min(600, Math.max(80, 10000 / range.max));
    },
    step() {
      range.stepUp();
      send(valueAtThumb());
      return range.value !== range.max;
    },
  });

  for (const key of ["label", "value", "low", "high", "step", "log", "disabled"]) model.on(`change:${key}`, show);
  show();
  return pause;
}

export default { render };
