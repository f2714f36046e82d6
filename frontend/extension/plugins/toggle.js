// A toolbar button that is on or off. Jupyter's own puts aria-pressed on an element with no role.

export async function toggleClass(shared) {
  const { Widget } = await shared("@lumino/widgets");

  return class Toggle extends Widget {
    #button = document.createElement("button");

    constructor({ icon, label, tooltip, className = "", onClick }) {
      super();
      const button = this.#button;
      Object.assign(button, { className: `eso-toggle ${className}`, title: tooltip, onclick: onClick });
      button.onmousedown = (event) => event.preventDefault(); // the cell keeps its cursor
      button.append(icon.element({ tag: "span", width: "16px" }), label);
      this.node.dataset.noFocusOnClick = "true";
      this.node.append(button);
      this.pressed = false;
    }

    set pressed(isOn) {
      this.#button.setAttribute("aria-pressed", isOn);
    }
  };
}
