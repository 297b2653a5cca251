// The drawing of a design, with the choice of what it shows.

import { fill, h, notice, select, setOptions, tabs } from "../dom.js";
import { drawBucklingMode } from "../drawing/buckling.js";
import { drawCollapse } from "../drawing/collapse.js";
import { DIAGRAMS, drawDeflected, drawDiagram } from "../drawing/diagrams.js";
import { drawHaunches } from "../drawing/haunches.js";
import { drawLoads, drawReactions } from "../drawing/loads.js";
import { drawRestraints } from "../drawing/restraints.js";
import { LENGTHS, drawSpans, findSpans } from "../drawing/spans.js";
import { Stage } from "../drawing/stage.js";
import { drawLines, drawMembers } from "../drawing/structure.js";
import { drawDiaphragms, drawSupports, labelSupports } from "../drawing/symbols.js";
import { isOutdated } from "../releases.js";
import { ENVELOPE, envelope, enveloped, offerAnalyses } from "./analyses.js";
import { depthsOf, drawUtilization } from "./utilization.js";

const MANY_MEMBERS = 80; // past which the drawing takes the whole height of the window
const PLANE_VIEWS = [
  ["M", "Moment"],
  ["V", "Shear"],
  ["N", "Axial"],
];
const SPACE_VIEWS = [...PLANE_VIEWS, ["M_minor", "Weak moment"], ["V_minor", "Weak shear"], ["T", "Torque"]];
const STABILITY_VIEWS = [
  ["restraints", "Restraints"],
  ["spans", "Spans"],
  ["buckling", "Buckling"],
];
const OF_THE_DESIGN = ["utilization", "loads", "collapse", ...STABILITY_VIEWS.map(([view]) => view)]; // and not of one combination

