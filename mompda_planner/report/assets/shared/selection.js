// The task or robot that is picked: by its name, by a click anywhere, or in the page's address.

const KINDS = ["task", "robot"];
const MOST_SUGGESTED = 12;

function thing(kind, id) {
  return { kind, id };
}

function isSame(one, other) {
  return one?.kind === other?.kind && one?.id === other?.id;
}

function inAddress(key) {
  return new URLSearchParams(location.hash.slice(1)).get(key);
}

// A null takes its key out. The history gets no entry, so Back still leaves the page.
function putInAddress(values) {
  const address = new URLSearchParams(location.hash.slice(1));
  for (const [key, value] of Object.entries(values)) {
    if (value === null) address.delete(key);
    else address.set(key, value);
  }
  if (`${address}` !== location.hash.slice(1)) history.replaceState(null, "", `#${address}`);
}

// Returns the things whose names hold some words: a whole name first, and then those that begin so.
function thingsNamed(things, words) {
  const lower = words.toLowerCase();
  const rank = ({ id }) => (id === words ? 0 : id.toLowerCase() === lower ? 1 : id.toLowerCase().startsWith(lower) ? 2 : 3);
  return things.filter(({ id }) => id.toLowerCase().includes(lower)).sort((a, b) => rank(a) - rank(b));
}

// `things` returns all that can be picked. `onPick` is called when another is, or none.
function selection(things, onPick) {
  const [finder, card] = [byId("find"), byId("story")];
  let opener = null; // where the focus goes back to
  const self = { picked: addressed(), pick, pickAmong, tell };

  function addressed() {
    const kind = KINDS.find((key) => inAddress(key) !== null);
    return kind ? thing(kind, inAddress(kind)) : null;
  }

  function pick(picked) {
    self.picked = picked;
    putInAddress(Object.fromEntries(KINDS.map((kind) => [kind, picked?.kind === kind ? picked.id : null])));
    if (document.activeElement !== finder) [finder.value, byId("find-result").textContent] = ["", ""];
    card.scrollTop = 0;
    onPick();
    for (const name of document.querySelectorAll(".scroll td:first-child > .name[aria-current]")) revealRow(name.closest("tr"));
  }

  // Of several under one mark, each click takes the next.
  function pickAmong(some) {
    pick(some[(some.findIndex((one) => isSame(one, self.picked)) + 1) % some.length] ?? null);
  }

  // Shows the picked thing's story, and marks its name wherever that stands. A story has a `lead`, and
  // perhaps `details`, `actions` and a `tone`.
  function tell(story) {
    const { picked } = self;
    if (!picked && card.contains(document.activeElement)) (opener?.isConnected ? opener : finder).focus({ preventScroll: true });
    card.hidden = !picked;
    if (picked) {
      card.className = story.tone ?? "";
      setText(byId("story-title"), `${sentence(picked.kind)} ${picked.id}`);
      write(byId("story-lead"), story.lead);
      writeEach(byId("story-details"), "li", story.details ?? []);
      write(byId("story-actions"), story.actions ?? []);
    }
    for (const name of document.querySelectorAll(picked ? ".name" : ".name[aria-current]")) {
      if (isSame(name.dataset, picked)) name.setAttribute("aria-current", "true");
      else name.removeAttribute("aria-current");
    }
  }

  function suggest() {
    const words = finder.value.trim();
    const found = words ? thingsNamed(things(), words) : [];
    byId("find-names").replaceChildren(...found.slice(0, MOST_SUGGESTED).map(({ kind, id }) => new Option(kind, id)));
    setText(byId("find-result"), words && found.length === 0 ? "No task or robot has such a name." : "");
    return found;
  }

  finder.oninput = () => {
    const [first] = suggest();
    if (first?.id.toLowerCase() === finder.value.trim().toLowerCase()) pick(first);
  };
  finder.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    const found = suggest();
    if (found.length === 0) return;
    const namesakes = found.filter(({ id }) => id === found[0].id);
    finder.value = found[0].id;
    pickAmong(namesakes);
  };
  document.addEventListener("click", (event) => {
    const { target, detail } = event;
    const name = target.closest(".name") ?? (target.closest("button") ? null : target.closest("tr")?.cells[0].querySelector(".name"));
    if (!name) return;
    event.preventDefault(); // its link lacks the rest of the address
    if (!card.contains(name)) opener = name;
    pick(thing(name.dataset.kind, name.dataset.id));
    if (detail === 0) card.focus({ preventScroll: true }); // by keyboard, its buttons come next
  });
  document.addEventListener("keydown", ({ key, defaultPrevented }) => {
    if (key === "Escape" && self.picked && !defaultPrevented && !document.querySelector("dialog[open]")) pick(null);
  });
  window.addEventListener("hashchange", () => isSame(addressed(), self.picked) || pick(addressed()));
  byId("story-close").onclick = () => pick(null);
  // The card lies over the foot of the page, which must still be reachable.
  new ResizeObserver(() => document.documentElement.style.setProperty("--story", `${card.offsetHeight}px`)).observe(card);
  return self;
}

// What the drawings mark: the picked thing, and the tasks and robots that it has to do with.
function focusOn(picked, taskIds = [], robotIds = []) {
  const including = (kind, ids) => new Set(picked?.kind === kind ? [picked.id, ...ids] : ids);
  return { picked, tasks: including("task", taskIds), robots: including("robot", robotIds) };
}
