// JupyterLab's notebook takes Enter and the arrow keys even from a focused control. Inside our screens
// it keeps only its combinations, such as Ctrl+S and Shift+Enter.
function claim(event) {
  const theirs = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key === "Enter");
  if (event.target.closest?.(".cl")) event.target.toggleAttribute("data-lm-suppress-shortcuts", !theirs);
}

function render() {
  window.addEventListener("keydown", claim, true);
  return () => window.removeEventListener("keydown", claim, true);
}

export default { render };
