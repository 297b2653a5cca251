// The first view: choose or write a problem, see it drawn and validated, and run it.

import { Refused, get, post, request } from "../api.js";
import { button, field, fill, h, notes, notice, save, setTitle, tabs, warnings } from "../dom.js";
import { Form } from "../forms/view.js";
import { counted } from "../quantities.js";
import { Tables } from "../tables/view.js";
import { draft, made, way } from "./draft.js";
import { entry, layOut, locate, looksLikeJson, parse, parseInOrder, readFile, spans } from "./json.js";
import { ModelFile, keepModel } from "./model.js";
import { recordOrigin } from "./origin.js";
import { Preview } from "./preview.js";
import { roughOutline } from "./rough.js";
import { Source } from "./source.js";

const FIRST_EXAMPLE = "portal-shed";
const TYPING_MILLISECONDS = 350;
/** The service can tell Western text from that of another code page. */
const doubtOfEncoding = async (bytes) =>
  (await post("/validations", bytes)).errors.find((fault) => fault.detail.includes("as UTF-8"))?.detail;

const MOST_MEGABYTES = { json: 16, model: 64 }; // the service's own limits
const WAYS = [
  ["form", "Form"],
  ["tables", "Tables"],
  ["json", "JSON"],
];
const EMPTY = {
  name: "",
  units: { length: "m", force: "kN", mass: "kg" },
  materials: { S355: { grade: "S355" } },
  nodes: {},
  groups: {},
  members: {},
  load_cases: { dead: { kind: "dead", self_weight: true } },
  generate_combinations: { standard: "en-1990" },
  code: { name: "en-1993" },
};

let dropped = null; // on another view, and waiting for this one
let editor = null;

/** Opens this view on a problem's JSON. `origin` is the model file that it came from, if any. */
export function edit(text, origin = null) {
  draft.set(layOut(parseInOrder(text)));
  keepModel(origin);
  location.hash = "#/";
}

/** Opens this view on a file. */
export function drop(file) {
  if (editor?.element.isConnected) editor.open(file);
  else [dropped, location.hash] = [file, location.hash && "#/"];
}

export async function showProblem(root, signal) {
  setTitle("Problem");
  const examples = await get("/examples", signal);
  editor = new Editor(examples, signal);
  fill(root, editor.element);
  const file = dropped;
  dropped = null;
  if (file) await editor.open(file);
  else if (draft.get() !== null) editor.resume();
  else await editor.loadExample((examples.items.find(({ name }) => name === FIRST_EXAMPLE) ?? examples.items[0]).url);
}

const isStudy = (body) => entry(body, "variants") !== undefined;

/** The groups that cannot be checked without a design, since they are not fixed and have no `current` section. */
const unsized = ({ groups }) =>
  Object.keys(groups).filter((name) => groups[name].current === null && groups[name].candidates.length !== 1);

