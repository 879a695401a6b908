// Text and tables. Users' text only ever goes through textContent. What is there already is changed in
// place, so that the focus, the scrolling and a click that has begun all survive an update.

const LONG_TABLE = 50; // rows
const ROWS_AT_FIRST = 20; // of a long one

function byId(id) {
  return document.getElementById(id);
}

function element(tag, text, parent) {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text;
  return made;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function showAll(selector, shown) {
  for (const part of document.querySelectorAll(selector)) part.hidden = !shown;
}

// A button among the parts of a text.
function action(text, onClick, style = "") {
  return { text, onClick, style };
}

// Each part is a text, an `action`, or a task or a robot as `thing` makes it.
function write(node, content) {
  const parts = [content].flat(Infinity).filter((part) => part !== "");
  parts.forEach((part, index) => {
    const [kind, old] = [typeof part !== "object" ? "#text" : part.kind ? "A" : "BUTTON", node.childNodes[index]];
    const child = old?.nodeName === kind ? old : node.insertBefore(emptyPart(kind), old ?? null);
    if (kind === "#text") return setText(child, String(part));
    setText(child, part.text ?? part.id);
    if (kind === "BUTTON") Object.assign(child, { onclick: part.onClick, className: part.style });
    else if (!isSame(child.dataset, part)) linkTo(child, part);
  });
  while (node.childNodes.length > parts.length) node.lastChild.remove();
}

function emptyPart(kind) {
  if (kind === "#text") return document.createTextNode("");
  return Object.assign(document.createElement(kind), kind === "A" ? { className: "name" } : { type: "button" });
}

function linkTo(link, { kind, id }) {
  Object.assign(link.dataset, { kind, id });
  link.href = `#${new URLSearchParams({ [kind]: id })}`;
}

// Gives a node one child for each of some contents, and returns them.
function writeEach(node, tag, contents) {
  while (node.children.length > contents.length) node.lastChild.remove();
  return contents.map((content, index) => {
    const child = node.children[index] ?? element(tag, "", node);
    write(child, content);
    return child;
  });
}

// Each row has a `key`, its `cells` as `write` takes them, and perhaps a `tone`: error, warn or over.
// A cell follows its column's heading in its class, and in being hidden.
function fillRows(id, rows) {
  const body = byId(id);
  const heads = [...body.previousElementSibling.rows[0].cells];
  const wanted = new Set(rows.map((row) => String(row.key)));
  for (const row of [...body.rows]) if (!wanted.has(row.dataset.key)) row.remove();
  const kept = new Map([...body.rows].map((row) => [row.dataset.key, row]));
  let next = body.firstElementChild;
  for (const { key, cells, tone = "" } of rows) {
    const row = kept.get(String(key)) ?? emptyRow(key, heads);
    if (row === next) next = row.nextElementSibling;
    else body.insertBefore(row, next);
    if (row.className !== tone) row.className = tone;
    cells.forEach((content, column) => {
      const cell = row.cells[column];
      if (cell.hidden !== heads[column].hidden) cell.hidden = heads[column].hidden;
      write(cell, content);
    });
  }
}

function emptyRow(key, heads) {
  const row = document.createElement("tr");
  row.dataset.key = key;
  for (const head of heads) {
    const cell = element("td", "", row);
    cell.dataset.label = head.textContent;
    if (head.matches(".words")) cell.className = "words";
  }
  return row;
}

// Returns a function that fills a table with the first of some items, and any that is `wanted`.
// It has all of them on paper, or once asked in the element `ID-more`.
function longTable(id, longFrom = LONG_TABLE) {
  let isWhole = false;
  return function fill(items, rowOf, wanted = () => false) {
    const showsAll = isWhole || isOnPaper() || items.length <= longFrom;
    const shown = showsAll ? items : items.filter((item, index) => index < ROWS_AT_FIRST || wanted(item));
    fillRows(id, shown.map(rowOf));
    const more = action(`Show all ${items.length.toLocaleString("en")}`, () => {
      isWhole = true;
      fill(items, rowOf, wanted);
      fitTables();
      byId(id).closest(".scroll").focus();
    });
    write(byId(`${id}-more`), shown.length < items.length ? more : "");
  };
}

// A table that is too wide for its place has its rows stacked: each figure then has its heading beside it.
// It stays so, and does not flicker as its text changes, unless this is done `afresh`.
function fitTables(afresh = false) {
  const tables = [...document.querySelectorAll(".scroll > table")];
  if (afresh) for (const table of tables) table.classList.remove("stacked");
  for (const table of tables.filter(({ parentElement: box }) => box.scrollWidth > box.clientWidth + 1)) table.classList.add("stacked");
}

// Scrolls a table's box, and not the page, until a row can be seen.
function revealRow(row) {
  const box = row.closest(".scroll");
  const offset = row.offsetTop + row.offsetHeight / 2 - box.clientHeight / 2;
  if (Math.abs(offset - box.scrollTop) > box.clientHeight / 2 - 40) box.scrollTop = offset;
}
