// The panels under the groups: limits, what the weight is spent on, and what the result rests on.

import { bullets, fill, h, notes, panel, table } from "../dom.js";
import { capitalized, figure, place } from "../quantities.js";
import { limitAmounts, limitLabel, limitName } from "./limits.js";
import { meter } from "./parts.js";

const MOST_DRIVERS = 8;

/** Such as "Weight (kg)". Cost and carbon are in whatever unit their rates were given. */
export const objectiveTitle = (name, units) =>
  name === "weight" ? `Weight (${units.unit("mass")})` : capitalized(name);

export function limitsPanel(sizing) {
  const { design, units } = sizing;
  const row = (limit) => {
    const where = place(limit) + (limit.direction ? `, along ${limit.direction}` : "");
    const amounts = limitAmounts(limit, units);
    return [limitName(limit), where, limit.combination, ...amounts, meter(sizing.rateLimit(limit))];
  };
  const headings = ["Limit", "Highest at", "Combination", ">Value", ">Allowed", "Utilization"];
  const kinds = "displacement, drift, deflection, slenderness, the critical load factor or the frequency";
  const none = h("p.quiet", `The problem sets no limit on ${kinds}, so none was checked.`);
  return panel("Limits", design.limits.length ? table(headings, design.limits.map(row)) : none);
}

export function spendingPanel({ continuous, available, units }) {
  const { drivers, suggestions, objective, limits } = available ?? continuous;
  const amount = (value, digits) => units.text(value, objective.name === "weight" ? "mass" : null, digits);
  const saving = (driver) => {
    const limit = limits.find(({ pointer }) => pointer === driver.pointer);
    return [limit ? limitLabel(limit) : driver.label, amount(driver.saving, 3)];
  };
  const minimum = (found) => [amount(found.objective, 5), figure(found.starts)];
  return panel(
    `What the ${objective.name} is spent on`,
    drivers.length
      ? table(["Check or limit", ">Easing it by 1 % saves about"], drivers.slice(0, MOST_DRIVERS).map(saving))
      : h("p", "No check or limit is holding the ideal sizes up."),
    h("p.quiet", "From the ideal sizes. Real sections change in steps."),
    continuous.minima.length > 1 && [
      h("h3", `The starts ended in ${continuous.minima.length} distinct minima`),
      table([`>${capitalized(objective.name)}`, ">Starts"], continuous.minima.map(minimum)),
    ],
    suggestions.length > 0 && [h("h3", "Suggestions"), bullets(suggestions)],
  );
}

export function effort({ continuous, available }) {
  const spent = (name, design) => design && `${figure(design.analyses)} for ${name} in ${figure(design.seconds, 2)} s`;
  const stages = [spent("ideal sizes", continuous), spent("real sections", available)];
  return h("p.quiet", `Analyses: ${stages.filter(Boolean).join(", ")}.`);
}

/** It has an `update`, since what a design assumes depends on its sections. */
export function basisPanel(sizing) {
  const body = h("div");
  const element = panel("What this result rests on", body);
  element.tabIndex = -1;
  element.update = () => {
    const { design } = sizing;
    fill(
      body,
      h(
        "div.pair",
        h("div", h("h3", "Assumptions"), bullets(design.assumptions)),
        h("div", h("h3", "Not checked"), bullets(design.not_checked)),
      ),
      notes(design.notes),
    );
  };
  return element;
}
