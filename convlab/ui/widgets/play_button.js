// Makes a button switch between Play and Pause, and returns a function that pauses it.
// `start()` rewinds if need be, and gives the milliseconds between steps. `step()` takes one, and says whether more remain.
function playButton(button, { start, step }) {
  let timer = null;
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }
  button.onclick = () => {
    if (timer) return pause();
    button.textContent = "Pause";
    timer = setInterval(() => {
      const isShown = button.offsetParent !== null;
      if (!isShown || !step()) pause();
    }, start());
  };
  return pause;
}
