// The left and right arrow keys step through a trace: in its player, or while its cell is selected.

const BUTTONS = { ArrowLeft: ".eso-back", ArrowRight: ".eso-next" };
// These have their own use for the keys.
const OTHERS = "input, textarea, select, .cm-editor";

function onKey(event) {
  const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
  if (!BUTTONS[key] || altKey || ctrlKey || metaKey || shiftKey) return;
  if (!(target instanceof Element) || target.closest(OTHERS)) return;
  const button = target.closest(".eso-player, .jp-Cell")?.querySelector(`.eso-player ${BUTTONS[key]}`);
  if (!button) return;
  event.preventDefault();
  event.stopPropagation();
  button.click();
}

// A step's picture is replaced by the next, and a focus inside it would be lost with it.
function keepFocus({ target }) {
  const player = target instanceof Element && target.closest(".eso-player");
  if (!player || !target.closest(".widget-html")) return;
  player.tabIndex = -1;
  player.focus({ preventScroll: true });
}

export default async () => ({
  id: "esokernel:player",
  autoStart: true,
  activate() {
    window.addEventListener("keydown", onKey, true);
    window.addEventListener("click", keepFocus, true);
  },
});