export class Viewer {
  #view = "utilization";
  #chosen = null; // until the user chooses, the analysis is the one that governs
  #combination = select("Combination", [], null, (name) => {
    this.#chosen = name;
    this.update();
  });
  #length = select("Length", [], null, () => this.update());
  #offered = [];
  #tabs;
  #loadCase;
  #messages = h("div");
  #sizing;

  constructor(sizing, onpick) {
    this.#sizing = sizing;
    this.stage = new Stage(onpick);
    const { members, space, load_cases } = sizing.drawn;
    // A bar's own weight may bend it.
    const weighs = Object.values(load_cases).some((loads) => loads.some((load) => load.kind === "self_weight"));
    const bends = Object.values(members).some(({ type }) => type === "frame" || (weighs && type === "truss"));
    const forces = bends ? (space ? SPACE_VIEWS : PLANE_VIEWS) : [["N", "Axial"]];
    const views = [
      ["utilization", "Utilization"],
      ...(isOutdated(sizing.design) ? [] : STABILITY_VIEWS),
      ...(sizing.design.mechanism ? [["collapse", "Collapse"]] : []),
      ...forces,
      ["deflected", "Deflected"],
      ["reactions", "Reactions"],
      ["loads", "Loads"],
    ];
    this.#loadCase = select("Load case", Object.keys(load_cases), null, () => this.update());
    this.#tabs = tabs("What to draw", views, this.#view, (view) => this.open(view));
    this.element = h(
      "section.panel.viewer",
      { "aria-label": "Drawing" },
      h("div.toolbar", this.#tabs, this.#combination, this.#loadCase, this.#length),
      this.#messages,
      this.stage.element,
    );
    this.element.classList.toggle("tall", Object.keys(members).length > MANY_MEMBERS);
  }

  open(view) {
    this.#tabs.press((this.#view = view));
    this.update();
  }

  async update() {
    const [sizing, view] = [this.#sizing, this.#view];
    const { design } = sizing;
    this.#loadCase.hidden = view !== "loads";
    this.#combination.hidden = OF_THE_DESIGN.includes(view) || !design.response;
    this.#length.hidden = true;
    fill(this.#messages);
    if (view === "utilization") return this.#show((pen) => drawUtilization(pen, sizing));
    if (view === "restraints") return this.#show((pen) => this.#restraints(pen));
    if (view === "collapse") return this.#show((pen) => drawCollapse(pen, design), "member faint");
    if (view === "spans") return this.#spans();
    if (view === "buckling") return this.#show((pen) => drawBucklingMode(pen, design), "member faint");
    if (view === "loads") return this.#show((pen) => this.#loads(pen));
    if (!design.response) {
      this.#show(() => "Loading the forces…", "member faint");
      return sizing.response().then(
        () => this.update(),
        (error) => fill(this.#messages, notice("failure", error.message)),
      );
    }
    const diagram = view in DIAGRAMS;
    if (this.#offered[0] !== design || this.#offered[1] !== diagram) {
      offerAnalyses(this.#combination, sizing.drawn, design, diagram, this.#chosen);
      this.#offered = [design, diagram];
    }
    if (this.#combination.value === ENVELOPE) return this.#envelope(view);
    const response = design.response[this.#combination.value];
    if (!response.stable) {
      return this.#show(
        () => h("strong.bad", "The structure is unstable under this combination, so it has no forces."),
        "member faint",
      );
    }
    const draw = (pen) =>
      diagram
        ? drawDiagram(pen, (name) => [response.members[name]], view)
        : (view === "deflected" ? drawDeflected : drawReactions)(pen, response);
    const basis = h("span.quiet", ` Analysis: ${response.basis}.`);
    return this.#show((pen) => [draw(pen), basis], view === "deflected" ? "member faint" : "member");
  }

  #envelope(symbol) {
    const { drawn, design } = this.#sizing;
    const all = enveloped(drawn, design);
    const stable = all.filter((response) => response.stable);
    const lost = all.length - stable.length;
    const warning = lost > 0 && h("strong.bad", ` It leaves out ${lost} under which the structure is unstable.`);
    if (!stable.length) return this.#show(() => ["There is no envelope.", warning], "member faint");
    const found = new Map(); // kept, since the drawing is painted again whenever it is turned
    const sides = (name) => {
      // Its N and V only tell a real diagram from round-off.
      const { N, V } = stable[0].members[name];
      if (!found.has(name))
        found.set(
          name,
          envelope(stable, name, symbol).map((side) => ({ N, V, ...side })),
        );
      return found.get(name);
    };
    const partial = all.length < Object.keys(design.response).length;
    const basis = h("span.quiet", ` The envelope of ${all.length} analyses${partial ? " for strength" : ""}.`);
    return this.#show((pen) => [drawDiagram(pen, sides, symbol), basis, warning], "member");
  }

  #loads(pen) {
    drawDiaphragms(pen);
    drawMembers(pen, () => "member");
    labelSupports(pen);
    return drawLoads(pen, this.#loadCase.value);
  }

  /** Draws the members in `style`, if one is given, under whatever `paint` adds. */
  #show(paint, style) {
    this.stage.show(this.#sizing.outline, (pen) => {
      drawSupports(pen);
      if (this.#view !== "utilization") drawHaunches(pen, depthsOf(this.#sizing.design));
      if (style) drawMembers(pen, () => style);
      return paint(pen);
    });
  }

  #spans() {
    const { outline, design } = this.#sizing;
    const kinds = Object.entries(LENGTHS).filter(([kind]) =>
      Object.values(design.members).some((m) => m.lengths?.[kind]),
    );
    const kind = setOptions(this.#length, kinds, this.#length.value).value;
    const spans = findSpans(outline, design, kind);
    this.#length.hidden = !kinds.length;
    return this.#show((pen) => {
      drawLines(pen, "member");
      return drawSpans(pen, spans, kind);
    });
  }

  #restraints(pen) {
    drawDiaphragms(pen);
    drawLines(pen, "member faint");
    return drawRestraints(pen, this.#sizing.design.restraints);
  }
}
