// The field of the book's array over a map in front of it, as the sum of each antenna's ripple.

import { BOOK, positions } from "../model/scenario.js";

/** @import { Pen } from "../kit/pen.js" */

export const ANTENNAS = positions(BOOK).map(([x]) => x);
const WAVENUMBER = (2 * Math.PI) / BOOK.wavelength;
// The map's columns are half an antenna spacing apart, so every antenna sends the same ripple,
// moved along by two columns. One table of that ripple then serves them all.
const [COLUMNS, ROWS] = [241, 160];
export const DEPTH = 2.7;
const STEP = BOOK.spacing / 2;
export const HALF_WIDTH = (STEP * (COLUMNS - 1)) / 2;
const TABLE_WIDTH = COLUMNS + 2 * (ANTENNAS.length - 1);
const RIPPLE = [Math.cos, Math.sin].map((part) =>
  Float64Array.from({ length: ROWS * TABLE_WIDTH }, (_, index) => {
    const x = STEP * ((index % TABLE_WIDTH) - (TABLE_WIDTH - 1) / 2);
    const distance = Math.hypot(x, (DEPTH * (Math.floor(index / TABLE_WIDTH) + 0.5)) / ROWS);
    return part(-WAVENUMBER * distance) / Math.sqrt(distance); // as ripples weaken on a pond
  }),
);

/** The phase of each antenna's path to a place. @param {number[]} place */
export const paths = ([x, z]) => ANTENNAS.map((antenna) => WAVENUMBER * Math.hypot(x - antenna, z));

/** Room for a map's values, kept from frame to frame. @param {number} columns */
const sheet = (columns) => new Float32Array(ROWS * columns);
const [REAL, IMAGINARY] = [sheet(COLUMNS), sheet(COLUMNS)];

/**
 * Fills in the field over the map when each antenna sends early by just its own delay to the focus.
 * @param {number[]} focus
 */
function sumRipples(focus) {
  const early = paths(focus).reverse();
  const [cos, sin] = [Math.cos, Math.sin].map((part) => Float64Array.from(early, part));
  const [rippleRe, rippleIm] = RIPPLE;
  for (let row = 0; row < ROWS; row += 2) {
    for (let column = 0; column < COLUMNS; column++) {
      let re = 0;
      let im = 0;
      for (let m = 0, entry = row * TABLE_WIDTH + column; m < cos.length; m++, entry += 2) {
        re += cos[m] * rippleRe[entry] - sin[m] * rippleIm[entry];
        im += cos[m] * rippleIm[entry] + sin[m] * rippleRe[entry];
      }
      REAL[row * COLUMNS + column] = re;
      IMAGINARY[row * COLUMNS + column] = im;
    }
  }
  fillOddRows(REAL, IMAGINARY);
}

/**
 * Halves the work: an odd row is the mean of its neighbours, each turned by the phase that a
 * typical ray gains from one row to the next.
 * @param {Float32Array} real @param {Float32Array} imaginary
 */
function fillOddRows(real, imaginary) {
  const turn = (0.75 * WAVENUMBER * DEPTH) / ROWS;
  const [cos, sin] = [Math.cos(turn) / 2, Math.sin(turn) / 2];
  for (let row = 1; row < ROWS - 1; row += 2) {
    for (let at = row * COLUMNS; at < (row + 1) * COLUMNS; at++) {
      const last = at - COLUMNS;
      const next = at + COLUMNS;
      real[at] = cos * (real[last] + real[next]) + sin * (imaginary[last] - imaginary[next]);
      imaginary[at] = cos * (imaginary[last] + imaginary[next]) - sin * (real[last] - real[next]);
    }
  }
}

/** Twice as many columns, by cubic interpolation, and fading out towards the map's edges.
 * @param {Float32Array} coarse @param {Float32Array} fine */
function refine(coarse, fine) {
  for (let row = 0; row < ROWS; row++) {
    for (let column = 1; column < COLUMNS - 2; column++) {
      const at = row * COLUMNS + column;
      const fade = Math.min(1, column / 16, (COLUMNS - column) / 16, (ROWS - row) / 24);
      const between = 9 * (coarse[at] + coarse[at + 1]) - coarse[at - 1] - coarse[at + 2];
      fine[2 * at] = fade * coarse[at];
      fine[2 * at + 1] = (fade * between) / 16;
    }
  }
}

/** One wave over the map. Its field is worked out again only when its focus moves. */
export class Wave {
  #focus = "";
  #real = sheet(2 * COLUMNS);
  #imaginary = sheet(2 * COLUMNS);
  #shades = sheet(2 * COLUMNS);

  /** Its shading at one instant: the crests, on a glow that shows its strength.
   * @param {number[]} focus @param {number} phase */
  crests(focus, phase) {
    const [real, imaginary, shades] = [this.#real, this.#imaginary, this.#shades];
    if (this.#focus !== String(focus)) {
      this.#focus = String(focus);
      sumRipples(focus);
      refine(REAL, real);
      refine(IMAGINARY, imaginary);
    }
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    for (let at = 0; at < shades.length; at++) {
      const size = Math.sqrt(real[at] * real[at] + imaginary[at] * imaginary[at]) + 1e-6;
      const crest = size + cos * real[at] - sin * imaginary[at];
      shades[at] = 0.0063 * size + (0.0147 * crest * crest) / size;
    }
    return shades;
  }
}

/**
 * Shades the map with both waves. Each point shows whichever is deeper there.
 * @param {Pen} pen @param {Float32Array} v Overwritten. @param {Float32Array} h
 */
export function drawCrests(pen, v, h) {
  for (let at = 0; at < v.length; at++) if (h[at] > v[at]) v[at] = -h[at];
  const corners = [
    [-HALF_WIDTH - STEP / 4, 0],
    [HALF_WIDTH + 0.75 * STEP, DEPTH],
  ];
  pen.shade(v, 2 * COLUMNS, corners, ["blue", "orange"]);
}
