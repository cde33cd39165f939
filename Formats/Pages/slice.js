// @ts-check
// The report's slice of the field, and the user's points.
"use strict";

/**
 * @typedef {{scale: number, halves: string}} Halves
 * @typedef {object} GridAxis
 * @property {number} axis 0 for x, 1 for y and 2 for z.
 * @property {number} from
 * @property {number} step
 * @property {number} count
 * @property {string} outline The ends of the segments in which the surface meets the plane, counted from `from`.
 *
 * @typedef {{normal: number, height: number, columns: GridAxis, rows: GridAxis, pointsPerWavelength: number,
 *   levelOfOnePascal: number} & Record<"modulus" | "total" | "scattered", Halves>} Slice
 * @typedef {{place: number[], inside: boolean, levels: (number | string)[]}} Point
 * @typedef {{count: number, dimension: number, excitations: number, shown: Point[]}} Points
 */

/** A picture in decibels shows this much below its largest value. */
const DECIBELS_SHOWN = 50;

/** With more points, their numbers would hide the field. */
const MOST_POINTS_NUMBERED = 30;

/** @type {(packed: Halves) => Float32Array} Browsers before 2025 have no Float16Array. */
const fromHalves = ({ scale, halves }) =>
  Float32Array.from(new Uint16Array(decode(halves)), (bits) => {
    const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
    const size = exponent === 31 ? NaN : exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
    return (bits >> 15 ? -size : size) * scale;
  });

/** @type {(points: Points) => void} */
function showPoints({ count, dimension, excitations, shown }) {
  const axes = [..."xyz"].slice(0, dimension);
  const levels = shown[0].levels.map((_, n) => `${excitationNames[n]}, dB`);
  const columns = ["point", ...axes.map((name) => `${name}, m`), ...levels];
  byId("point-columns").append(...columns.map((name) => element("th", name)));
  byId("points").append(
    ...shown.map((point, n) =>
      row([
        `${n}`,
        ...axes.map((_, along) => `${Number(point.place[along].toPrecision(7))}`),
        ...point.levels.map((level) => (point.inside ? "not in the medium" : Number(level).toFixed(2))),
      ]),
    ),
  );
  byId("points-caption").textContent =
    "Sound pressure levels of the total field, as spl_db in field.csv." +
    (count > shown.length ? ` These are the first ${shown.length} of its ${whole(count)} points.` : "") +
    (excitations > levels.length ? ` It has all ${whole(excitations)} excitations.` : "");
}

/** @type {(along: GridAxis) => number[]} */
const ends = ({ from, step, count }) => [from, from + (count - 1) * step].sort((a, b) => a - b);

/** @type {(slice: Slice) => object} */
function outlineTrace({ columns, rows }) {
  const points = [columns, rows].map(({ from, outline }) => Float64Array.from(floats(outline), (end) => from + end));
  const [x, y] = segments(points, [...points[0].keys()]);
  return { mode: "lines", x, y, line: { color: "#111820", width: 2 }, hoverinfo: "skip" };
}

