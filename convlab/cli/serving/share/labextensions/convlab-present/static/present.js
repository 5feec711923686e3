// Adds "Present" to JupyterLab's notebook toolbar. It saves the notebook and opens its slides under Voilà.
(() => {
  const NAME = "convlab-present";

  async function present(app) {
    const { context } = app.shell.currentWidget;
    // Opened before the wait, since a browser allows a new tab only straight after a click.
    const tab = window.open("", "_blank");
    try {
      if (context.model.dirty) await context.save();
    } catch (error) {
      tab?.close();
      throw error;
    }
    const path = context.localPath.split("/").map(encodeURIComponent).join("/");
    const address = `${app.serviceManager.serverSettings.baseUrl}voila/render/${path}?voila-template=convlab#slides`;
    if (tab) tab.location = address;
  }

  const plugin = {
    id: `${NAME}:plugin`,
    autoStart: true,
    activate(app) {
      app.commands.addCommand("convlab:present", {
        label: "Present",
        caption: "Save this notebook and show it as slides",
        describedBy: { args: { type: "object", properties: {} } },
        execute: () => present(app),
      });
    },
  };

  // This is all that JupyterLab asks of an extension's entry point, so one with no imports needs no build.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB[NAME] = { init() {}, get: async () => () => ({ __esModule: true, default: plugin }) };
})();
