// The entry grid: moving by keyboard, and pasting from a spreadsheet. The server reads the numbers.
const form = document.querySelector("#grid");
const told = document.querySelector("#told");
const maxRows = Number(form.dataset.maxRows);
const maxBytes = Number(form.dataset.maxBytes);
let unsaved = "unsaved" in form.dataset;

const rows = () => [...form.querySelectorAll("tbody")].filter((row) => !row.closest("details:not([open])"));
const cellsOf = (row) => [...row.querySelectorAll("[data-role]")];
const columnOf = (cell) => cell.closest("td").cellIndex;
const plain = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[^\p{L}\d]+/gu, " ").trim();

class Refusal extends Error {
  constructor(message, detail = "") {
    super(form.dataset[message].replace("%s", () => detail));
  }
}

function tell(message, className = "") {
  told.textContent = message;
  told.className = className;
}

function touch(cell) {
  cell.closest("tbody").classList.add("edited");
  unsaved = true;
}

function enter(cell) {
  cell?.focus();
  cell?.select?.();
}

function inNextRow(cell, step) {
  const all = rows().filter((row) => cellsOf(row).length);
  const cells = cellsOf(all[all.indexOf(cell.closest("tbody")) + step] ?? document.createElement("p"));
  return cells.find((other) => columnOf(other) === columnOf(cell)) ?? cells[0];
}

function beside(cell, step) {
  const edge = step > 0 ? cell.value.length : 0;
  const leaves = cell.type !== "text" || (cell.selectionStart === edge && cell.selectionEnd === edge);
  const cells = cellsOf(cell.closest("tbody"));
  return leaves ? cells[cells.indexOf(cell) + step] : undefined;
}

form.addEventListener("keydown", (event) => {
  const cell = event.target;
  if (!cell.dataset.role || event.altKey || event.isComposing) return;
  const choosing = cell.tagName === "SELECT";
  const next = {
    Enter: () => inNextRow(cell, event.shiftKey ? -1 : 1) ?? document.querySelector("#save"),
    ArrowDown: () => !choosing && inNextRow(cell, 1),
    ArrowUp: () => !choosing && inNextRow(cell, -1),
    ArrowLeft: () => !event.shiftKey && beside(cell, -1),
    ArrowRight: () => !event.shiftKey && beside(cell, 1),
  }[event.key]?.();
  if (next) {
    event.preventDefault();
    enter(next);
  }
});

