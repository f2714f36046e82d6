// Reads a link, as esokernel/insight/links.py writes it, into the text of a notebook. It trusts nothing in it.

const MOST_BYTES = 200_000;
const MOST_CHARACTERS = 60_000;
// By the format's version.
const ALLOWED_MAGICS = { 1: [], 2: ["test", "check"] };
const BASE_32 = "abcdefghijklmnopqrstuvwxyz234567";

export class BadLink extends Error {}

const damaged = () => new BadLink("It is damaged. Perhaps only a part of it was copied.");
const tooLong = () => new BadLink("It holds more than a link may. Ask for the program as a notebook.");
const quoted = (text) => JSON.stringify(text.slice(0, 40));

function fromBase32(text) {
  const bits = Array.from(text, (digit) => BASE_32.indexOf(digit).toString(2).padStart(5, "0"));
  return Uint8Array.from(bits.join("").match(/.{8}/g) ?? [], (byte) => parseInt(byte, 2));
}

// In small pieces, since a few bytes can unpack to a great many.
async function unpacked(bytes) {
  let size = 0;
  const pieces = new ReadableStream({
    start(stream) {
      for (let at = 0; at < bytes.length; at += 256) stream.enqueue(bytes.slice(at, at + 256));
      stream.close();
    },
  });
  const counter = new TransformStream({
    transform(piece, stream) {
      size += piece.length;
      if (size > MOST_BYTES) throw tooLong();
      stream.enqueue(piece);
    },
  });
  try {
    const whole = new Response(pieces.pipeThrough(new DecompressionStream("deflate")).pipeThrough(counter));
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(await whole.arrayBuffer()));
  } catch {
    throw size > MOST_BYTES ? tooLong() : damaged();
  }
}

// Mail and chat programs wrap a link, quote its lines with >, and take in the punctuation after it.
// The checksum vouches for what is left.
function withoutDebris(fragment) {
  const bytes = fragment.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return bytes.toLowerCase().replace(/[^!-~]|>/g, "").match(/^.*[a-z0-9]/)?.[0] ?? "";
}

async function fieldsOf(fragment) {
  const [, version, packed] = withoutDebris(fragment).match(/^v([0-9]+)-(.*)$/) ?? [];
  if (version && !ALLOWED_MAGICS[version]) throw new BadLink("It needs a newer esokernel than this site has.");
  if (!packed || /[^a-z2-7]/.test(packed)) throw damaged();
  if (packed.length > MOST_CHARACTERS) throw tooLong();
  const fields = await unpacked(fromBase32(packed));
  if (!Array.isArray(fields) || fields.length !== 4) throw damaged();
  const [language, code, input, dialect] = fields;
  if ([language, code, input, dialect ?? ""].some((field) => typeof field !== "string")) throw damaged();
  const plain = (text) => text.replace(/\r\n?/g, "\n");
  return { version, language, text: plain(code), input: plain(input), dialect };
}

// As esokernel/insight/magic_lines.py does it: the names of the leading magics, and the code below them.
function splitCell(text, magicPattern, commentPattern) {
  // Python has five more kinds of white space than JavaScript.
  // eslint-disable-next-line no-control-regex
  const scanned = text.replace(/[\x1c-\x1f\x85]/g, " ");
  const item = new RegExp(`\\s*(?:${magicPattern}|${commentPattern})`, "y");
  const magics = [];
  let start = 0;
  for (let match; (match = item.exec(scanned))?.[0]; ) {
    const name = match[1] ?? match[2];
    if (!name) continue;
    magics.push(name);
    start = item.lastIndex;
  }
  return { magics, code: text.slice(start).replace(/^\n+/, "") };
}

const asMarkdown = (text) => text.replace(/[^\p{L}\p{N} ]/gu, (sign) => `&#${sign.codePointAt(0)};`);
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function introduction({ title, author, tutorial }, code, cases) {
  const language = `**${asMarkdown(title)}**${author ? `, a language by ${asMarkdown(author)}` : ""}`;
  const size = counted(new TextEncoder().encode(code).length, "byte");
  const lines = code.trim()
    ? [`A program in ${language}.`, `As it was shared, it has ${size}${cases ? ` and ${counted(cases, "case")}` : ""}.`]
    : [`An exercise in ${language}.`, `It has ${size} of code so far. Write yours below the cases, and press Run or Shift-Enter.`];
  if (tutorial) lines.push(`New to it? Try [the tutorial](<${new URL(tutorial, location.href)}>).`);
  return lines.join("  \n");
}

// The second argument is what link_facts gives in links.py.
export async function readLink(fragment, { languages, magic }) {
  const { version, language, text, input, dialect } = await fieldsOf(fragment);
  if (!Object.hasOwn(languages, language)) {
    throw new BadLink(`It is in the language ${quoted(language)}, which this site does not have.`);
  }
  const facts = languages[language];
  if (dialect !== null && !facts.dialects.includes(dialect)) {
    throw new BadLink(`It asks for the dialect ${quoted(dialect)}, which this site does not have.`);
  }
  const { magics, code } = splitCell(text, magic, facts.comment);
  const forbidden = magics.find((name) => !ALLOWED_MAGICS[version].includes(name));
  if (forbidden) throw new BadLink(`Its program starts with the magic %${forbidden}, which a link may not run.`);
  const inputLines = input.split("\n");
  if (inputLines.at(-1) === "") inputLines.pop();
  const settings = [...(dialect ? [`%dialect ${dialect}`] : []), ...inputLines.map((line) => `%input ${line}`)];
  const above = text ? introduction(facts, code, magics.length) : "";
  return { language, source: [...settings, text].join("\n"), introduction: above };
}
