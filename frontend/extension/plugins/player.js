// The trace player's keys and clicks. The left and right arrows step through a trace, in its player
// or while its cell is selected, and a value leads to the step that made it.

const BUTTONS = { ArrowLeft: ".eso-back", ArrowRight: ".eso-next" };
// These have their own use for the keys.
const OTHERS = "input, textarea, select, .cm-editor";
// ipywidgets gives these no name.
const NAMES = {
  ".widget-play button:nth-child(1)": "Play or pause",
  ".widget-play button:nth-child(2)": "Stop playing, and go to the start",
  ".noUi-handle": "Place in the run",
};

// A focus inside a step's picture would be lost with the next one.
function holdFocus(player) {
  player.tabIndex = -1;
  player.focus({ preventScroll: true });
}

function onKey(event) {
  const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
  if (altKey || ctrlKey || metaKey || shiftKey) return;
  if (!(target instanceof Element) || target.closest(OTHERS)) return;
  // The notebook would take Enter for itself.
  const pressed = key === "Enter" && target.closest(".eso-player button");
  const stepped = BUTTONS[key] && target.closest(".eso-player, .jp-Cell")?.querySelector(`.eso-player ${BUTTONS[key]}`);
  if (!pressed && !stepped) return;
  event.preventDefault();
  event.stopPropagation();
  if (stepped && target.closest(".eso-player .widget-html")) holdFocus(target.closest(".eso-player"));
  (pressed || stepped).click();
}

// The slider takes no focus by itself.
function onPointerUp({ target }) {
  const player = target instanceof Element && target.closest(".eso-player");
  if (player && target.closest(".widget-html, .widget-slider")) holdFocus(player);
}

function onClick(app, { target }) {
  if (!(target instanceof Element) || !target.closest(".eso-player")) return;
  const button = target.closest("button") ?? target.closest("td, .origin > span")?.querySelector("[data-choice]");
  if (!button) return;
  const player = button.closest(".eso-player");
  if (button.dataset.choice) {
    const menu = player.querySelector("select");
    holdFocus(player);
    menu.selectedIndex = Number(button.dataset.choice);
    menu.dispatchEvent(new Event("change", { bubbles: true }));
  } else if (button.matches(".eso-return, .eso-stop")) {
    holdFocus(player); // the button may be about to go
    // The kernel is busy, so it would hear of the click too late.
    const command = player.closest(".jp-CodeConsole") ? "console:interrupt-kernel" : "notebook:interrupt-kernel";
    if (button.matches(".eso-stop") && app.commands.hasCommand(command)) app.commands.execute(command);
  }
}

function onChange(players) {
  for (const player of players) {
    for (const [selector, name] of Object.entries(NAMES)) {
      const control = player.querySelector(`${selector}:not([aria-label])`);
      control?.setAttribute("aria-label", name);
      control?.setAttribute("title", name);
    }
    // So that it is read out, and Tab goes on to what the step took.
    if (document.activeElement === player) player.querySelector(".origin:not(.is-read)")?.focus({ preventScroll: true });
    player.querySelector(".origin")?.classList.add("is-read");
  }
}

export default async () => ({
  id: "esokernel:player",
  autoStart: true,
  activate(app) {
    const players = document.getElementsByClassName("eso-player");
    document.body.classList.add("eso-has-player");
    new MutationObserver(() => onChange(players)).observe(document.body, { childList: true, subtree: true });
    window.addEventListener("keydown", onKey, true);
    window.addEventListener("pointerup", onPointerUp, true);
    window.addEventListener("click", (event) => onClick(app, event), true);
  },
});
