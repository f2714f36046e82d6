// Syntax colours, from the same token rules that the parsers use.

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
    if (state.beforeCode) {
      if (stream.eatSpace()) return null;
      if (stream.match(magic)) return "meta";
      state.beforeCode = false;
    }
    if (stream.sol() && language.lineBased) state.states = ["root"];
    // CodeMirror hands over a line at a time, so an open string or comment is reopened on the next.
    const text = `${state.opener}${stream.string.slice(stream.pos)}\n`;
    const rule = rules[state.states.at(-1)].find(({ pattern }) => pattern.test(text));
    const [token] = text.match(rule.pattern);
    stream.pos = Math.min(stream.pos + token.length - state.opener.length, stream.string.length);
    state.opener = rule.kind !== "space" && token.endsWith("\n") ? token[0] : "";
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

export default async (shared, { languages, magic }) => {
  const { IEditorLanguageRegistry } = await shared("@jupyterlab/codemirror");
  const { LanguageSupport, StreamLanguage } = await shared("@codemirror/language");
  return {
    id: "esokernel:colours",
    autoStart: true,
    requires: [IEditorLanguageRegistry],
    activate(app, registry) {
      for (const language of languages) {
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
          support: new LanguageSupport(parser),
        });
        app.docRegistry.addFileType({
          name,
          displayName: `${title} program`,
          extensions: [extension],
          mimeTypes: [mimeType],
        });
      }
    },
  };
};
