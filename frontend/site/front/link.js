// Reads a link, as esokernel/insight/links.py writes it, into the text of a cell. It trusts nothing in it.

const MOST_BYTES = 200_000;
const MOST_CHARACTERS = 60_000;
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

async function fieldsOf(fragment) {
  const [, version, packed] = fragment.toLowerCase().match(/^v([0-9]+)-(.*)$/) ?? [];
  if (version && version !== "1") throw new BadLink("It needs a newer esokernel than this site has.");
  if (!packed || /[^a-z2-7]/.test(packed)) throw damaged();
  if (packed.length > MOST_CHARACTERS) throw tooLong();
  const fields = await unpacked(fromBase32(packed));
  if (!Array.isArray(fields) || fields.length !== 4) throw damaged();
  const [language, code, input, dialect] = fields;
  if ([language, code, input, dialect ?? ""].some((field) => typeof field !== "string")) throw damaged();
  return { language, code, input, dialect };
}

// `dialects` has those of each language on this site, and `magic` is the kernel's own pattern.
export async function readLink(fragment, { dialects, magic }) {
  const { language, code, input, dialect } = await fieldsOf(fragment);
  if (!Object.hasOwn(dialects, language)) {
    throw new BadLink(`It is in the language ${quoted(language)}, which this site does not have.`);
  }
  if (dialect !== null && !dialects[language].includes(dialect)) {
    throw new BadLink(`It asks for the dialect ${quoted(dialect)}, which this site does not have.`);
  }
  // Magics count only before the code. Python has five more kinds of white space than JavaScript.
  // eslint-disable-next-line no-control-regex
  if (new RegExp(`^\\s*(?:${magic})`).test(code.replace(/[\x1c-\x1f\x85]/g, " "))) {
    throw new BadLink("Its program starts with a magic, and a link may not run one.");
  }
  const inputLines = input.split(/\r\n?|\n/);
  if (inputLines.at(-1) === "") inputLines.pop();
  const magics = [...(dialect ? [`%dialect ${dialect}`] : []), ...inputLines.map((line) => `%input ${line}`)];
  return { language, source: [...magics, code.replace(/\r\n?/g, "\n")].join("\n") };
}
