// The kinds of field in a form. Each has a `label`, and can `read` its text or say what is wrong with it.
// A typed one has its `metric` and `us` defaults, and a menu its `options`. With `when`, it is shown only if that holds.

function reader(accepts, complaint) {
  return (text) => {
    const value = text.trim() ? Number(text) : NaN;
    if (/\d,\d/.test(text)) throw new Error("Use a point for decimals.");
    if (!(Number.isFinite(value) && accepts(value))) throw new Error(complaint);
    return value;
  };
}

const POSITIVE = reader((value) => value > 0, "Give a number above zero.");
export const OR_ZERO = { read: reader((value) => value >= 0, "Give a number, zero or more.") };

export const within = (least, most) => ({
  read: reader((value) => value >= least && value <= most, `Give a number from ${least} to ${most}.`),
});

const typed =
  (unit, defaults = {}) =>
  (label, metric, us = metric, rest = {}) => ({ label, unit, metric, us, read: POSITIVE, ...defaults, ...rest });

export const number = typed(() => "");
export const length = typed(({ units }) => units.length);
export const detail = typed(({ small }) => small);
export const force = typed(({ units }) => units.force, OR_ZERO);
export const lineLoad = typed(({ units }) => `${units.force}/${units.length}`, OR_ZERO);
export const pressure = typed((practice) => practice.pressure.unit, OR_ZERO);

export function count(label, first, least, most) {
  const accepts = (value) => Number.isInteger(value) && value >= least && value <= most;
  return number(label, first, first, { read: reader(accepts, `Give a whole number from ${least} to ${most}.`) });
}

/** "6, 2x7.5" is [6, 7.5, 7.5]. A decimal comma is refused, or "7,5" would quietly make two bays. */
function series(text, most) {
  if (/\d,\d/.test(text)) throw new Error("Put a space after each comma, and use a point for decimals.");
  const items = text
    .replace(/\s*[x×*]\s*/gi, "x")
    .split(/[,;\s]+/)
    .filter(Boolean);
  const values = items.flatMap((item) => {
    const [, times = 1, value] = item.match(/^(?:(\d{1,3})x)?(.*)$/);
    return Array(Number(times)).fill(Number(value));
  });
  if (!values.length || !values.every((value) => value > 0 && value < Infinity)) {
    throw new Error("Give lengths above zero, such as 6, 7.5 or 3x6.");
  }
  if (values.length > most) throw new Error(`The form takes up to ${most}.`);
  return values;
}

export const lengths = (label, metric, us, most) => length(label, metric, us, { read: (text) => series(text, most) });

/** `options` are `[value, text]`, and the first is the default. */
export const menu = (label, options, rest) => ({
  label,
  options,
  read: (text) => options[Number(text)][0],
  ...rest,
});

/**
 * A menu about what holds the steel. It starts unanswered, and nothing is run until it is answered. Meanwhile the problem
 * has its first option, which must be the one that relies on least.
 */
export const question = (label, options, rest) => menu(label, options, { asks: true, ...rest });

export const BASES = menu("Bases", [
  ["pinned", "Pinned"],
  ["fixed", "Fixed"],
]);

/** The options of a question whose answer is a step: every one, every second, and so on. */
export const everyNth = (what) =>
  ["", "second ", "third "].map((nth, i) => [i + 1, `At every ${nth}${what}`]).reverse();
