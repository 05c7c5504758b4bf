// Rays add up to fading as you walk (the primer).

import { slider } from "../kit/controls.js";
import { add, clip, linspace, radians, scale, tabulate, toDb } from "../kit/numbers.js";
import { pixels } from "../kit/pen.js";
import { arc, level, map, plot, upright } from "../kit/plot.js";
import { define } from "../kit/scene.js";
import { generator } from "../model/random.js";

const WAVENUMBER = (2 * Math.PI) / 10; // radians in a centimetre, at 3 GHz
const WALK = linspace(0, 100, 501);
const [COLUMNS, ROWS, HALF_WIDTH] = [200, 76, 19]; // the map of the floor

/** @typedef {{from: number[], phase: number}} Ray The direction that it comes from. */

/**
 * One ray from each equal slice of the fan, so that a few rays still fill it.
 * @param {{rays: number, fan: number, seed: number}} state
 */
function drawRays({ rays, fan, seed }) {
  const { uniform } = generator(seed);
  return tabulate(rays, (index) => {
    const azimuth = radians(fan) * ((2 * (index + 0.2 + 0.6 * uniform())) / rays - 1);
    return { from: [Math.cos(azimuth), Math.sin(azimuth)], phase: 2 * Math.PI * uniform() };
  });
}

/** The running sums of the rays at a place on the walk. @param {Ray[]} rays @param {number} x */
function tipToTail(rays, x) {
  const tips = [[0, 0]];
  for (const [index, { from, phase }] of rays.entries()) {
    const turn = phase + WAVENUMBER * from[0] * x;
    tips.push(add(tips[index], [Math.cos(turn), Math.sin(turn)], rays.length ** -0.5));
  }
  return tips;
}

/** @param {number[][]} tips */
const levelOf = (tips) => 2 * toDb(Math.hypot(...tips[tips.length - 1]));

/** The field's size over the floor. Each ray is a wave along x times a wave along y.
 * @param {Ray[]} rays */
function floorMap(rays) {
  const [real, imaginary] = tabulate(2, () => new Float32Array(COLUMNS * ROWS));
  for (const { from, phase } of rays) {
    const turns = linspace(0.25, 99.75, COLUMNS).map((x) => phase + WAVENUMBER * from[0] * x);
    const [cos, sin] = [turns.map(Math.cos), turns.map(Math.sin)];
    for (const [row, y] of linspace(0.25 - HALF_WIDTH, HALF_WIDTH - 0.25, ROWS).entries()) {
      const [c, s] = [Math.cos(WAVENUMBER * from[1] * y), Math.sin(WAVENUMBER * from[1] * y)];
      for (let column = 0; column < COLUMNS; column++) {
        real[row * COLUMNS + column] += c * cos[column] - s * sin[column];
        imaginary[row * COLUMNS + column] += c * sin[column] + s * cos[column];
      }
    }
  }
  return real.map((part, at) => Math.sqrt((part ** 2 + imaginary[at] ** 2) / rays.length) / 2.2);
}

/** What does not change as you walk. @param {{rays: number, fan: number, seed: number}} state */
function surroundings(state) {
  const rays = drawRays(state);
  const levels = WALK.map((x) => [x, levelOf(tipToTail(rays, x))]);
  return { key: String([state.rays, state.fan, state.seed]), rays, levels, floor: floorMap(rays) };
}
/** @type {ReturnType<typeof surroundings> | undefined} */
let kept;

export const scene = define({
  hint: "Drag yourself along the dashed line.",
  controls: {
    place: slider("Your place", { min: 0, max: 100, start: 36, unit: "cm" }),
    rays: slider("Rays", { min: 1, max: 60, start: 6, whole: true, log: true }),
    fan: slider("They come from within ±", { min: 5, max: 180, start: 180, unit: "°" }),
    seed: slider("Seed", { min: 0, max: 99, start: 0, whole: true, fold: "Other rays" }),
  },
  play: ({ place }, elapsed) => ({ place: (place + 2.5 * elapsed) % 100 }),
  compute(state) {
    if (kept?.key !== String([state.rays, state.fan, state.seed])) kept = surroundings(state);
    const tips = tipToTail(kept.rays, state.place);
    const faded = kept.levels.filter(([, power]) => power < -10).length;
    return { ...kept, tips, power: levelOf(tips), deep: (100 * faded) / WALK.length };
  },
  readouts: {
    power: { label: "Power here, over the mean", unit: "dB", digits: 1, colour: "blue" },
    deep: { label: "Share of the walk below −10 dB", unit: "%", digits: 0 },
  },
  verdict({ rays }, { power }) {
    if (rays === 1) return "One ray has nothing to cancel it, so it never fades.";
    if (power < -10) return "The rays nearly cancel: this is a deep fade.";
    return power > 3 ? "The rays line up: a strong signal." : "The rays partly cancel.";
  },

  pictures: [
    {
      label: "The field's strength over the floor, and the rays that reach you",
      share: 430,
      height: (width) => clip(0.38 * width + 36, 150, 230),
      draw(panel, { place }, { rays, floor }) {
        const y = { range: [-HALF_WIDTH, HALF_WIDTH], ticks: [], label: "The floor, from above" };
        const pen = plot(panel, { range: [0, 100], write: (x) => `${x} cm`, ticks: [0, 100] }, y);
        pen.shade(
          floor,
          COLUMNS,
          [
            [0, -HALF_WIDTH],
            [100, HALF_WIDTH],
          ],
          ["blue"],
        );
        pen.line(level(0, 0, 100), { width: 1.5, dash: "dashed" });
        const you = [place, 0];
        const width = rays.length > 12 ? 0.7 : 2;
        for (const { from } of rays) pen.arrow(add(you, from, 16), add(you, from, 5), { width });
        pen.handle("you", you, ([x]) => ({ place: x }));
      },
    },
    {
      label: "The rays as arrows laid tip to tail, and their sum",
      share: 190,
      height: (width) => (width > 290 ? 180 : 230),
      draw(panel, _, { tips }) {
        const total = tips[tips.length - 1];
        const [x, y] = scale(total, 0.3);
        const pen = map(panel, [x - 1.6, x + 1.6], [y - 1.8, y + 1.9]);
        pen.line(arc([0, 0], 1), { colour: "grey", width: 1, dash: "dashed" });
        pen.text([0, -1], "mean power", { colour: "grey", shift: [0, 11], size: 12 });
        pen.arrow([0, 0], total, { colour: "blue", width: 4 });
        for (const [index, tip] of tips.slice(1).entries()) {
          pen.arrow(tips[index], tip, { width: 1.3 });
        }
        const beyond = scale(total, 1 + 0.25 / Math.hypot(...total));
        pen.text(beyond, "sum", { colour: "blue", bold: true });
        pixels(panel).text([panel.width / 2, 9], "The rays, tip to tail", { bold: true });
      },
    },
    {
      label: "The power along the walk",
      height: () => 145,
      draw(panel, { place }, { levels, power }) {
        const x = { range: [0, 100], label: "Place along the walk (cm)" };
        const pen = plot(panel, x, {
          range: [-30, 10],
          label: "Power (dB)",
          ticks: [-30, -20, -10, 0, 10],
        });
        pen.line(level(-10, 0, 100), { width: 1.5, dash: "dotted" });
        pen.line(levels, { colour: "blue" });
        pen.line(upright(place, -30, 10), { width: 1 });
        pen.dots([[place, Math.max(power, -30)]], { radius: 4.5 });
      },
    },
  ],
});
