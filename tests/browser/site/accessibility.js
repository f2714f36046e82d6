// Lists what axe-core finds in the elements that a selector matches, and text of too little contrast.
async (selector) => {
  const { violations } = await axe.run(selector);
  const faults = violations
    .filter(({ id, impact }) => ["serious", "critical"].includes(impact) || id === "empty-table-header")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));

  // axe gives no verdict on a single glyph, or where Jupyter's layers overlap. So measure here too.
  const { Color, flattenColors, getContrast } = axe.commons.color;
  const colour = (text) => new Color().parseString(text);
  function contrast(element) {
    const layers = [];
    for (let node = element; node; node = node.parentElement) layers.unshift(getComputedStyle(node));
    const behind = layers.reduce((below, style) => flattenColors(colour(style.backgroundColor), below), colour("#fff"));
    const ink = colour(layers.at(-1).color);
    for (const { opacity } of layers) ink.alpha *= opacity;
    return getContrast(behind, ink);
  }
  const hasText = (element) => [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  const texts = [...document.querySelectorAll(`:is(${selector}), :is(${selector}) *`)].filter(
    (element) => hasText(element) && element.checkVisibility() && !element.closest(":disabled"),
  );
  if (!texts.length) faults.push(`no text in ${selector}`);
  for (const element of texts.filter((element) => contrast(element) < 4.5)) {
    faults.push(`contrast of ${contrast(element).toFixed(1)}: ${element.outerHTML.slice(0, 100)}`);
  }
  return [...new Set(faults)];
};
