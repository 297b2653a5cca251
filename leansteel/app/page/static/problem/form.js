// The form that makes a regular frame or truss.

import { field, fill, h, select } from "../dom.js";
import { PRACTICES, frame, portal, truss } from "./generate.js";

const MOST_BAYS = 20;
const MOST_STOREYS = 60;

// A field: its label, its kind, and its metric and US defaults.
const BASE = { label: "Bases", options: ["fixed", "pinned"] };
const length = (label, metric, us, rest) => ({ label, kind: "length", metric, us, ...rest });
const load = (label, metric, us) => ({ label, kind: "load", metric, us, zero: true });

const SHAPES = {
  frame: {
    title: "Rigid frame",
    make: frame,
    note: "Every floor and the roof carry the same loads. Wind acts on one face, from each side in turn.",
    fields: {
      spans: length("Bay spans", "7.5, 7.5", "25, 25", { most: MOST_BAYS }),
      heights: length("Storey heights", "4.2, 2x3.6", "14, 2x12", { most: MOST_STOREYS }),
      base: BASE,
      bracing: length("Beams braced every", 2.5, 8.5),
      dead: load("Dead load on beams", 22, 1.5),
      live: load("Live load on beams", 15, 1),
      wind: load("Wind on columns", 5, 0.5),
    },
  },
  portal: {
    title: "Pitched portal",
    make: portal,
    note: "Wind acts on one column, from each side in turn. Add any uplift on the roof in the JSON.",
    fields: {
      span: length("Span", 18, 60),
      eaves: length("Height to eaves", 6, 20),
      rise: length("Rise of the ridge", 1.5, 5, { zero: true }),
      base: BASE,
      bracing: length("Members braced every", 1.8, 6),
      dead: load("Dead load on rafters", 2.5, 0.2),
      live: load("Live or snow load, on plan", 4, 0.4),
      wind: load("Wind on columns", 3.5, 0.35),
    },
  },
  truss: {
    title: "Parallel-chord truss",
    make: truss,
    note: "Simply supported, in hollow sections, and loaded at the top chord's nodes. Every node is taken as held sideways.",
    fields: {
      pattern: { label: "Pattern", options: ["Pratt", "Warren", "Howe"] },
      span: length("Span", 24, 80),
      depth: length("Depth", 2, 7),
      panels: { label: "Panels", metric: 8, us: 8, whole: true },
      dead: load("Dead load", 4, 0.3),
      live: load("Live or snow load", 6, 0.5),
    },
  },
};

/** "6, 2x7.5" is [6, 7.5, 7.5]. A decimal comma is refused, or "7,5" would quietly make two bays. */
function series(text, most) {
  if (/\d,\d/.test(text)) throw new Error("Put a space after each comma, and use a point for decimals.");
  const items = text
    .replace(/\s*[x×*]\s*/gi, "x")
    .split(/[,;\s]+/)
    .filter(Boolean);
  const values = items.flatMap((item) => {
    const [, count = 1, value] = item.match(/^(?:(\d{1,3})x)?(.*)$/);
    return Array(Number(count)).fill(Number(value));
  });
  if (!values.length || !values.every((value) => value > 0 && value < Infinity)) {
    throw new Error("Give lengths above zero, such as 6, 7.5 or 3x6.");
  }
  if (values.length > most) throw new Error(`The form takes up to ${most}.`);
  return values;
}

function read(spec, text) {
  if (spec.options) return text;
  if (spec.most) return series(text, spec.most);
  const value = text.trim() ? Number(text) : NaN;
  if (spec.whole && !(Number.isInteger(value) && value >= 2 && value <= 100))
    throw new Error("Give a whole number from 2 to 100.");
  if (!(Number.isFinite(value) && (value > 0 || (spec.zero && value === 0)))) {
    throw new Error(spec.zero ? "Give a number, zero or more." : "Give a number above zero.");
  }
  return value;
}

/** `onmake` gets the problem at each change, or null while a field is wrong. */
export function structureForm(onmake) {
  const chosen = { shape: "frame", practice: "metric" };
  const fields = h("div.fields");
  const note = h("p.quiet");
  const choose = (key) => (value) => {
    chosen[key] = value;
    layFields();
    make();
  };
  const titles = (choices) => Object.entries(choices).map(([key, { title }]) => [key, title]);
  const element = h(
    "form.structure",
    { onsubmit: (event) => event.preventDefault() },
    h(
      "div.fields",
      field("Structure", select("Structure", titles(SHAPES), chosen.shape, choose("shape"))),
      field("Code and steel", select("Code and steel", titles(PRACTICES), chosen.practice, choose("practice"))),
    ),
    fields,
    note,
  );

  function layFields() {
    const { length: metre, force } = PRACTICES[chosen.practice].units;
    const units = { length: ` (${metre})`, load: ` (${force}/${metre})` };
    fill(
      fields,
      Object.entries(SHAPES[chosen.shape].fields).map(([name, spec]) => {
        const control = spec.options
          ? select(spec.label, spec.options, spec.options[0], make)
          : h("input", { value: spec[chosen.practice], inputmode: spec.most ? null : "decimal", oninput: make });
        control.name = name;
        return field(spec.label + (units[spec.kind] ?? ""), [control, h("small.complaint", { "aria-live": "polite" })]);
      }),
    );
    note.textContent = `${SHAPES[chosen.shape].note} Give loads unfactored: self-weight, combinations and limits are added, and the JSON shows them.`;
  }

  function make() {
    const shape = SHAPES[chosen.shape];
    const given = {};
    for (const [name, spec] of Object.entries(shape.fields)) {
      const control = element.elements[name];
      let complaint = "";
      try {
        given[name] = read(spec, control.value);
      } catch (error) {
        complaint = error.message;
      }
      control.nextElementSibling.textContent = complaint;
      control.ariaInvalid = String(Boolean(complaint));
    }
    const complete = Object.keys(shape.fields).every((name) => name in given);
    onmake(complete ? shape.make(PRACTICES[chosen.practice], given) : null);
  }

  layFields();
  return { element, make };
}
