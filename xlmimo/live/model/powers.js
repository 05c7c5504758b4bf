// The powers that maximise the bound, by repeated water-filling (chapter 10): xlmimo.optimize.

import { add, bisect, clip, dot, sum } from "../kit/numbers.js";
import { bound, equalPower } from "./bound.js";

/** @import { Link } from "./bound.js" */

/**
 * Pours `total` over these floors, to a depth of at most `cap` each.
 * @param {number[]} floors @param {number} cap
 */
export function pour(floors, cap, total = 1) {
  // Measured from the last floor that must get wet, the level lies within one cap of zero.
  const needed = Math.min(Math.ceil(total / cap), floors.length);
  const datum = Float64Array.from(floors).sort()[needed - 1];
  const near = floors.map((floor) => floor - datum);
  /** @param {number} level */
  const excess = (level) => {
    let water = 0;
    for (let c = 0; c < near.length; c++) water += clip(level - near[c], 0, cap);
    return water - total;
  };
  const level = bisect(excess, 0, cap);
  return { level: datum + level, depths: near.map((floor) => clip(level - floor, 0, cap)) };
}

/**
 * The certificate: how far the tangent plane rises, at most, over the feasible powers.
 * @param {number[]} power @param {number[]} gradient @param {number} cap
 */
export function gap(power, gradient, cap) {
  const steepest = [...Float64Array.from(gradient).sort().reverse()];
  const best = sum(steepest.map((slope, rank) => slope * clip(1 - rank * cap, 0, cap)));
  return best - dot(gradient, power);
}

/** The best powers under a cap on each port's share, and their bound. @param {Link} link */
export function bestPowers(link, cap = 1) {
  let power = equalPower(link);
  let { value, gradient } = bound(link, power);
  let length = 1;
  for (let round = 0; round < 200; round++) {
    if (gap(power, gradient, cap) <= 1e-6 * Math.min(value, 1)) break;
    // With the other ports held still, each is a vessel whose water stands at 1 / gradient.
    const floors = gradient.map((slope, c) => length / (Math.LN2 * slope) - power[c]);
    const move = add(pour(floors, cap).depths, power, -1);
    // The others move too. So go only as far as the bound keeps rising, and scale the next step by
    // the curvature that this one expected over the curvature that it met (Barzilai and Borwein).
    const before = dot(gradient, move);
    const after = dot(bound(link, add(power, move)).gradient, move);
    if (!(before > 0)) break;
    const expected = Math.LN2 * sum(move.map((step, c) => (step * gradient[c]) ** 2));
    length = before > after ? clip(expected / (before - after), 0.1, 1e6) : 1e6;
    power = add(power, move, after < 0 ? before / (before - after) : 1);
    ({ value, gradient } = bound(link, power));
  }
  return { power, value };
}
