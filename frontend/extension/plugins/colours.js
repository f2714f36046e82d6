// Syntax colours, from the same token rules that the parsers use.

import { installedLanguages } from "./languages.js";

// Both brackets of a pair need the same tag, or CodeMirror does not match them.
const TAGS = {
  comment: "comment",
  number: "number",
  string: "string",
  name: "variableName",
  label: "variableName.definition",
  punctuation: "keyword",
  control: "keyword",
  operator: "operator",
  function: "variableName.definition",
  stack: "propertyName",
  io: "string.special",
  unknown: "invalid",
};

function tokenizer(language, magicPattern) {
  const styles = new Map(language.instructions.map(({ glyph, style }) => [glyph, style]));
  const magic = new RegExp(`^(?:${magicPattern})`);
  const rules = Object.fromEntries(
    Object.entries(language.states).map(([state, list]) => [
      state,
      list.map((rule) => ({ ...rule, pattern: new RegExp(`^(?:${rule.pattern})`, "u") })),
    ]),
  );

  return (stream, state) => {
    if (state.beforeCode && !state.opener) {
      if (stream.eatSpace()) return null;
      if (stream.match(magic)) return "meta";
    }
    if (stream.sol() && language.lineBased) state.states = ["root"];
    // CodeMirror hands over a line at a time, so an open string or comment is reopened on the next.
    const text = `${state.opener}${stream.string.slice(stream.pos)}\n`;
    const rule = rules[state.states.at(-1)].find(({ pattern }) => pattern.test(text));
    const [token] = text.match(rule.pattern);
    stream.pos = Math.min(stream.pos + token.length - state.opener.length, stream.string.length);
    state.opener = rule.kind !== "space" && token.endsWith("\n") ? token[0] : "";
    state.beforeCode &&= rule.kind === "comment" && !rule.enters; // magics may follow a comment
    if (rule.leaves) state.states = state.states.slice(0, -1);
    if (rule.enters) state.states = [...state.states, rule.enters];
    const style = rule.kind === "instruction" ? (styles.get(token) ?? "unknown") : rule.kind;
    return TAGS[style] ?? null;
  };
}

function commentTokens([open, close]) {
  if (close) return { block: { open, close } };
  return open ? { line: open } : {};
}

export default async (shared, { magic }) => {
  const { IEditorLanguageRegistry } = await shared("@jupyterlab/codemirror");
  const { LanguageSupport, StreamLanguage } = await shared("@codemirror/language");
  const { EditorView } = await shared("@codemirror/view");

  function register(app, registry, language) {
    const { name, title, extension, mimeType } = language;
    const parser = StreamLanguage.define({
      name,
      startState: () => ({ states: ["root"], opener: "", beforeCode: true }),
      copyState: (state) => ({ ...state }),
      token: tokenizer(language, magic),
      languageData: { commentTokens: commentTokens(language.comment) },
    });
    registry.addLanguage({
      name,
      displayName: title,
      mime: mimeType,
      extensions: [extension.slice(1)],
      // notebook.css raises the contrast of the colours in editors of this class.
      support: new LanguageSupport(parser, EditorView.contentAttributes.of({ class: "eso-code" })),
    });
    app.docRegistry.addFileType({
      name,
      displayName: `${title} program`,
      extensions: [extension],
      mimeTypes: [mimeType],
    });
  }

  async function activate(app, registry) {
    const seen = new Set();
    function registerNew() {
      for (const language of installedLanguages(app).filter(({ name }) => !seen.has(name))) {
        seen.add(language.name);
        try {
          register(app, registry, language);
        } catch (error) {
          // Python allows patterns that JavaScript does not. The other languages need not suffer.
          console.warn(`esokernel: ${language.title} has no colours: ${error.message}`);
        }
      }
    }
    const { kernelspecs } = app.serviceManager;
    kernelspecs.specsChanged.connect(registerNew);
    await kernelspecs.ready; // Jupyter opens no document until this plug-in is active
    registerNew();
  }

  return { id: "esokernel:colours", autoStart: true, requires: [IEditorLanguageRegistry], activate };
};
