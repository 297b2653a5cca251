// A finished job's designs, and the user's changes to its sections. It sends "change" when what is on show changes.

import { get, post } from "../api.js";
import { entry, parse } from "../problem/json.js";
import { UNCHECKED, isUnstable, quantities, rate } from "../quantities.js";

export class Sizing extends EventTarget {
  /** The sections that differ from the solver's, as chosen. `checked` may be a step behind. */
  edits = new Map();
  checked = null;
  checking = false;
  failure = null;
  #written;
  #asDrawn = false; // today's design has the dimensions as drawn, and not those that the solver found
  #responses = {};
  #outlines = new WeakMap();

  /**
   * `problem` is JSON text, and `available` is null for a problem with only ideal sizes.
   * A check has no `job` and no `continuous`, and its `available` is today's design.
   */
  constructor({ job, problem, outline, continuous, available, signal }) {
    super();
    Object.assign(this, { job, problem, drawn: outline, continuous, available, signal });
    this.kind = available ? "available" : "continuous";
    this.units = quantities(outline);
    this.#written = entry(parse(problem), "groups");
  }

  get changed() {
    return this.checked !== null;
  }

  /** The design in real sections, with any changes. */
  get real() {
    return this.checked ?? this.available;
  }

  get design() {
    return this.kind === "continuous" ? this.continuous : this.real;
  }

  /** Today's design, if the problem says what that is. */
  get baseline() {
    return (this.available ?? this.continuous).baseline ?? null;
  }

  /** Whether the design on show is today's own. */
  get asToday() {
    const { design, baseline } = this;
    if (!this.job) return !this.changed;
    if (!baseline || design !== this.checked || (design.nodes && !this.#asDrawn)) return false;
    return Object.entries(design.groups).every(([name, { section }]) => section === baseline.sections[name]);
  }

  get outline() {
    return this.outlineOf(this.design);
  }

  /** At the design's own dimensions. */
  outlineOf(design) {
    const { drawn } = this;
    if (design.nodes && !this.#outlines.has(design)) this.#outlines.set(design, { ...drawn, nodes: design.nodes });
    return this.#outlines.get(design) ?? drawn;
  }

  show(kind) {
    this.kind = kind;
    this.#announce();
  }

  /** A section's name as an engineer would read it: one from a list of areas is only a number. */
  sectionText(group, section) {
    const byArea = ["areas", "area_range"].some((form) => entry(entry(this.#written[group], "sections"), form));
    return byArea && Number(section) ? this.units.text(Number(section), "area") : section;
  }

  fromCatalogue(group) {
    return Boolean(entry(entry(this.#written[group], "sections"), "catalog"));
  }

  label(group, design = this.design) {
    const { section, size } = design.groups[group];
    if (section !== null) return this.sectionText(group, section);
    return this.drawn.groups[group].size === "A"
      ? this.units.text(size, "area", 3)
      : `Ix ${this.units.number(size, "inertia", 3)}`;
  }

  /** Of a check in `group`, or of a limit. */
  rate(utilization, group = null, design = this.design) {
    if (group !== null && design.groups[group].checked === false) return UNCHECKED;
    const { max_utilization } = group === null ? this.drawn : this.drawn.groups[group];
    const tolerance = design === this.continuous ? 0 : this.drawn.tolerance;
    return rate(utilization, max_utilization, tolerance, isUnstable(design));
  }

  rateMember(name, design = this.design) {
    const { utilization, group } = design.members[name];
    return this.rate(utilization, group, design);
  }

  rateLimit(limit, design = this.design) {
    return limit.other == null ? this.rate(limit.utilization, null, design) : rate(limit.utilization);
  }

  /** The forces and displacements of the design on show. They can run to many megabytes, so they wait to be asked for. */
  async response() {
    const { design, kind } = this;
    if (design.response) return design.response;
    this.#responses[kind] ??= get(`/jobs/${this.job.id}/${kind}?include=response`, this.signal).catch((error) => {
      delete this.#responses[kind];
      throw error;
    });
    return (design.response = (await this.#responses[kind]).response);
  }

  sectionOf(group) {
    return this.edits.get(group) ?? this.available.groups[group].section;
  }

  checkBody() {
    const design = Object.fromEntries(Object.keys(this.drawn.groups).map((group) => [group, this.sectionOf(group)]));
    const dimensions = this.#asDrawn ? {} : this.available.dimensions;
    return `{"problem":${this.problem},"design":${JSON.stringify(design)},"dimensions":${JSON.stringify(dimensions)}}`;
  }

  choose(group, section) {
    if (section === this.available.groups[group].section) this.edits.delete(group);
    else this.edits.set(group, section);
    this.#recheck();
  }

  showToday() {
    this.#adopt(Object.entries(this.baseline.sections));
    this.#asDrawn = true;
    this.#recheck();
  }

  restore() {
    this.edits.clear();
    this.#asDrawn = false;
    this.#recheck();
  }

  #adopt(sections) {
    this.edits = new Map(sections.filter(([group, section]) => section !== this.available.groups[group].section));
  }

  /** One check at a time, since the service would finish even those given up on. Only the latest choice is shown. */
  async #recheck() {
    const running = this.checking;
    Object.assign(this, { kind: "available", checking: true, failure: null });
    this.#announce();
    if (running) return;
    try {
      let [body, checked] = [null, null];
      while (body !== this.checkBody()) {
        body = this.checkBody();
        checked =
          this.edits.size || (this.#asDrawn && this.available.nodes) ? await post("/checks", body, this.signal) : null;
      }
      this.checked = checked;
    } catch (error) {
      this.#asDrawn &&= this.changed;
      this.failure = `The change could not be checked, and was undone. ${error.message}`;
    }
    // The menus take the sections that the figures on show belong to, as the catalogue spells them.
    this.#adopt(Object.entries(this.real.groups).map(([group, { section }]) => [group, section]));
    this.checking = false;
    this.#announce();
  }

  #announce() {
    this.dispatchEvent(new Event("change"));
  }
}