/** @type {(slice: Slice, points: Point[]) => {trace: object, caption: string}} */
function markPoints({ normal, height, columns, rows }, points) {
  const seen = points
    .map(({ place }, number) => ({ place, number, off: Math.abs(place[normal] - height) > Math.abs(rows.step) / 2 }))
    .filter(({ place }) =>
      [columns, rows].every((along) => {
        const [[low, high], slack] = [ends(along), Math.abs(along.step) / 2];
        return place[along.axis] >= low - slack && place[along.axis] <= high + slack;
      }),
    );
  const trace = {
    mode: seen.length > MOST_POINTS_NUMBERED ? "markers" : "markers+text",
    x: seen.map(({ place }) => place[columns.axis]),
    y: seen.map(({ place }) => place[rows.axis]),
    text: seen.map(({ number }) => `${number}`),
    textposition: "top right",
    textfont: { color: "#111820", weight: 700, shadow: "0 0 2px #fff, 0 0 2px #fff, 0 0 2px #fff, 0 0 2px #fff" },
    marker: {
      symbol: seen.map(({ off }) => (off ? "diamond" : "circle")),
      color: seen.map(({ off }) => (off ? "#ffffff" : "#ffd21f")),
      size: 8,
      line: { color: "#111820", width: 1.5 },
    },
    hovertemplate: "point %{text}<extra></extra>",
  };
  const beyond = points.length - seen.length;
  const caption =
    (seen.some(({ off }) => !off) ? " Yellow dots are the points listed below." : "") +
    (seen.some(({ off }) => off) ? " White diamonds are listed points in front of the plane or behind it." : "") +
    (beyond > 0 ? ` The picture leaves out ${beyond} of the listed points.` : "");
  return { trace, caption };
}

/** @type {(values: Float32Array, inDecibels: boolean) => object} */
function sliceColours(values, inDecibels) {
  const [low, high] = bulk(values, 0.005);
  if (inDecibels) {
    return { zmin: Math.max(low, high - DECIBELS_SHOWN), zmax: high, colorscale: "Viridis", colorbar: colourBar("dB") };
  }

  const peak = Math.max(-low, high);
  const colorscale = ["#1d4f91", "#ffffff", "#b2182b"].map((colour, n) => [n / 2, colour]);
  return { zmin: -peak, zmax: peak, colorscale, colorbar: colourBar("real part, Pa") };
}

/** @type {(slice: Slice?, points: Point[]) => Promise<unknown>} */
async function showSlice(slice, points) {
  if (!slice) {
    byId("slice").textContent = "The field could not be evaluated on a plane. Choose one with abem eval --plane.";
    return;
  }

  const { columns, rows } = slice;
  const [coarse, marks] = [slice.pointsPerWavelength < 3, markPoints(slice, points)];
  const waves = {
    "total pressure": () => fromHalves(slice.total),
    "scattered pressure": () => fromHalves(slice.scattered),
  };
  const level = {
    "sound pressure level": () => fromHalves(slice.modulus).map((p) => slice.levelOfOnePascal + 20 * Math.log10(p)),
  };
  /** @type {Record<string, () => Float32Array>} */
  const choices = coarse ? { ...level, ...waves } : { ...waves, ...level };
  byId("slice-caption").textContent =
    `Excitation 0 on the plane ${"xyz"[slice.normal]} = ${Number(slice.height.toPrecision(4))} m. ` +
    "Black lines are the surface, and grey is not in the medium. Values beyond the scale have its end colours." +
    marks.caption +
    (coarse
      ? " This grid is too coarse for the wave, and may show patterns that are not there; --plane writes a finer one."
      : "");
  return offer("slice-choice", Object.keys(choices), (name) => {
    const values = choices[name]();
    const z = Array.from({ length: rows.count }, (_, n) =>
      Array.from(values.subarray(n * columns.count, (n + 1) * columns.count), (value) =>
        Number.isFinite(value) ? value : null,
      ),
    );
    const field = {
      type: "heatmap",
      z,
      x0: columns.from,
      dx: columns.step,
      y0: rows.from,
      dy: rows.step,
      ...sliceColours(values, name in level),
      zsmooth: "best",
      hoverongaps: false,
      hovertemplate: "%{x:.3g}, %{y:.3g}: %{z:.3g}<extra></extra>",
    };
    const [xaxis, yaxis] = [columns, rows].map((along) =>
      axis(`${"xyz"[along.axis]}, m`, { range: ends(along), showgrid: false, constrain: "domain" }),
    );
    const layout = { plot_bgcolor: "#7d8792", showlegend: false, xaxis, yaxis: { ...yaxis, scaleanchor: "x" } };
    return draw("slice", [field, outlineTrace(slice), marks.trace], layout);
  });
}
