// Leaves out the points that nobody would see, so that the browser has less to draw.

import { add } from "./numbers.js";

const MARGIN = 4; // pixels beyond a frame from which a line's width can still reach into it
const GAP = [Number.NaN, Number.NaN];

/** Without the points that lie within a pixel of the one before. @param {number[][]} pixels */
export function thinned(pixels) {
  let last = GAP;
  return pixels.filter((pixel, index) => {
    const hidden = Math.abs(pixel[0] - last[0]) + Math.abs(pixel[1] - last[1]) < 1;
    if (!hidden) last = pixel;
    return !hidden || index === pixels.length - 1;
  });
}

/**
 * The parts of a line that lie in a frame, with gaps between them (Liang and Barsky's clipping).
 * @param {number[][]} line @param {number[]} frame Left, top, right and bottom.
 */
export function cropped(line, frame) {
  return line.slice(1).flatMap((to, index) => {
    const [from, step] = [line[index], add(to, line[index], -1)];
    let [enters, leaves] = [0, 1]; // as shares of the step
    for (const axis of [0, 1]) {
      const edges = [frame[axis] - MARGIN, frame[axis + 2] + MARGIN];
      const meets = edges.map((edge) => (edge - from[axis]) / step[axis]);
      enters = Math.max(enters, Math.min(...meets));
      leaves = Math.min(leaves, Math.max(...meets));
    }
    if (!(enters <= leaves)) return [GAP];
    const part = [add(from, step, enters), add(from, step, leaves)];
    return leaves < 1 ? [...part, GAP] : part;
  });
}
