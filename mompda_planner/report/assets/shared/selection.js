// The task or robot that is picked: by its name, by a click anywhere, or in the page's address.

const KINDS = ["task", "robot"];
const MOST_SUGGESTED = 12;
const ROOM_ABOVE_CARD = 30; // pixels

function thing(kind, id) {
  return { kind, id };
}

function isSame(one, other) {
  return one?.kind === other?.kind && one?.id === other?.id;
}

function robotLinks(names, most) {
  return listed([...names].sort(nameOrder).map((name) => thing("robot", name)), most);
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

// A name as it is typed in a hurry, with no case and no accents. Unicode does not take the strokes off.
function plainly(name) {
  return name.toUpperCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/[ØŁĐ]/g, (letter) => ({ Ø: "O", Ł: "L", Đ: "D" })[letter]);
}

// Returns the things whose names hold some words: a whole name first, and then those that begin so.
function thingsNamed(things, words) {
  const plain = plainly(words);
  const rank = ({ id }) => (id === words ? 0 : plainly(id) === plain ? 1 : plainly(id).startsWith(plain) ? 2 : 3);
  const found = groupedBy(things.filter(({ id }) => plainly(id).includes(plain)), rank);
  return [0, 1, 2, 3].flatMap((place) => found.get(place) ?? []);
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
    if (first && plainly(first.id) === plainly(finder.value.trim())) pick(first);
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
  // What was clicked on a drawing must not end up under the card.
  document.addEventListener("click", ({ target, clientY }) => {
    if (target.matches("canvas") && !card.hidden) scrollBy(0, Math.max(0, clientY + ROOM_ABOVE_CARD - card.getBoundingClientRect().top));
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
