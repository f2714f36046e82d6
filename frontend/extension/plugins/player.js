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

// The slider takes no focus by itself, and one inside a step's picture would be lost with the next.
function keepFocus({ target }) {
  const player = target instanceof Element && target.closest(".eso-player");
  if (!player || !target.closest(".widget-html, .widget-slider")) return;
  player.tabIndex = -1;
  player.focus({ preventScroll: true });
}

export default async () => ({
  id: "esokernel:player",
  autoStart: true,
  activate() {
    window.addEventListener("keydown", onKey, true);
    window.addEventListener("pointerup", keepFocus, true);
  },
});
