// A drawing that can be turned, zoomed and moved, and whose members can be picked, by pointer or by keyboard.

import { button, fill, h, select, setOptions, svg } from "../dom.js";
import { quantities } from "../quantities.js";
import { Camera, liesIn, planes } from "./camera.js";
import { Pen } from "./pen.js";
import { add, endsOf, minus, nodesOf, norm, scaled } from "./vectors.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_STEP = 1.4;
const RADIANS_A_PIXEL = 0.008;
const DRAG_PIXELS = 4; // a press that moves less than this is a click
const HEAVY = 300; // members, past which labels wait until a drag has ended

export class Stage {
  #camera = new Camera();
  #sheet = svg("svg", { tabindex: 0, role: "application", "aria-roledescription": "drawing" });
  #caption = h("p.caption");
  #cut;
  #planes = [];
  #drag = null;
  #frame = 0;
  #outline;
  #paint;
  #onpick;
  #controls;
  selected = null;

  /** `onpick` gets a member's name. `cutLabel` tells its menu of planes from those of other drawings on the page. */
  constructor(onpick, cutLabel = "Part shown") {
    this.#onpick = onpick;
    this.#cut = select(cutLabel, [], null, () => this.#cutChanged());
    const act = (label, title, action) => button(label, () => this.#move(action), { title, "aria-label": title });
    this.#controls = h(
      "div.camera",
      this.#cut,
      act("+", "Zoom in", (camera) => camera.zoomBy(ZOOM_STEP)),
      act("−", "Zoom out", (camera) => camera.zoomBy(1 / ZOOM_STEP)),
      act("Fit", "Fit the structure", (camera) => camera.reset()),
    );
    this.#cut.hidden = true;
    this.element = h("div.stage", h("div.sheet", this.#sheet, this.#controls), this.#caption);
    const keys = `Arrow keys turn or move it, and plus and minus zoom.${onpick ? " N and P pick the next and previous member." : ""}`;
    this.#sheet.ariaLabel = `The structure. ${keys}`;
    this.#listen();
    new ResizeObserver(() => this.redraw()).observe(this.#sheet);
  }

  /** `paint` draws with the `Pen` that it is given, and returns a caption. */
  show(outline, paint) {
    if (outline !== this.#outline) {
      const { text } = quantities(outline);
      const title = ({ axis, at }) => `${axis === 2 ? "Plan" : "Elevation"} at ${"xyz"[axis]} = ${text(at, "span")}`;
      if (Object.keys(outline.nodes).join() !== Object.keys(this.#outline?.nodes ?? {}).join()) this.#camera.reset();
      this.#planes = planes(outline);
      setOptions(
        this.#cut,
        [["", "Whole structure"], ...this.#planes.map((plane) => [plane.key, title(plane)])],
        this.#cut.value,
      );
      this.#cut.hidden = !this.#planes.length;
      this.#camera.plane = this.#planes.find(({ key }) => key === this.#cut.value) ?? null;
    }
    [this.#outline, this.#paint] = [outline, paint];
    this.redraw();
  }

  redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  get #members() {
    return this.#camera.plane?.members ?? Object.keys(this.#outline.members);
  }

  get #turns() {
    return this.#outline?.space && !this.#camera.plane;
  }

  #cutChanged() {
    this.#camera.plane = this.#planes.find(({ key }) => key === this.#cut.value) ?? null;
    this.#move((camera) => camera.reset());
  }

  #move(action) {
    action(this.#camera);
    this.redraw();
  }

  #draw() {
    const size = [this.#sheet.clientWidth, this.#sheet.clientHeight];
    if (!this.#outline || !size[0]) return;
    const [outline, members] = [this.#outline, this.#members];
    const nodes = nodesShown(outline, members, this.#camera.plane);
    const points = [...nodes.map((node) => outline.nodes[node]), ...members.flatMap((name) => endsOf(outline, name))];
    const dragging = Boolean(this.#drag?.moved);
    const pen = new Pen(
      outline,
      members,
      nodes,
      this.#camera.projection(points, size),
      size,
      dragging && members.length > HEAVY,
    );
    const { offsetLeft: left, offsetTop: top, offsetWidth: wide, offsetHeight: tall } = this.#controls;
    for (let y = top; y <= top + tall; y += 4) pen.reserve([left, y], [left + wide, y]); // a label would be under them
    if (members.includes(this.selected)) pen.path("selected", pen.ends(this.selected));
    const caption = this.#paint(pen);
    drawAxes(pen);
    const targets = dragging ? [] : members.map((name) => target(pen, name, Boolean(this.#onpick)));
    fill(this.#sheet, pen.elements(), targets);
    // At first a finger on a plane drawing scrolls the page, since there is nothing to turn or move.
    this.#sheet.classList.toggle("grabs", this.#turns || this.#camera.zoom > 1);
    this.#sheet.classList.toggle("crowded", members.length > HEAVY);
    this.#sheet.classList.toggle("oblique", pen.oblique);
    this.#sheet.classList.toggle("picks", Boolean(this.#onpick));
    const notes = [
      ...pen.key,
      pen.stretch > 1 && `Widths are drawn at ${pen.stretch} times the scale of heights.`,
      this.#turns && "Drag to turn it, and Shift-drag to move it.",
    ];
    fill(
      this.#caption,
      caption,
      h(
        "span.quiet",
        notes.filter(Boolean).map((note) => ` ${note}`),
      ),
    );
  }

  #push(pixels, shifted) {
    this.#move((camera) => {
      if (this.#turns && !shifted) camera.turnBy(scaled(pixels, RADIANS_A_PIXEL));
      else camera.shift = add(camera.shift, pixels);
    });
  }

  #listen() {
    const on = (type, listener) => this.#sheet.addEventListener(type, listener, { passive: false });
    const where = (event) => [event.clientX, event.clientY];
    const release = (event) => {
      if (this.#drag?.moved) this.redraw();
      else if (this.#drag && event.type === "pointerup" && event.target.dataset.member)
        this.#onpick?.(event.target.dataset.member);
      this.#drag = null;
    };
    on("pointerdown", (event) => (this.#drag = event.isPrimary && event.button === 0 ? { at: where(event) } : null));
    on("pointermove", (event) => {
      const step = this.#drag && event.buttons && minus(where(event), this.#drag.at);
      if (!step || (!this.#drag.moved && norm(step) < DRAG_PIXELS)) return;
      this.#sheet.setPointerCapture(event.pointerId);
      this.#drag = { at: where(event), moved: true };
      this.#push(step, event.shiftKey);
    });
    on("pointerup", release);
    on("pointercancel", release);
    on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      const box = this.#sheet.getBoundingClientRect();
      const about = minus(where(event), [box.x + box.width / 2, box.y + box.height / 2]);
      this.#move((camera) => camera.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150), about));
    });
    on("keydown", (event) => this.#outline && !event.ctrlKey && !event.metaKey && !event.altKey && this.#press(event));
  }

  #press(event) {
    const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    const step = this.#onpick && { n: 1, p: -1 }[event.key.toLowerCase()];
    if (ARROWS[event.key]) this.#push(scaled(ARROWS[event.key], 24), event.shiftKey);
    else if (zoom) this.#move((camera) => camera.zoomBy(zoom));
    else if (event.key === "0") this.#move((camera) => camera.reset());
    else if (step) this.#onpick(this.#members.at((this.#members.indexOf(this.selected) + step) % this.#members.length));
    else return;
    event.preventDefault();
  }
}

/** A floor may have a node that no member meets, to take its load, and a panel may have such a corner. */
function nodesShown(outline, members, plane) {
  const corners = Object.values(outline.load_cases).flatMap((loads) => loads.flatMap((load) => load.nodes ?? []));
  const loose = outline.rough ? Object.keys(outline.nodes) : []; // which may be waiting for their members
  const others = [...Object.values(outline.diaphragms).flat(), ...corners, ...loose];
  const joined = members.flatMap((name) => nodesOf(outline.members[name]));
  return [...new Set([...joined, ...others.filter((node) => liesIn(plane, outline.nodes[node]))])];
}

/** An unseen strip over a member, wide enough to point at. */
function target(pen, name, picks) {
  const [[x, y], run] = [pen.ends(name)[0], pen.run(name)];
  const transform = `translate(${x} ${y}) rotate(${(Math.atan2(run[1], run[0]) * 180) / Math.PI})`;
  const half = pen.members.length > HEAVY ? 3 : 7;
  return svg(
    "rect.target",
    { "data-member": picks && name, transform, y: -half, width: norm(run), height: 2 * half },
    svg("title", name),
  );
}

function drawAxes(pen) {
  const origin = [22, 42];
  const names = pen.outline.space ? ["x", "y", "z"] : ["x", "y"];
  for (const name of names) {
    const way = scaled(pen.direction(names.map((other) => Number(other === name))), 20);
    if (norm(way) < 2) continue;
    pen.arrow("axis", add(origin, way), way);
    pen.labelBeside(add(origin, way), way, name, "node");
  }
}
