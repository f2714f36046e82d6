// Works the Copy button of a link or a post. Without this plug-in, the button stays hidden.

const STYLE = `
  .eso-copyable { display: flex; flex-direction: row-reverse; align-items: flex-start; gap: 6px; }
  .eso-copyable > pre { flex: 1; min-width: 0; }
  .eso-copyable > .eso-copy {
    display: block !important; flex: none; min-width: 64px; min-height: 32px; margin-top: 2px;
    border: 1px solid var(--jp-border-color1, #8888); border-radius: 4px; cursor: pointer; font: inherit;
    background: var(--jp-layout-color2, #8882); color: var(--jp-ui-font-color0, inherit);
  }
  @media print { .eso-copyable > .eso-copy { display: none !important; } }`;

async function copy(block) {
  try {
    await navigator.clipboard.writeText(block.textContent);
    return true;
  } catch {
    // Plain HTTP has no clipboard interface, and a frame may be denied it.
    getSelection().selectAllChildren(block);
    const fill = (event) => {
      event.clipboardData.setData("text/plain", block.textContent);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return copied;
  }
}

async function onClick({ target }) {
  if (!(target instanceof Element) || !target.matches(".eso-copyable > .eso-copy")) return;
  target.ariaLive = "polite";
  target.textContent = (await copy(target.nextElementSibling)) ? "Copied" : "Press Ctrl-C";
  setTimeout(() => (target.textContent = "Copy"), 2_000);
}

// Jupyter takes Enter to mean "edit the cell", and would leave the button unpressed.
function onKey(event) {
  const isPlainEnter = event.key === "Enter" && !(event.shiftKey || event.ctrlKey || event.altKey || event.metaKey);
  if (isPlainEnter && event.target.matches?.(".eso-copy")) event.stopPropagation();
}

export default async () => ({
  id: "esokernel:copy",
  autoStart: true,
  activate() {
    document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
    window.addEventListener("click", onClick, true);
    window.addEventListener("keydown", onKey, true);
  },
});
