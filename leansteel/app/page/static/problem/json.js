// JSON as text: laying it out, reading it from a file, and finding a fault's place in it.

const WIDTH = 96;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[^\s"{}[\]:,]+/g;

const isObject = (value) => value !== null && typeof value === "object";

/** Undefined if the text is not JSON. The service says what is wrong with it. */
export function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * With a `Map` for each object, since a plain one would put names that are numbers in another order.
 * Undefined if the text is not JSON, or gives a key twice, one of which would be lost.
 */
export function parseInOrder(text) {
  if (parse(text) === undefined) return undefined;
  const open = [{ value: [] }];
  for (const [token] of text.matchAll(TOKEN)) {
    const parent = open.at(-1);
    if (token === "}" || token === "]") open.pop();
    else if (parent.value instanceof Map && parent.key === undefined) parent.key = JSON.parse(token);
    else {
      const value = token === "{" ? new Map() : token === "[" ? [] : JSON.parse(token);
      if (parent.key === undefined) parent.value.push(value);
      else if (parent.value.has(parent.key)) return undefined;
      else parent.value.set(parent.key, value);
      parent.key = undefined;
      if (isObject(value)) open.push({ value });
    }
  }
  return open[0].value[0];
}

/** An object's own entry, in any letter case as the service reads the names of fields. */
export function entry(object, name) {
  return isObject(object) ? object[Object.keys(object).find((key) => key.toLowerCase() === name)] : undefined;
}

/** Whatever fits on a line is kept on one, so that a node or a member takes a line each. */
export function layOut(value, indent = "", used = 0) {
  if (!isObject(value)) return JSON.stringify(value);
  const list = Array.isArray(value);
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).filter(([, item]) => item !== undefined);
  const parts = entries.map(([key, item]) => {
    const name = list ? "" : `${JSON.stringify(key)}: `;
    return name + layOut(item, `${indent}  `, name.length);
  });
  const [open, close] = list ? "[]" : "{}";
  const line = open + parts.join(", ") + close;
  if (!parts.length || (indent && indent.length + used + line.length <= WIDTH && !line.includes("\n"))) return line;
  const words = list && !value.some(isObject);
  const lines = words ? wrapped(parts, WIDTH - indent.length) : parts;
  return `${open}\n${lines.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}

function wrapped(parts, width) {
  const lines = [];
  for (const part of parts) {
    if (lines.length && lines.at(-1).length + part.length + 4 <= width) lines[lines.length - 1] += `, ${part}`;
    else lines.push(part);
  }
  return lines;
}

/** In Unicode; or as Western text, unless `objection` to its bytes gives a reason, which is then thrown. */
export async function readFile(file, objection) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[(bytes[0] << 8) | bytes[1]] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const reason = await objection(bytes);
    if (reason) throw new Error(`${file.name}: ${reason}`);
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Whether it opens as an object or a list does, in any encoding. Anything else may be another program's model. */
export async function looksLikeJson(file) {
  const start = new Uint8Array(await file.slice(0, 4096).arrayBuffer());
  const first = start.find((byte) => byte > 0x20 && byte < 0x80); // past space, zeros and byte-order marks
  return first === undefined || "{[".includes(String.fromCharCode(first));
}

const escaped = (key) => key.replaceAll("~", "~0").replaceAll("/", "~1");

export const pointerParts = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));

/** For each JSON pointer into valid JSON: where its entry starts (with its key), where its value does, and the end. */
export function spans(text) {
  const found = new Map();
  const open = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const parent = open.at(-1);
    if (token === "}" || token === "]") {
      open.pop().span.end = index + 1;
    } else if (parent?.keyed && parent.key === undefined) {
      Object.assign(parent, { key: JSON.parse(token), start: index });
    } else {
      const pointer = parent ? `${parent.pointer}/${parent.keyed ? escaped(parent.key) : parent.count++}` : "";
      const span = { start: parent?.keyed ? parent.start : index, value: index, end: index + token.length };
      found.set(pointer, span);
      if (!found.has(pointer.toLowerCase())) found.set(pointer.toLowerCase(), span);
      if (parent) parent.key = undefined;
      if (token === "{" || token === "[") open.push({ pointer, span, keyed: token === "{", count: 0 });
    }
  }
  return found;
}

/** Gives each fault its `line`, and the `start` and `end` of its text. A missing field is placed at its parent. */
export function locate(text, faults) {
  const known = faults.length && parse(text) !== undefined ? spans(text) : new Map();
  const lines = text.split("\n");
  return faults.map((fault) => {
    const syntax = !known.size && fault.detail.match(/line (\d+), column (\d+)/);
    if (syntax) {
      const line = Math.min(Number(syntax[1]), lines.length);
      const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, Number(syntax[2]) - 1);
      return { ...fault, line, start, end: start + 1 };
    }
    for (let pointer = fault.pointer; pointer; pointer = pointer.slice(0, pointer.lastIndexOf("/"))) {
      const span = known.get(pointer) ?? known.get(pointer.toLowerCase());
      if (span) return { ...fault, ...span, line: text.slice(0, span.start).split("\n").length };
    }
    return fault;
  });
}