class Editor {
  #source = new Source(() => this.#edited());
  #form = new Form((problem) => this.#made(problem));
  #tables = new Tables({
    change: (text) => {
      this.#source.text = text;
      this.#edited();
    },
    visit: (title, row) => this.#preview.point(title, row?.key),
  });
  #preview = new Preview((member) => this.#way === "tables" && this.#tables.openAt("Members", member));
  #messages = h("div.messages", { "aria-live": "polite" });
  #run = button("Run", () => this.#submit(), { class: "primary", title: "Ctrl+Enter" });
  #check = button("Check only", () => this.#submit(true), { title: "Check today's sections, and optimize nothing" });
  #variants = button("Add variants", () => this.#addVariants(), {
    title: "Make it a study, which compares alternatives",
  });
  #tabs = tabs("How to write it", WAYS, "json", (chosen) => this.#switchTo(chosen));
  #way = "json";
  #validation = new AbortController();
  #earlier = null;
  #examples;
  #model;
  #signal;
  #timer;
  #turn = 0; // of the examples and files asked for, since only the latest is wanted

  constructor({ items, studies }, signal) {
    this.#signal = signal;
    this.#model = new ModelFile(
      { text: () => this.#source.text, show: (text) => this.load(text), withhold: (sketch) => this.#withhold(sketch) },
      signal,
    );
    const options = (label, list) =>
      h(
        "optgroup",
        { label },
        list.map(({ url, title }) => h("option", { value: url }, title)),
      );
    this.#examples = h(
      "select",
      { "aria-label": "Example", onchange: () => this.loadExample(this.#examples.value) },
      h("option", { value: "", disabled: true, selected: true }, "Choose an example…"),
      options("Problems", items),
      options("Studies", studies),
    );
    const picker = h("input", { type: "file", hidden: true });
    picker.onchange = () => this.open(picker.files[0]).then(() => (picker.value = ""));
    const download = () => save(new Blob([this.#source.text], { type: "application/json" }), "problem.json");
    const afresh = () => {
      this.#turn++;
      this.#spare();
      this.#model.close();
      this.load(layOut(EMPTY), "tables");
      this.#tables.open("Nodes");
    };
    this.element = h(
      "div.editor",
      h(
        "section.panel.writing",
        { "aria-label": "Problem" },
        h("h1", "Find the lightest steel frame or truss"),
        h("p.quiet.lead", "Fill in a form, paste tables, or drop a SAP2000, STAAD or SAF model."),
        h(
          "div.toolbar",
          field("Example", this.#examples),
          button("Open a file", () => picker.click()),
          button("New", afresh, { title: "Start with empty tables" }),
          button("Save", download),
          picker,
        ),
        this.#model.element,
        h("div.toolbar", this.#tabs, h("span.spacer"), this.#variants, this.#check, this.#run),
        this.#source.element,
        this.#form.element,
        this.#tables.element,
        this.#messages,
      ),
      this.#preview.element,
    );
    this.#showWay("json");
    const shortcut = (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.#run.click();
    addEventListener("keydown", shortcut, { signal });
  }

  load(text, shown = this.#way === "tables" ? "tables" : "json") {
    this.#source.text = text;
    this.#showWay(shown);
    this.#edited(0);
  }

  /** Goes on with the draft as it was last shown: in the form only if that is still what the form made. */
  resume() {
    const [text, last] = [draft.get(), way.get()];
    this.load(text, last === "tables" ? last : "json");
    if (last === "form" && text === made.get()) this.#switchTo("form");
  }

  async loadExample(url) {
    const turn = ++this.#turn;
    try {
      const text = await (await request(url, { signal: this.#signal })).text();
      if (turn !== this.#turn) return;
      this.#model.close();
      this.load(layOut(parseInOrder(text)));
      this.#examples.value = url;
    } catch (error) {
      this.#complain(error);
    }
  }

  async open(file) {
    if (!file) return;
    this.#turn++;
    try {
      const kind = (await looksLikeJson(file)) ? "json" : "model";
      if (file.size > MOST_MEGABYTES[kind] * 2 ** 20)
        throw new Error(`${file.name} is over the limit of ${MOST_MEGABYTES[kind]} MB.`);
      if (kind === "model") return await this.#model.open(file);
      this.#model.close();
      this.load(await readFile(file, doubtOfEncoding));
    } catch (error) {
      this.#complain(error);
    }
  }

  /** There is nothing to run until the model has been read. `sketch` is as much of it as can be drawn. */
  #withhold(sketch) {
    this.#stopValidating();
    this.#showWay("json");
    this.#source.text = this.#examples.value = "";
    this.#source.mark([]);
    this.#run.disabled = this.#check.disabled = this.#variants.disabled = true;
    fill(this.#messages);
    const drawn = sketch && (sketch.outline ?? roughOutline(sketch.problem));
    if (drawn) this.#preview.show(drawn);
    else this.#preview.blank();
  }

  #showWay(shown) {
    this.#way = shown;
    this.#tabs.press(shown);
    const parts = { form: this.#form, tables: this.#tables, json: this.#source };
    for (const [name, { element }] of Object.entries(parts)) element.hidden = name !== shown;
    this.element.dataset.way = shown;
    this.#preview.point();
    if (shown === "tables") this.#tables.read(this.#source.text);
  }

  #switchTo(chosen) {
    if (chosen === this.#way) return;
    this.#showWay(chosen);
    way.set(chosen);
    if (chosen === "form") {
      this.#turn++;
      this.#spare();
      this.#model.close();
      this.#form.make();
    } else if (this.#source.text) this.#edited(0, this.#examples.value);
  }

  /** Keeps the text, if it is the user's own work, before something writes over it. */
  #spare() {
    const { text } = this.#source;
    if (text && !this.#examples.value && ![made.get(), layOut(EMPTY)].includes(text)) this.#earlier = text;
  }

  #made(problem) {
    if (problem) {
      made.set((this.#source.text = layOut(problem)));
      this.#edited();
    } else {
      this.#stopValidating();
      this.#run.disabled = this.#check.disabled = true;
      this.#preview.fade();
      fill(this.#messages);
    }
  }

  #addVariants() {
    const variants = { "as drawn": {}, "10 % in reserve": { max_utilization: 0.9 } };
    this.load(layOut({ variants, problem: parseInOrder(this.#source.text) ?? parse(this.#source.text) }), "json");
  }

  #stopValidating() {
    clearTimeout(this.#timer);
    this.#validation.abort();
    this.#validation = new AbortController();
  }

  #edited(delay = TYPING_MILLISECONDS, example = "") {
    draft.set(this.#source.text);
    way.set(this.#way);
    this.#examples.value = example;
    this.#run.disabled = this.#check.disabled = false;
    this.#stopValidating();
    const { signal } = this.#validation;
    const validate = () =>
      this.#validate(signal, delay === 0).catch((error) => signal.aborted || this.#complain(error));
    this.#timer = setTimeout(validate, delay);
  }

  /** Returns the outline, if it is free of faults. A study's variants are only validated when it is submitted. */
  async #validate(signal, reveal) {
    const { text } = this.#source;
    const body = parse(text);
    const study = isStudy(body);
    const span = study && spans(text).get("/problem");
    this.#run.textContent = study ? "Run the study" : "Run";
    this.#variants.disabled = study || body === undefined;
    this.#check.hidden = study;
    const { outline, errors } = await post("/validations", span ? text.slice(span.value, span.end) : text, signal);
    const faults = errors.map((fault) => ({ ...fault, pointer: (span ? "/problem" : "") + fault.pointer }));
    const drawn = outline ?? roughOutline(span ? entry(body, "problem") : body);
    if (drawn) this.#preview.show(drawn, faults);
    else if (Object.keys(entry(body, "nodes") ?? { unread: true }).length) this.#preview.fade();
    else this.#preview.blank();
    this.#showFaults(faults, reveal);
    if (outline) {
      const count = Object.keys(entry(body, "variants") ?? {}).length;
      const ready = study
        ? `A study of ${counted(count, "variant")}, each a JSON merge patch on the problem.`
        : "The problem is valid.";
      const open = this.#way === "form" ? this.#form.unanswered.length : 0;
      const waiting = `${counted(open, "question")} to answer about what holds the steel.`;
      const state = open
        ? h(
            "p.waiting",
            button(waiting, () => this.#form.unanswered[0]?.focus(), { class: "link" }),
          )
        : h("p.valid", ready);
      fill(this.#messages, state, !open && warnings(outline.warnings), this.#way === "json" && notes(outline.notes));
    }
    const restore = () => {
      this.load(this.#earlier);
      this.#earlier = null;
    };
    if (this.#earlier) this.#messages.append(button("Bring back the earlier problem", restore, { class: "link" }));
    return outline;
  }

  #showFaults(found, reveal) {
    const faults = locate(this.#source.text, found);
    const cells = this.#way === "tables" ? this.#tables.mark(faults) : [];
    this.#source.mark(faults);
    const first = faults.find((fault) => fault.line);
    if (reveal && first) this.#source.scrollTo(first);
    const item = (fault, i) => {
      if (cells[i]) return h("li", button(cells[i].label, cells[i].go, { class: "link" }), " ", fault.detail);
      const go = () => {
        this.#showWay("json");
        this.#source.select(fault);
      };
      const line = fault.line && button(`Line ${fault.line}`, go, { class: "link" });
      return h("li", line, " ", fault.pointer && h("code", fault.pointer), " ", fault.detail);
    };
    const heading = h("strong", `${counted(faults.length, "fault")} to mend`);
    fill(this.#messages, faults.length > 0 && notice("failure", heading, h("ul.faults", faults.map(item))));
  }

  #complain(error) {
    if (error instanceof Refused && error.faults.length) this.#showFaults(error.faults, true);
    else fill(this.#messages, notice("failure", error.message));
  }

  /** Says so, and goes there, if something on show is not yet part of the problem. */
  #unsettled() {
    const control = { form: this.#form.unanswered[0], tables: this.#tables.refused }[this.#way];
    if (!control) return false;
    const asked = `Answer this first: ${control.ariaLabel}`;
    const refused = "A cell has text that was not taken. Mend it, or press Escape in it.";
    fill(this.#messages, notice("failure", this.#way === "form" ? asked : refused));
    control.focus();
    return true;
  }

  #checkOnly(outline) {
    const missing = unsized(outline);
    if (!missing.length) return void (location.hash = "#/check");
    this.#showWay("tables");
    this.#tables.openAt("Groups", missing[0], "Today's section");
    fill(this.#messages, notice("warning", `To be checked, a group needs today's section: ${missing.join(", ")}.`));
  }

  async #submit(checking = false) {
    this.#stopValidating();
    if (this.#unsettled()) return;
    const { text } = this.#source;
    const path = isStudy(parse(text)) ? "/studies" : "/jobs";
    this.#run.disabled = true;
    try {
      const outline = await this.#validate(this.#signal, true);
      if (!outline && path === "/jobs") return;
      if (checking) return this.#checkOnly(outline);
      const origin = this.#model.origin(text);
      const { id } = await post(path, text, this.#signal);
      if (origin) recordOrigin(id, origin);
      location.hash = `#${path}/${id}`;
    } catch (error) {
      this.#complain(error);
    } finally {
      this.#run.disabled = false;
    }
  }
}
