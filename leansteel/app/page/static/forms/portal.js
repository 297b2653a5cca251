// An inner frame of a pitched portal shed, with haunches, purlins and side rails.

import { BASES, OR_ZERO, everyNth, length, number, pressure, question, within } from "./fields.js";
import { IMPOSED, group, problem, range, swayRatio, tidy } from "./practices.js";

const SIDES = ["left", "right"];
const MOST_RAILS = 100;

const fields = {
  Frame: {
    span: length("Span", 24, 80),
    eaves: length("Height to eaves", 6, 20),
    pitch: number("Roof pitch (degrees)", 6, 6, within(0, 25)),
    centres: length("Frame spacing", 6, 20),
    haunch: length("Eaves haunch length", 2.4, 8, OR_ZERO),
    apex: length("Ridge haunch length", 0, 0, OR_ZERO),
    base: BASES,
  },
  "Loads, unfactored": {
    dead: pressure("Roof dead load", 0.3, 6),
    live: pressure("Roof live load, on plan", 0.4, 20),
    snow: pressure("Snow, on plan", 0.6, 25),
    windward: pressure("Wind pressure, windward wall", 0.6, 16),
    leeward: pressure("Wind suction, other walls", 0.5, 14),
    uplift: pressure("Uplift, windward slope", 0.8, 22),
    leeUplift: pressure("Uplift, leeward slope", 0.5, 14),
  },
  Limits: {
    deflection: number("Ridge deflection: span over", 200, 240),
    sway: number("Eaves sway: height over", 150, 100),
  },
  "What holds the steel": {
    purlins: question("Is the rafters' top flange held?", [
      [false, "No"],
      [true, "Yes, by purlins that are tied to the roof bracing"],
    ]),
    purlinSpacing: length("Purlin spacing, up the slope", 1.8, 5, { when: ({ purlins }) => purlins }),
    flyBraces: question("Is their bottom flange held, by fly braces?", [[0, "No"], ...everyNth("purlin")], {
      when: ({ purlins }) => purlins,
    }),
    rails: question("Is the columns' outer flange held?", [
      [false, "No"],
      [true, "Yes, by side rails that are tied to the wall bracing"],
    ]),
    railSpacing: length("Side rail spacing, from the base", 1.8, 6, { when: ({ rails }) => rails }),
    stays: question(
      "Is their inner flange held, by stays?",
      [[0, "No"], [MOST_RAILS, "At the top rail only"], ...everyNth("rail, from the top")],
      { when: ({ rails }) => rails },
    ),
    held: question("Which nodes are held out of the plane and against twist?", [
      [[], "Only the bases"],
      [["B", "C"], "The eaves"],
      [["B", "ridge", "C"], "The eaves and the ridge"],
    ]),
  },
};

function bracing({ eaves, purlins, purlinSpacing, flyBraces, rails, railSpacing, stays }) {
  const count = rails ? Math.min(MOST_RAILS, Math.ceil(tidy(eaves / railSpacing)) - 1) : 0;
  const stayed = range(count).filter((i) => stays && (count - 1 - i) % stays === 0);
  return {
    rafters: {
      top: purlins ? { spacing: purlinSpacing } : 0,
      bottom: purlins && flyBraces ? { spacing: tidy(flyBraces * purlinSpacing) } : 0,
    },
    columns: {
      top: rails ? { spacing: railSpacing } : 0,
      bottom: stayed.length ? { at: stayed.map((i) => tidy((i + 1) * railSpacing)) } : 0,
    },
  };
}

function loadCases(practice, { centres, dead, live, snow, windward, leeward, uplift, leeUplift }) {
  const line = (load) => tidy(load * practice.pressure.factor * centres);
  const onPlan = (load, where = { group: "rafters" }) => ({ ...where, wy: -line(load), axes: "projected" });
  // Each member's local y points out of the shed, so suction is positive.
  const wind = (suctions) => {
    const acting = Object.entries(suctions).filter(([, load]) => load);
    const uniform = acting.map(([member, load]) => ({ member, wy: line(load), axes: "local" }));
    return uniform.length > 0 && { kind: "wind", uniform };
  };
  const cases = {
    dead: { kind: "dead", self_weight: true, ...(dead && { uniform: [{ group: "rafters", wy: -line(dead) }] }) },
    "roof live": live && { kind: "roof_live", uniform: [onPlan(live)] },
    snow: snow && { kind: "snow", alternative: "even", uniform: [onPlan(snow)] },
  };
  for (const [near, far] of [SIDES, SIDES.toReversed()]) {
    const drifted = [onPlan(snow, { member: `${near} rafter` }), onPlan(snow / 2, { member: `${far} rafter` })];
    const walls = { [`${near} column`]: -windward, [`${far} column`]: leeward };
    const roof = { [`${near} rafter`]: uplift, [`${far} rafter`]: leeUplift };
    cases[`snow ${near}`] = snow && { kind: "snow", alternative: near, uniform: drifted };
    // Also without the uplift, which would otherwise always be there to relieve the snow.
    cases[`wind ${near}`] = wind(walls);
    cases[`wind ${near}, uplift`] = (uplift || leeUplift) && wind({ ...walls, ...roof });
  }
  const most = Math.max(uplift, leeUplift);
  const all = SIDES.flatMap((side) => [
    [`${side} column`, leeward],
    [`${side} rafter`, most],
  ]);
  return { ...cases, "wind on the gable": wind(Object.fromEntries(all)) };
}

function make(practice, given) {
  const { span, eaves, pitch, centres, haunch, apex, base, held } = given;
  const [braces, unit] = [bracing(given), practice.units.length];
  const ridge = [span / 2, Number((eaves + (span / 2) * Math.tan((pitch * Math.PI) / 180)).toFixed(3))];
  const haunches = { ...(haunch && { start: { length: haunch } }), ...(apex && { end: { length: apex } }) };
  return problem(practice, {
    name: `Portal shed, ${span} ${unit} span`,
    description:
      `An inner frame at ${centres} ${unit} centres, designed elastically. Snow is taken evenly, and with half of it ` +
      "gone from either slope. Wind is taken from each side, with and without its uplift, and on the gable. " +
      "Purlins, rails, gable frames and the bracing along the shed are not designed.",
    nodes: { A: [0, 0], B: [0, eaves], ridge, C: [span, eaves], D: [span, 0] },
    supports: { A: base, D: base },
    held,
    groups: {
      columns: group(practice, "beams", { check: { braces: braces.columns } }),
      rafters: group(practice, "beams", {
        ...((haunch || apex) && { haunches }),
        check: { braces: braces.rafters, load_height: "top" },
        no_wider_than: ["columns"],
      }),
    },
    // Those on the right are turned over, so that "top" is the outer flange of all four.
    members: {
      "left column": { nodes: ["A", "B"], group: "columns" },
      "left rafter": { nodes: ["B", "ridge"], group: "rafters" },
      "right rafter": { nodes: ["C", "ridge"], group: "rafters", roll: 180 },
      "right column": { nodes: ["D", "C"], group: "columns", roll: 180 },
    },
    cases: loadCases(practice, given),
    limits: {
      displacement: [{ nodes: ["ridge"], directions: ["y"], max: tidy(span / given.deflection), under: IMPOSED }],
      drift: [{ members: ["left column", "right column"], ratio: swayRatio(practice, given.sway), under: ["wind"] }],
    },
  });
}

export const portal = { title: "Portal shed", fields, make };
