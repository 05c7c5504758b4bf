// Where one beam's power goes in free space, by what the station knows (chapter 14).

import { choice, slider } from "../kit/controls.js";
import { clip, format, sum, tabulate, toDb } from "../kit/numbers.js";
import { plot, upright } from "../kit/plot.js";
import { define } from "../kit/scene.js";
import { BOOK, positions } from "../model/scenario.js";

const ANTENNAS = positions(BOOK).map(([x]) => x);
const COUNT = ANTENNAS.length;
const WAVENUMBER = (2 * Math.PI) / BOOK.wavelength;
const [DEPTH, SIDE] = [64, 4.5]; // metres in view: out from the array, and to each side
const OUT = { min: 6, max: 62 };
const ALONG = { min: -3, max: 3 };
const [COLUMNS, ROWS] = [160, 91];

// The map's rows lie two antennas apart. So every path from an antenna to a point of one column
// is among a few hundred, whose phasors are worked out once.
const PATHS = tabulate(COLUMNS, (column) => {
  const phases = tabulate(2 * ROWS + COUNT, (index) => {
    const across = index * BOOK.spacing - SIDE + ANTENNAS[0];
    return -WAVENUMBER * Math.hypot(across, ((column + 0.5) * DEPTH) / COLUMNS);
  });
  return [Math.cos, Math.sin].map((part) => Float64Array.from(phases, part));
});

const EVERYWHERE = new Float64Array(ROWS * COLUMNS).fill(COUNT ** -0.5); // independent signals

/** The amplitude at each point of the map, as a share of a focus's. @param {number[]} phases */
function field(phases) {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => Float64Array.from(phases, part));
  const shares = new Float64Array(ROWS * COLUMNS);
  for (const [column, [pathCos, pathSin]] of PATHS.entries()) {
    for (let row = 0; row < ROWS; row++) {
      let real = 0;
      let imaginary = 0;
      for (let antenna = 0, path = 2 * row + COUNT - 1; antenna < COUNT; antenna++, path--) {
        real += cos[antenna] * pathCos[path] - sin[antenna] * pathSin[path];
        imaginary += cos[antenna] * pathSin[path] + sin[antenna] * pathCos[path];
      }
      shares[row * COLUMNS + column] = Math.sqrt(real * real + imaginary * imaginary) / COUNT;
    }
  }
  return shares;
}

export const scene = define({
  hint: "Drag the user, and the beam follows.",
  controls: {
    aim: choice("The station knows", {
      start: "focus",
      options: { none: "Nothing", steer: "Direction", focus: "Position" },
    }),
    z: slider("User, out from the wall", { ...OUT, start: 15, unit: "m" }),
    x: slider("User, along the wall", { ...ALONG, start: 1, unit: "m" }),
  },
  compute({ aim, x, z }) {
    const delays = ANTENNAS.map((at) => WAVENUMBER * Math.hypot(x - at, z));
    const plane = ANTENNAS.map((at) => (-WAVENUMBER * at * x) / Math.hypot(x, z));
    const phases = aim === "focus" ? delays : plane;
    const parts = [Math.cos, Math.sin].map((part) =>
      sum(phases.map((phase, antenna) => part(phase - delays[antenna]))),
    );
    const gain = aim === "none" ? 1 : Math.hypot(...parts) ** 2 / COUNT;
    return {
      shades: aim === "none" ? EVERYWHERE : field(phases),
      gain_db: toDb(gain),
      share: (100 * gain) / COUNT,
    };
  },
  readouts: {
    gain_db: { label: "Gain over independent signals", unit: "dB", digits: 1 },
    share: { label: "Share of a focused beam's power", unit: "%", digits: 0 },
  },
  verdict({ aim }, { share }) {
    if (aim === "none") return "It sends independent signals, which go everywhere alike.";
    return aim === "focus"
      ? "It focuses. All 80 waves reach the user in step, and bring 80 times the power."
      : `It steers. The ends' waves arrive late, which costs ${format(toDb(100 / share), 1)} dB.`;
  },
  pictures: [
    {
      label: "The array from above, and the beam that it sends to the user",
      height: (width) => clip(0.42 * width, 250, 310),
      draw(panel, { x, z }, { shades }) {
        const pen = plot(
          panel,
          { range: [-0.8, DEPTH], label: "Out from the wall, z (m)" },
          { range: [-SIDE, SIDE], label: "Along the wall, x (m)" },
        );
        const edge = SIDE + BOOK.spacing;
        const corners = [
          [0, -edge],
          [DEPTH, edge],
        ];
        pen.shade(shades, COLUMNS, corners, ["ink"]);
        pen.line(upright(0, ANTENNAS[0], ANTENNAS[COUNT - 1]), { colour: "blue", width: 5 });
        pen.text([0, ANTENNAS[0]], "array", { colour: "blue", align: "left", shift: [0, 14] });
        pen.text([z, x], "user", { colour: "green", bold: true, shift: [0, -22] });
        pen.handle(
          "user",
          [z, x],
          (to) => ({ z: clip(to[0], OUT.min, OUT.max), x: clip(to[1], ALONG.min, ALONG.max) }),
          "green",
        );
      },
    },
  ],
});
