// Users' names for tasks and robots: their order, and short forms that stay distinct.

const nameOrder = new Intl.Collator("en", { numeric: true }).compare;

function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

// Names tend to differ at their ends, so it is the middle that goes.
function withoutMiddle(name, most) {
  if (name.length <= most) return name;
  const [letters, head] = [[...name], Math.ceil((most - 1) / 3)];
  return letters.length <= most ? name : `${letters.slice(0, head).join("")}…${letters.slice(head + 1 - most).join("")}`;
}

// Returns the part of a name from just before where it first differs from some others.
function whereItDiffers(name, others, most) {
  const letters = [...name];
  const shared = (other) => [...other, null].findIndex((letter, index) => letter !== letters[index]);
  const start = Math.max(0, Math.max(...others.map(shared)) - Math.floor(most / 3));
  const end = start + most - 2;
  return `${start ? "…" : ""}${letters.slice(start, end).join("")}${end < letters.length ? "…" : ""}`;
}

// Returns a map from each name to a form of at most `most` letters, or to itself if no such form is its own.
function shortNames(names, most) {
  const forms = new Map();
  for (const [form, alike] of groupedBy(new Set(names), (name) => withoutMiddle(name, most))) {
    alike.sort(); // so that the name most like each is beside it
    alike.forEach((name, index) => {
      const neighbours = [alike[index - 1], alike[index + 1]].filter(Boolean);
      forms.set(name, neighbours.length ? whereItDiffers(name, neighbours, most) : form);
    });
  }
  for (const alike of groupedBy(forms.keys(), (name) => forms.get(name)).values()) {
    if (alike.length > 1) for (const name of alike) forms.set(name, name);
  }
  return forms;
}
