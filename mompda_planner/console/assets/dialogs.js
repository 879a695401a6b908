// Asking the operator and telling what came of it, safely: no tap lands on what has only just appeared,
// and the focus is never lost.

const NOTICE_MS = 6000;
const UNDO_MS = 30000;
const DOUBLE_TAP_MS = 700;
const DOUBLE_TAP_REACH = 32; // pixels
let [noticeTimer, lastTap, lastFocus] = [null, null, null];

// With `undo`, it stays longer and has a button for that.
function notify(text, undo) {
  const hide = () => (write(byId("notice"), ""), keepFocus());
  write(byId("notice"), [text, undo ? action("Undo", () => (hide(), undo())) : ""]);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(hide, undo ? UNDO_MS : NOTICE_MS);
}

// Returns whether it was done.
async function command(route, body, success, undo) {
  try {
    await request(route, body);
  } catch (error) {
    notify(`That failed: ${error.message}.`);
    return false;
  }
  notify(success, undo);
  return true;
}

// The second tap of a double tap was aimed at what the first one hit, and not at a button that has since
// come under the finger.
document.addEventListener("click", (event) => {
  if (event.detail === 0) return; // by keyboard
  const tap = { point: [event.clientX, event.clientY], time: event.timeStamp, target: event.target, text: event.target.textContent };
  const isSecond = lastTap && tap.time - lastTap.time < DOUBLE_TAP_MS && distance(tap.point, lastTap.point) < DOUBLE_TAP_REACH;
  if (isSecond && event.target.closest("button, .name") && (tap.target !== lastTap.target || tap.text !== lastTap.text)) {
    event.preventDefault();
    event.stopImmediatePropagation();
    lastTap.time = tap.time;
  } else {
    lastTap = tap;
  }
}, true);

document.addEventListener("focusin", ({ target }) => {
  if (!target.closest("dialog")) lastFocus = { control: target, part: target.parentElement.closest('[tabindex="-1"]') };
});
document.addEventListener("pointerdown", ({ target }) => {
  if (!target.closest("dialog")) lastFocus = null;
});

// Puts the focus back on the control that last had it or, if that is gone or disabled, on its part of the page.
function keepFocus() {
  if (!lastFocus || document.querySelector("dialog[open]")) return;
  const canTake = (node) => node?.isConnected && !node.disabled && node.getClientRects().length > 0;
  if (document.activeElement !== document.body && canTake(document.activeElement)) return;
  [lastFocus.control, lastFocus.part, byId("where")].find(canTake).focus({ preventScroll: true });
}

for (const dialog of document.querySelectorAll("dialog")) dialog.addEventListener("close", keepFocus);
for (const button of document.querySelectorAll(".close")) button.onclick = () => button.closest("dialog").close();

function confirmed(question, consequence, verb, style) {
  const dialog = byId("confirm");
  [byId("question").textContent, byId("consequence").textContent, byId("agree").textContent] = [question, consequence, verb];
  [byId("agree").className, dialog.returnValue] = [style, ""];
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

// Sends a dialog's request. It stays open with the reason if that is refused.
async function submit(route, body, kind, success) {
  try {
    const answer = await request(route, body);
    byId(`${kind}-dialog`).close();
    notify(success ?? fullSentence(answer.message));
  } catch (error) {
    byId(`${kind}-error`).textContent = sentence(error.message);
  }
}

function freshName(kind, others) {
  const clock = `${kind} ${new Date().toTimeString().slice(0, 8)}`;
  return others.some((other) => other.id === clock) ? `${clock}.${new Date().getMilliseconds()}` : clock;
}

function editAim(state) {
  const form = byId("aim-form").elements;
  [form.objective.value, form.horizon.value, byId("aim-error").textContent] = [state.status.objective, state.status.horizon ?? "", ""];
  byId("aim-form").onsubmit = (event) => {
    event.preventDefault();
    submit("set_objective", { objective: form.objective.value, horizon: form.horizon.valueAsNumber || 0 }, "aim", "The goal is set.");
  };
  byId("aim-dialog").showModal();
}
