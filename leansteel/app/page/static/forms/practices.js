// The codes and steels that the forms offer, and the parts of a problem that every form makes alike.

const EUROPEAN = {
  system: "metric",
  units: { length: "m", force: "kN", mass: "kg" },
  pressure: { unit: "kPa", factor: 1 }, // the factor takes it to force over length squared
  small: "mm",
  standard: "en-1990",
  catalog: "en",
  grades: { open: "S355", tubes: "S355", angles: "S275" },
  tubes: { families: ["SHS"], min_depth: "40 mm", max_depth: "300 mm" },
  angles: { families: ["L-equal"], min_thickness: "5 mm", max_depth: "200 mm" },
  flats: { families: ["FLAT"], min_thickness: "8 mm", min_width: "8 mm", min_depth: "60 mm" },
};

export const PRACTICES = {
  metric: {
    ...EUROPEAN,
    title: "EN 1993-1-1, IPE and HE",
    code: { name: "en-1993" },
    columns: { families: ["HEA", "HEB"], max_depth: "700 mm" },
    beams: { families: ["IPE"] },
  },
  uk: {
    ...EUROPEAN,
    title: "EN 1993-1-1, UK annex, UB and UC",
    code: { name: "en-1993", annex: "uk" },
    columns: { families: ["UC"] },
    beams: { families: ["UB"] },
  },
  us: {
    title: "AISC 360 LRFD, W and HSS",
    system: "us",
    units: { length: "ft", force: "kip", mass: "lb" },
    pressure: { unit: "psf", factor: 0.001 },
    small: "in",
    standard: "asce7-22",
    code: { name: "aisc-360", method: "lrfd" },
    catalog: "aisc",
    grades: { open: "A992", tubes: "A500-C", angles: "A36" },
    columns: { families: ["W8", "W10", "W12", "W14"] },
    beams: { families: ["W"] },
    tubes: { families: ["HSS-square"], min_depth: "2 in", max_depth: "12 in" },
    angles: { families: ["L-equal"], min_thickness: "0.1875 in", max_depth: "8 in" },
    flats: { families: ["FLAT"], min_thickness: "0.3125 in", min_depth: "2.5 in" },
  },
};

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const tidy = (value) => Number(value.toPrecision(8));
export const runningTotals = (steps) => steps.reduce((totals, step) => [...totals, tidy(totals.at(-1) + step)], [0]);
export const gridLine = (i) => String.fromCharCode(65 + i);

const STEELS = { columns: "open", beams: "open", tubes: "tubes", angles: "angles", flats: "angles" };

/** A group that draws on one `stock` of a practice, such as its beams. Its material is named for its grade. */
export const group = (practice, stock, rest = {}) => ({
  material: practice.grades[STEELS[stock]],
  ...rest,
  sections: { catalog: practice.catalog, ...practice[stock], ...rest.sections },
});

const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, value]) => value));

/**
 * A load case that is falsy, as when its load was given as zero, is left out. A limit's `under` lists kinds of load: it
 * holds under each case of those kinds by itself, and is left out if there is none.
 */
export function problem(practice, { name, description, cases, limits, patterned, ...structure }) {
  const load_cases = present(cases);
  const applied = ({ under, ...limit }) => {
    if (!under) return [limit];
    const combinations = Object.keys(load_cases).filter((key) => under.includes(load_cases[key].kind));
    return combinations.length ? [{ ...limit, combinations }] : [];
  };
  const lists = Object.entries(present(limits))
    .map(([kind, given]) => [kind, Array.isArray(given) ? given.flatMap(applied) : given])
    .filter(([, given]) => given.length !== 0);
  const grades = Object.values(structure.groups).map(({ material }) => [material, { grade: material }]);
  return {
    name,
    description,
    units: practice.units,
    materials: Object.fromEntries(grades),
    ...structure,
    load_cases,
    generate_combinations: { standard: practice.standard, ...(patterned && { patterned_live: true }) },
    code: practice.code,
    limits: Object.fromEntries(lists),
  };
}

/** A pinned base in space. Its bolts still keep the column from spinning. */
export const PINNED = ["x", "y", "z", "rz"];

export const TIME_LIMIT = 180; // seconds, in space. The usual minute cuts a run short under this many combinations

export const SLOTTED = 0.75; // the effective net area of a tube that is slotted onto a gusset, as a share of its area

export const IMPOSED = ["live", "roof_live", "snow"];

// ASCE 7-22 gives wind at strength level. This is the share of it that the generated service combinations take.
const SERVICE_WIND = { "asce7-22": 0.6, "en-1990": 1 };

/** The ratio that, under a wind case by itself, keeps the movement in service within a height over `ratio`. */
export const swayRatio = (practice, ratio) => tidy(ratio * SERVICE_WIND[practice.standard]);
