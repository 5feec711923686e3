// A drag's next move goes out when the kernel says that it is idle, which it does just after sending a parcel.
// Waiting this long for that lets the kernel work on the next move while the browser draws this one.
const PAUSE_MILLISECONDS = 1;

function initialize({ model }) {
  if (!model.widget_manager?.get_model) return;
  // The newest changes for each widget, by its id.
  const waiting = new Map();

  function handOn() {
    const due = [...waiting];
    waiting.clear();
    for (const [id, changes] of due) model.widget_manager.get_model(id).then((widget) => widget.set_state(changes));
  }

  model.on("change:parcel", () => {
    if (!waiting.size) setTimeout(handOn, PAUSE_MILLISECONDS);
    for (const [id, changes] of Object.entries(model.get("parcel").changes)) waiting.set(id, { ...waiting.get(id), ...changes });
  });
  model.set("ready", true);
  model.save_changes();
}

export default { initialize, render() {} };
