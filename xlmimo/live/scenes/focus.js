// A long array focuses its V waves on one place and its H waves on another (the landing page).

import { slider } from "../kit/controls.js";
import { clip, scale, sum, toDb } from "../kit/numbers.js";
import { Pen, pixels } from "../kit/pen.js";
import { level, map, upright } from "../kit/plot.js";
import { define } from "../kit/scene.js";
import { ANTENNAS, DEPTH, drawCrests, HALF_WIDTH, paths, Wave } from "../parts/ripples.js";
import { drawCross, drawWave, H, V } from "../parts/waves.js";

const [V_WAVE, H_WAVE] = [new Wave(), new Wave()];

/** A focused wave's power at one place, in dB. @param {number[]} focus @param {number[]} place */
function levelAt(focus, place) {
  const [early, late] = [paths(focus), paths(place)];
  const parts = [Math.cos, Math.sin].map((part) =>
    sum(late.map((path, m) => part(early[m] - path) / Math.sqrt(path))),
  );
  return 2 * toDb(Math.hypot(...parts));
}

const ALONG = { min: -2.8, max: 2.8, unit: "m" };
const OUT = { ...ALONG, min: 0.4, max: 2.4 };
const FOLD = { fold: "The H wave's focus" };
const BELOW = 34; // pixels under the map, for the array and its name
const SPEED = 5; // radians of phase in a second

export const scene = define({
  hint: "Point anywhere: the V wave's focus follows. Drag the H wave's focus too.",
  moving: true,
  controls: {
    v_x: slider("V's focus, along the array", { ...ALONG, start: -0.9 }),
    v_z: slider("V's focus, out from it", { ...OUT, start: 1.8 }),
    h_x: slider("H's focus, along the array", { ...ALONG, ...FOLD, start: 1.1 }),
    h_z: slider("H's focus, out from it", { ...OUT, ...FOLD, start: 1.4 }),
  },
  compute({ v_x, v_z }) {
    const focus = [v_x, v_z];
    const behind = scale(focus, 1 + 1 / Math.hypot(v_x, v_z));
    return { contrast: levelAt(focus, focus) - levelAt(focus, behind) };
  },
  readouts: {
    contrast: {
      label: "Drop in V, 1 m behind its focus",
      unit: "dB",
      digits: 0,
      colour: "blue",
    },
  },

  pictures: [
    {
      label: "Two sets of wave crests that leave a long array and meet at two spots",
      height: (width) => (width * DEPTH) / (2 * HALF_WIDTH) + BELOW,
      draw(panel, { v_x, v_z, h_x, h_z }, _, seconds) {
        const below = (BELOW * 2 * HALF_WIDTH) / panel.width;
        const pen = map(panel, [-HALF_WIDTH, HALF_WIDTH], [-below, DEPTH]);
        const v = V_WAVE.crests([v_x, v_z], SPEED * seconds);
        const h = H_WAVE.crests([h_x, h_z], SPEED * seconds);
        drawCrests(pen, v, h);
        const wires = { width: clip(panel.width / 500, 0.8, 1.5) };
        const flat = ANTENNAS.map((x) => level(-0.04, x - 0.016, x + 0.016));
        pen.lines(flat, { ...wires, colour: "orange" });
        const standing = ANTENNAS.map((x) => upright(x, -0.065, -0.015));
        pen.lines(standing, { ...wires, colour: "blue" });
        pen.text([0, -0.07], "80 dual-polarized antennas, in a row 4 m long", { shift: [0, 12] });
        const tag = { bold: true, size: 16, shift: [27, 0] };
        pen.text([v_x, v_z], "V", tag);
        pen.text([h_x, h_z], "H", tag);
        pen.follow(([x, z]) => ({ v_x: x, v_z: z }));
        pen.dots([[v_x, v_z]], { colour: "blue", radius: 5.5 }); // a handle would catch the pointer
        pen.handle("h", [h_x, h_z], ([x, z]) => ({ h_x: x, h_z: z }), "orange");
      },
    },
    {
      label: "A close-up of one antenna's two waves, which swing at right angles",
      height: () => 112,
      draw(panel, _, __, seconds) {
        // An oblique view, in pixels, that keeps the line of travel level.
        const toPixel = (/** @type {number[]} */ [x, y, z]) => [
          26 + x - 0.5 * z,
          66 - y + 0.45 * z,
        ];
        const pen = new Pen(panel, toPixel, (pixel) => pixel);
        const length = panel.width - 56;
        const wavelength = length / Math.round(length / 150);
        /** @param {number[]} along @param {number} delay */
        const wave = (along, delay) => (/** @type {number} */ x) =>
          scale(along, 38 * Math.cos(SPEED * seconds - (2 * Math.PI * x) / wavelength - delay));
        drawWave(pen, wave(H, 0.8), length, Math.round(length / 15), "orange");
        drawWave(pen, wave(V, 0), length, Math.round(length / 15), "blue");
        drawCross(pen, 0, 26);
        const words = "Close up: V swings up and down, H sideways";
        pixels(panel).text([panel.width / 2, 12], words);
      },
    },
  ],
});
