// The frame that the charts share.

import { h, svg } from "../dom.js";
import { figure, roundUp } from "../quantities.js";

const WIDTH = 600;
const [LEFT, RIGHT, TOP, BELOW] = [72, 586, 10, 42];

export function linear(low, high, whole = false) {
  const step = Math.max(roundUp((high - low) / 6), whole ? 1 : 0);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  return { ticks, share: (value) => (value - low) / (high - low) };
}

export function logarithmic(low, high) {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const decades = Array.from({ length: Math.ceil(to) - Math.floor(from) + 1 }, (_, i) => 10 ** (Math.floor(from) + i));
  const round = decades.flatMap((decade) => (to - from > 3 ? [decade] : [decade, 2 * decade, 5 * decade]));
  const ticks = to - from < 0.8 ? linear(low, high).ticks : round.filter((value) => value >= low && value <= high);
  return { ticks, share: (value) => (Math.log10(value) - from) / (to - from) };
}

/** Each axis is a scale with a `title`. `plot` gets the function that places a pair of values, and returns elements. */
export function chart(label, height, across, up, plot) {
  const bottom = height - BELOW;
  const x = (value) => Number((LEFT + (RIGHT - LEFT) * across.share(value)).toFixed(1));
  const y = (value) => Number((bottom - (bottom - TOP) * up.share(value)).toFixed(1));
  const frame = { x: LEFT - 5, y: TOP - 8, width: RIGHT - LEFT + 14, height: bottom - TOP + 13 }; // clips the plot
  return svg(
    "svg.chart",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label },
    svg("path.grid", {
      d: `M${LEFT} ${TOP}V${bottom}H${RIGHT}${up.ticks.map((tick) => `M${LEFT} ${y(tick)}H${RIGHT}`).join("")}`,
    }),
    up.ticks.map((tick) => svg("text.level", { x: LEFT - 6, y: y(tick) }, figure(tick, 6))),
    across.ticks.map((tick) => svg("text.middle", { x: x(tick), y: bottom + 12 }, figure(tick, 6))),
    svg("text.middle", { x: (LEFT + RIGHT) / 2, y: height - 9 }, across.title),
    svg("text.middle", { transform: `translate(8 ${(TOP + bottom) / 2}) rotate(-90)` }, up.title),
    svg(
      "svg",
      { ...frame, viewBox: Object.values(frame).join(" ") },
      plot((a, b) => [x(a), y(b)]),
    ),
  );
}

/** An entry of a legend: a short line in a style, and its meaning. */
export const key = (style, text) =>
  h(
    "span.key",
    svg("svg", { viewBox: "0 0 22 10", "aria-hidden": "true" }, svg("path", { class: style, d: "M2 5H20" })),
    text,
  );
