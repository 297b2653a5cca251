// The kinds of cell: how each `show`s a value of the document as text, and `read`s it back.
// What is merely wrong goes into the document, for the service to judge. `read` throws only for what it would have to guess.

import { layOut, parseInOrder } from "../problem/json.js";
import { getIn, isMap, listOf } from "./document.js";

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const YES = ["yes", "y", "true", "x", "1", "✓"];
const NO = ["no", "n", "false", "0", "-"];

const shown = (value) => (typeof value === "object" ? layOut(value).replace(/\s*\n\s*/g, " ") : String(value));

export const TEXT = { show: shown, read: (text) => text };

export const choice = (...options) => ({ ...TEXT, options });

/** Spreadsheets write 1,250.5 or 1.250,5 or 1 250,5 according to their country. */
function withPoint(digits) {
  const packed = digits.replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
  if (/^[1-9]\d{0,2},\d{3}$/.test(packed)) {
    throw new Error(
      `${digits} could be ${digits.replace(",", "")} or ${digits.replace(",", ".")}. Write one of those.`,
    );
  }
  if (/^\d{1,3}(,\d{3})+\.\d*$|^\d{1,3}(,\d{3}){2,}$/.test(packed)) return packed.replaceAll(",", "");
  return /^(\d+|\d{1,3}(\.\d{3})+),\d+$/.test(packed) ? packed.replaceAll(".", "").replace(",", ".") : packed;
}

/** A number, or one with its unit. A bare one takes `unit`, which is that of a pasted heading. */
function amount(text, unit) {
  const tidied = text.replace(/^[−–]/, "-").replace(/\d(?:[\d.,\s'’]*\d)?/, withPoint);
  if (!PLAIN.test(tidied) || !Number.isFinite(Number(tidied))) return tidied;
  return unit ? `${tidied} ${unit}` : Number(tidied);
}

export const NUMBER = { show: shown, read: amount, numeric: true };

export const FLAG = {
  options: ["yes", "no"],
  show: (value) => (value === true ? "yes" : value === false ? "no" : shown(value)),
  read(text) {
    if (![...YES, ...NO].includes(text.toLowerCase())) throw new Error("Write yes or no.");
    return YES.includes(text.toLowerCase());
  },
};

/** Between commas or semicolons. A name that has one of those itself is in double quotes. */
export const NAMES = {
  show: (value) =>
    listOf(value)
      .map((name) => (typeof name === "string" && /[,;"]|^\s|\s$/.test(name) ? JSON.stringify(name) : shown(name)))
      .join(", "),
  read: (text) =>
    (text.match(/"(?:[^"\\]|\\.)*"|[^,;\s][^,;]*/g) ?? []).map(
      (name) => (name[0] === '"' && parseInOrder(name)) || name.trim(),
    ),
};

export const NAMES_OR_ALL = {
  options: ["all"],
  show: NAMES.show,
  read: (text) => (text.toLowerCase() === "all" ? "all" : NAMES.read(text)),
};

export const words = (...options) => ({
  options,
  show: (value) => listOf(value).map(shown).join(" "),
  read: (text) => text.split(/[\s,;]+/).filter(Boolean),
});

const FREEDOMS = words();

/** A keyword, the freedoms that are held, or pairs such as "x: fixed; y: 2000 kN/m". */
export const SUPPORT = {
  options: ["fixed", "pinned", "y", "z"],
  show: (value) =>
    isMap(value) ? [...value].map(([key, item]) => `${key}: ${shown(item)}`).join("; ") : FREEDOMS.show(value),
  read(text) {
    if (/^(fixed|pinned)$/i.test(text)) return text.toLowerCase();
    if (!text.includes(":")) return FREEDOMS.read(text);
    const pair = (part) => {
      const [key, value, extra] = part.split(":").map((side) => side.trim());
      if (!value || extra !== undefined) throw new Error("Write pairs such as x: fixed; y: 2000 kN/m.");
      return [key, /^(true|false)$/.test(value) ? value === "true" : amount(value)];
    };
    return new Map(
      text
        .split(";")
        .filter((part) => part.trim())
        .map(pair),
    );
  },
};

/** A bare number is refused: 6 ft apart, taken as six braces, could be unsafe. */
export const BRACES = {
  options: ["none", "continuous", "every 2", "at 2; 5", "3 braces"],
  show(value) {
    if (typeof value === "number") return value ? `${value} brace${value === 1 ? "" : "s"}` : "none";
    if (getIn(value, "spacing") !== undefined) return `every ${shown(getIn(value, "spacing"))}`;
    return getIn(value, "at") ? `at ${listOf(getIn(value, "at")).map(shown).join("; ")}` : shown(value);
  },
  read(text) {
    const [, word, rest] = text.match(/^(every|at)\s+(.*)$/i) ?? [];
    if (word?.toLowerCase() === "every") return new Map([["spacing", amount(rest)]]);
    if (word) return new Map([["at", rest.split(/\s*;\s*|,\s+/).map((place) => amount(place))]]);
    if (/^(none|no|0)$/i.test(text)) return 0;
    if (/^continuous$/i.test(text)) return "continuous";
    if (/^\d+ braces?$/i.test(text)) return parseInt(text, 10);
    throw new Error(
      "Write none, continuous, a spacing as “every 1.8”, places as “at 2.4; 9”, or a count as “3 braces”.",
    );
  },
};
