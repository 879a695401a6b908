// Panning, zooming and clicking on a canvas: by mouse, by touch, by keyboard and by buttons.

const ZOOM_STEP = 1.4;
const DRAG_FROM = 6; // pixels
const KEY_STEP = 30; // pixels
const SCROLL_LASTS = 400; // milliseconds

// A wheel that is scrolling the page goes on doing so when a canvas passes under the pointer.
let scrolledAt = -Infinity;
window.addEventListener("wheel", (event) => void (event.defaultPrevented || (scrolledAt = event.timeStamp)), { passive: true });

// `view` has `move(factor, shift, about)`, which returns whether anything changed, `reset()` and
// `isWhole()`. `choose` gets the point of a click. Buttons go in the element `ID-zoom`, if there is one.
function steer(canvas, view, choose) {
  const fingers = new Map();
  const pointOf = (event) => [event.offsetX, event.offsetY];
  const centre = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];
  const move = (factor, shift = [0, 0], about = centre()) => view.move(factor, shift, about);
  let dragged = false;

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    dragged = fingers.size > 0;
    fingers.set(event.pointerId, pointOf(event));
  };
  canvas.onpointermove = (event) => {
    const [was, now] = [fingers.get(event.pointerId), pointOf(event)];
    if (!was || (!dragged && distance(was, now) < DRAG_FROM)) return;
    const other = [...fingers.values()].find((point) => point !== was);
    // Until the view is zoomed, a finger that goes up or down is scrolling the page.
    if (!other && event.pointerType === "touch" && view.isWhole() && Math.abs(now[1] - was[1]) > Math.abs(now[0] - was[0])) return;
    dragged = true;
    fingers.set(event.pointerId, now);
    if (other) move((distance(now, other) || 1) / (distance(was, other) || 1), [0, 0], other);
    else move(1, [now[0] - was[0], now[1] - was[1]]);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onclick = (event) => dragged || choose(pointOf(event));
  canvas.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < SCROLL_LASTS && !event.ctrlKey) return;
    if (move(ZOOM_STEP ** -within(event.deltaY / 100, -1, 1), [0, 0], pointOf(event))) event.preventDefault();
  }, { passive: false });

  const keys = {
    ArrowLeft: () => move(1, [KEY_STEP, 0]),
    ArrowRight: () => move(1, [-KEY_STEP, 0]),
    ArrowUp: () => move(1, [0, KEY_STEP]),
    ArrowDown: () => move(1, [0, -KEY_STEP]),
    "+": () => move(ZOOM_STEP),
    "=": () => move(ZOOM_STEP),
    "-": () => move(1 / ZOOM_STEP),
    0: () => view.reset(),
    Enter: () => choose(centre()),
  };
  canvas.onkeydown = (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  const bar = byId(`${canvas.id}-zoom`);
  for (const [key, text, name] of bar ? [["+", "+", "Zoom in"], ["-", "−", "Zoom out"], [0, "Show all", "Show all"]] : []) {
    Object.assign(element("button", text, bar), { type: "button", ariaLabel: `${name}: ${canvas.id}`, onclick: keys[key] });
  }
}
