// Chapter 6: a panel is stretched until it leaves the region that a factor of XPD allows.

import { distanceSlope } from "../formulas/05-xpd-distance.js";
import { largestArea, longestDiagonal } from "../formulas/06-xpd-aperture.js";
import { slider } from "../kit/controls.js";
import { add, clip, format, linspace, radians, span } from "../kit/numbers.js";
import { pixels } from "../kit/pen.js";
import { level, map } from "../kit/plot.js";
import { define } from "../kit/scene.js";
import { angleSlope } from "../model/boundaries.js";
import { angleRatio, BOOK } from "../model/scenario.js";
import { inSpace } from "../parts/bearing.js";
import { judgeSpans } from "../parts/factors.js";

const THRESHOLD = 1.1;
const STEPS = linspace(-0.5, 0.5, 11); // the spans are measured on a grid of these

/** Where a centred panel's corners may lie, given a factor's slopes across and up the wall.
 * @param {number[]} slopes */
function diamond(slopes) {
  const [x, y] = slopes.map((slope) => Math.min(longestDiagonal(slope, THRESHOLD) / 2, 1000));
  return [
    [x, 0],
    [0, y],
    [-x, 0],
    [0, -y],
    [x, 0],
  ];
}

export const scene = define({
  hint: "Drag the panel's corner, and keep the panel inside both shaded regions.",
  controls: {
    width: slider("Panel's width", { min: 0.1, max: 11, start: 3, unit: "m" }),
    height: slider("Panel's height", { min: 0.1, max: 5, start: 1.5, unit: "m" }),
    range: slider("User's range", { min: 10, max: 60, start: 30, unit: "m" }),
    angle: slider("User's angle from broadside", { min: 0, max: 90, start: 90, unit: "°" }),
  },
  compute(state) {
    const { width, height, range, angle } = state;
    const points = STEPS.flatMap((x) => STEPS.map((y) => [x * width, y * height, 0]));
    const distances = points.map((point) => Math.hypot(...add(inSpace(state), point, -1)));
    /** @param {number} azimuth */
    const byDistance = (azimuth) =>
      distanceSlope(BOOK.xpdExponent, Math.sin(radians(angle)) * Math.cos(azimuth), range);
    /** @param {number} azimuth */
    const byAngle = (azimuth) => angleSlope(BOOK, azimuth);
    const tilt = Math.atan2(height, width);
    const steepest = Math.max(byDistance(tilt), byAngle(tilt), byAngle(-tilt));
    return {
      regions: [byDistance, byAngle].map((slope) => diamond([0, Math.PI / 2].map(slope))),
      distance_span: 100 * (span(distances) ** BOOK.xpdExponent - 1),
      angle_span: 100 * (span(points.map((point) => angleRatio(BOOK, point))) - 1),
      area: width * height,
      largest: largestArea(steepest, height / width, THRESHOLD),
    };
  },
  readouts: {
    distance_span: { label: "Distance factor spans", unit: "%", digits: 1, colour: "blue" },
    angle_span: { label: "Angle factor spans", unit: "%", digits: 1, colour: "purple" },
    area: { label: "Panel's area", unit: "m²" },
    largest: { label: "Limit for this shape", unit: "m²", colour: "orange" },
  },
  verdict(_, result) {
    const measured = Math.max(result.distance_span, result.angle_span) < 10;
    const differ = measured !== result.area < result.largest;
    const note = differ ? " The regions say otherwise, because slopes miss a slight bend." : "";
    return judgeSpans(result, 10) + note;
  },
  pictures: [
    {
      label: "The wall from in front, with the panel and the region that each factor allows",
      height: (width) => clip(0.46 * width, 230, 320),
      draw(panel, { width, height, angle }, { regions }) {
        const pen = map(panel, [-5.9, 5.9], [-2.9, 2.9]);
        const [byDistance, byAngle] = regions;
        pen.area(byDistance, { colour: "blue", alpha: 0.12 });
        pen.line(byDistance, { colour: "blue", dash: "dashed" });
        pen.area(byAngle, { colour: "purple", alpha: 0.16 });
        pen.line(byAngle, { colour: "purple" });
        const [x, y] = [width / 2, height / 2];
        const outline = [...level(y, -x, x), ...level(-y, x, -x), [-x, y]];
        pen.area(outline, { colour: "paper", alpha: 0.35 });
        pen.line(outline, { width: 2.5 });
        const blue = /** @type {const} */ ({ colour: "blue", bold: true });
        pixels(panel).text([panel.width / 2, 9], "distance factor", blue);
        pixels(panel).text([panel.width / 2, 25], "uniform", blue);
        const purple = /** @type {const} */ ({ colour: "purple", bold: true });
        pen.text([-99, 0], "angle factor", { ...purple, shift: [0, -8] });
        pen.text([-99, 0], "uniform", { ...purple, shift: [0, 8] });
        pen.line(level(-2.6, -5.5, -4.5), { colour: "grey" });
        pen.text([-5, -2.6], "1 m", { colour: "grey", shift: [0, -10] });
        pen.arrow([4.2, -2.6], [5.7, -2.6], { colour: "purple" });
        pen.text([5.7, -2.6], "to the clusters", { ...purple, align: "right", shift: [0, -13] });
        const sideways = 1.5 * Math.sin(radians(angle));
        pen.arrow([5.7 - sideways, 1.9], [5.7, 1.9], { colour: "blue" });
        const toUser = angle < 10 ? "user in front" : "to the user";
        pen.text([5.7, 1.9], toUser, { ...blue, align: "right", shift: [0, -13] });
        if (Math.min(width, 2 * height) > 1.6) pen.text([0, 0], "panel");
        const size = `${format(width, 1)} m × ${format(height, 1)} m`;
        pen.text([0, -y], size, { bold: true, shift: [0, 13] });
        pen.handle("corner", [x, y], ([x, y]) => ({ width: 2 * x, height: 2 * y }));
      },
    },
  ],
});