// A spreadsheet quotes a cell that holds a tab or a line break.
function readBlock(text) {
  if (text.length > maxBytes) throw new Refusal("tooLong", maxBytes / 1e6);
  const block = [[]];
  const cell = /(?:"([^"]*(?:""[^"]*)*)"|([^\t\n]*))(\t|\n)/gy;
  for (const [, quoted, bare, end] of `${text.replace(/\r\n?/g, "\n").replace(/(?<!\n)\n+$/, "")}\n`.matchAll(cell)) {
    // One line more than the limit can be the headings.
    if (block.length > maxRows + 1) throw new Refusal("tooManyRows", maxRows.toLocaleString(document.documentElement.lang));
    block.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

const YEAR = /^((?:18|19|20|21)\d\d)(\s*[-–—/]\s*\d{2,4})?[*†]?$/;
const isName = (text) => /\p{L}{2}/u.test(text) && !/^(na|n\/a|n\.?d\.?)$/i.test(text);
const HEADINGS = {
  se: /\b(se|s e|et|err\w*)\b/,
  sample_size: /\b(n|sample|echantillon)\b/,
  last_year: /\b(last|end|to|fin|derniere)\b/,
  note: /\b(note|comment|remar)/,
};

function finderByYear() {
  const [years, seasons] = ["year", "season"].map((kind) => new Map(rows().map((row) => [row.dataset[kind], row])));
  return (text) => {
    const [, year, span] = text.match(YEAR) ?? [];
    if (!year) throw new Refusal("noRow", text);
    const row = (span ? seasons : years).get(year);
    if (!row) throw new Refusal("tooEarly", text);
    return row;
  };
}

// A name is a row's whole label, or its label after the colon; failing that, some words of it.
function finderByName() {
  const exact = new Map();
  const labels = [];
  for (const row of rows().filter((row) => cellsOf(row).length)) {
    const { label } = row.dataset;
    labels.push([` ${plain(label)} `, row]);
    for (const name of new Set([label, label.slice(label.indexOf(":") + 1)].map(plain))) {
      exact.set(name, exact.has(name) ? [] : [row]);
    }
  }
  return (text) => {
    const name = plain(text);
    const found = exact.get(name) ?? labels.filter(([label]) => label.includes(` ${name} `)).map(([, row]) => row);
    if (found.length !== 1) throw new Refusal("noRow", text);
    return found[0];
  };
}

// How each line finds its row, if a first column of years or names says; else null, for in order.
function finder(lines, start) {
  const firsts = lines.filter((line) => line.some(Boolean)).map((line) => line[0]);
  if (!lines.some((line) => line.length > 1)) return null;
  if (2 * firsts.filter((text) => /^(18|19|20|21)\d\d(?!\d)/.test(text)).length >= firsts.length) {
    if (!start.closest("tbody").dataset.year) throw new Refusal("noYears");
    return finderByYear();
  }
  return start.tagName !== "SELECT" && firsts.every(isName) ? finderByName() : null;
}

// Pairs of a cell and its text. Nothing is left out or moved up without a refusal.
function placed(block, start) {
  const worded = block.length > 1 && block[0].some(Boolean) && block[0].filter(Boolean).every(isName);
  const find = finder(worded ? block.slice(1) : block, start);
  const headings = worded && find ? block.shift().slice(1) : [];
  if (worded && !find && start.inputMode) throw new Refusal("noHeading", block[0].find(Boolean));
  const suited = headings.map(plain).map((text) => Object.keys(HEADINGS).filter((role) => HEADINGS[role].test(text)));
  const fits = (column, role) => !HEADINGS[role] || suited[column].includes(role);
  const all = rows();
  const top = all.indexOf(start.closest("tbody"));
  const left = cellsOf(all[top]).indexOf(start);
  const taken = new Set();
  return block.flatMap((line, index) => {
    if (!line.some(Boolean)) return [];
    const row = find ? find(line[0]) : all[top + index];
    if (taken.has(row)) throw new Refusal("noRow", line[0]);
    taken.add(row);
    const cells = row ? cellsOf(row).filter((cell) => cell.type !== "checkbox").slice(left) : [];
    const texts = line.slice(find ? 1 : 0);
    if (texts.slice(cells.length).some(Boolean)) throw new Refusal("noRoom");
    const odd = cells.findIndex((cell, column) => headings[column] && !fits(column, cell.dataset.role));
    if (odd >= 0) throw new Refusal("wrongColumn", headings[odd]);
    return texts.map((text, column) => [cells[column], text]).filter(([, text]) => text);
  });
}

function valueFor(cell, text) {
  if (cell.tagName !== "SELECT") return text;
  const option = [...cell.options].find((option) => [option.value, option.text].map(plain).includes(plain(text)));
  if (!option) throw new Refusal("noChoice", text);
  return option.value;
}

document.addEventListener("paste", (event) => {
  const start = document.activeElement;
  if (!start.dataset.role || start.type === "checkbox") return;
  try {
    const block = readBlock(event.clipboardData.getData("text/plain"));
    if (block.flat().length < 2) return;
    event.preventDefault();
    const pairs = placed(block, start).map(([cell, text]) => [cell, valueFor(cell, text)]);
    for (const [cell, value] of pairs) {
      cell.value = value;
      touch(cell);
    }
    tell(form.dataset.pasted.replace("%s", new Set(pairs.map(([cell]) => cell.closest("tbody"))).size));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    event.preventDefault();
    tell(error.message, "error");
  }
});

const allFinal = document.querySelector("#all-final");
if (allFinal) allFinal.hidden = false;
allFinal?.addEventListener("click", () => {
  for (const cells of rows().map(cellsOf).filter((cells) => cells[0]?.value && !cells.at(-1).checked)) {
    cells.at(-1).checked = true;
    touch(cells[0]);
  }
});

form.addEventListener("input", (event) => event.target.dataset.role && touch(event.target));
form.addEventListener("submit", (event) => {
  unsaved = String(new URLSearchParams(new FormData(form, event.submitter))).length > maxBytes;
  if (!unsaved) return;
  event.preventDefault();
  tell(form.dataset.tooLarge.replace("%s", maxBytes / 1e6), "error");
});
form.addEventListener("reset", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
(form.querySelector("[aria-invalid]") ?? form.querySelector(".flagged [data-role]"))?.focus();
