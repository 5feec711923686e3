// The work for the cursor's sample by each method, as rows of squares, and the numbers that the recursion stores.

// As many as the style sheet has room for.
const MOST_SQUARES = 75;

function storedName({ letter, term, power }, n) {
  const symbol = letter === "Pbar" ? `<span class="cl-barred">P</span>` : letter;
  return subscripted(symbol, term ? `${term},${n}` : n) + (power === null ? "" : `<sup>(${power})</sup>`);
}

function verdict(naive, recursive, { winsFrom }) {
  if (naive && !recursive) return "Here the recursion has nothing to multiply.";
  const ratio = naive / recursive;
  if (ratio > 1 && ratio < 1.1) return "Here the naive sum does a little more work.";
  if (ratio > 1) return `Here the naive sum does ${ratio < 10 ? numberText(ratio, 2) : `about ${countText(ratio)}`} times the work.`;
  const here = recursive === naive ? "Here they do the same work." : "Here the naive sum does less work.";
  return `${here} ${winsFrom === null ? "The recursion gains only on a longer sum." : `The recursion is ahead from n = ${countText(winsFrom)}.`}`;
}

function render({ model, el }) {
  el.classList.add("cl-work");
  const column = (method) => `<div class="cl-${method}"><div class="cl-heading"></div><div class="cl-count"><b></b> <span></span></div>
    <div class="cl-squares" aria-hidden="true">${"<i></i>".repeat(MOST_SQUARES)}</div><p></p></div>`;
  el.innerHTML = `${column("naive")}${column("recursive")}<p class="cl-outcome"></p><div class="cl-stored"></div>`;
  const [naiveColumn, recursiveColumn, outcome, stored] = el.children;
  const cursor = sharedCursor(model.get("cursor"));
  let table = null;

  const write = (element, html) => element.written === html || (element.innerHTML = element.written = html);

  function fill({ children: [heading, count, squares, words] }, title, multiplications, sentence) {
    write(heading, `${title}, for ${subscripted("y", cursor.n)}`);
    write(count.firstChild, countText(multiplications));
    write(count.lastChild, `multiplication${multiplications === 1 ? "" : "s"}${table.unit > 1 ? ` <small>(${countText(table.unit)} to a square)</small>` : ""}`);
    write(words, sentence);
    [...squares.children].forEach((square, k) => {
      const filled = Math.min(Math.max(multiplications / table.unit - k, 0), 1);
      if (square.filled !== filled) square.style.transform = `scaleX(${(square.filled = filled)})`;
    });
  }

  function show() {
    el.hidden = !table;
    if (!table) return;
    const { n } = cursor;
    const [naive, recursive] = [table.naive, table.recursive].map((counts) => Math.round(interpolate(table.n, counts, n)));
    fill(naiveColumn, "The naive sum", naive, table.naiveWords);
    fill(recursiveColumn, "The recursion", recursive, table.recursiveWords);
    write(outcome, verdict(naive, recursive, table));
    const row = rowOf(table.n, n);
    const entries = table.stored
      .filter(({ lag }) => lag <= n)
      .map((entry) => `<span>${storedName(entry, n - entry.lag)} = <b>${row < 0 ? "…" : numberText(entry.values[row], 3)}</b></span>`);
    write(stored, entries.join(" ") + (entries.length && table.unlisted ? ` and ${countText(table.unlisted)} more` : ""));
  }

  function read() {
    const sent = model.get("table");
    table = sent.n && { ...sent, n: doubles(sent.n), naive: doubles(sent.naive), recursive: doubles(sent.recursive) };
    if (table) {
      table.stored = sent.stored.map((entry) => ({ ...entry, values: doubles(entry.values) }));
      table.unit = Math.max(1, roundUp(Math.max(1, ...table.naive, ...table.recursive) / MOST_SQUARES));
    }
    show();
  }

  model.on("change:table", read);
  cursor.addEventListener("move", show);
  read();
  return () => cursor.removeEventListener("move", show);
}

export default { render };
