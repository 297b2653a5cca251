// Numbers as an engineer reads them.

const ROUND_OFF = 1e-9; // what the solver itself allows over a limit
export const BANDS = [0.5, 0.75, 0.9]; // of utilization, where the drawing changes colour

/** What people are told, for the API's words. */
export const SOLUTIONS = { available: "real sections", continuous: "ideal sizes" };

const formats = [];

/** At least `digits` significant digits, without trailing zeros. */
export function figure(value, digits = 4) {
  if (value == null) return "";
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return value.toExponential(digits - 1);
  const places = Math.max(0, digits - 1 - Math.floor(Math.log10(size)));
  formats[places] ??= new Intl.NumberFormat("en-US", { maximumFractionDigits: places });
  return formats[places].format(Number(value.toPrecision(13))); // so that round-off does not decide a tie
}

/** A critical load factor or a frequency to three digits, so that one just too low never reads as enough. */
export function factorText(factor) {
  const scale = 10 ** (2 - Math.floor(Math.log10(factor)));
  return figure(factor > 0 ? Math.floor(factor * (1 + ROUND_OFF) * scale) / scale : 0);
}

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Converts from a problem's units to its outline's `display_units`. A pure number has no `kind`. */
export function quantities(outline) {
  const units = { ...outline.display_units, rotation: { unit: "mrad", factor: 1000 } };
  if (units.force) {
    const per = (top, word, bottom) => ({ unit: top.unit + word + bottom.unit, factor: top.factor / bottom.factor });
    units["stiffness per length"] = per(units.stiffness, " per ", units.span);
  }
  const unit = (kind) => units[kind]?.unit ?? "";
  const value = (amount, kind) => amount * (units[kind]?.factor ?? 1);
  const number = (amount, kind, digits) => figure(value(amount, kind), digits);
  const text = (amount, kind, digits) => [number(amount, kind, digits), unit(kind)].filter(Boolean).join("\u00a0");
  const sizeKind = (group) => (outline.groups[group].size === "A" ? "area" : "inertia");
  const size = (group, amount) => `${outline.groups[group].size} = ${text(amount, sizeKind(group))}`;
  return { unit, value, number, text, sizeKind, size };
}

/**
 * A utilization against what it is allowed. One that is over is rounded up, so that it never reads as passing.
 * One that is `partial` leaves out a combination, so it cannot pass.
 */
export function rate(utilization, allowed = 1, tolerance = 0, partial = false) {
  const ratio = utilization / allowed / (1 + ROUND_OFF);
  const verdict = ratio > 1 + tolerance ? "fails" : partial ? "unknown" : ratio <= 1 ? "passes" : "tolerated";
  const shown = ratio <= 1 ? utilization : Math.ceil(utilization * 1000) / 1000;
  const band = verdict === "passes" ? `band-${BANDS.filter((edge) => utilization > edge).length}` : verdict;
  return { utilization, shown, verdict, band, text: shown < 1000 ? shown.toFixed(3) : figure(shown, 3) };
}

/** For a group that is only analysed. */
export const UNCHECKED = { utilization: 0, shown: 0, verdict: "unchecked", band: "unchecked", text: "" };

/** Such as "33.3 % lighter", from the share of today's weight that is saved. */
export const weightChange = (saving) =>
  Math.abs(saving) < ROUND_OFF
    ? "same weight"
    : `${(100 * Math.abs(saving)).toFixed(1)}\u00a0% ${saving > 0 ? "lighter" : "heavier"}`;

/** Where a limit or an obstacle is. */
export function place(found) {
  const kind = ["member", "node", "group"].find((key) => found[key] != null);
  return kind ? `${kind} ${found[kind]}` : "the structure";
}

export const checkName = (found) => found.check.replaceAll("_", " ");

/** The round number (1, 2 or 5 times a power of ten) next above `value`. */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * [1, 2, 5, 10].find((factor) => decade * factor >= value * (1 - ROUND_OFF));
}

export const isUnstable = (design) => design.governing?.check === "unstable";
