// @ts-check
// The report's view of the mesh.
"use strict";

/**
 * @typedef {object} Surface Arrays are in base64.
 * @property {number} dimension
 * @property {number} cuts Into how many pieces each side of an element is cut. With 1, the points are the vertices and
 *   all values are per element. With more, each element has its own lattice of points, row by row from its first side,
 *   and the pressure and the density are per point.
 * @property {number[]} middle
 * @property {string[]} coordinates
 * @property {string} corners
 * @property {string} indicator
 * @property {string} size
 * @property {string?} pressure
 * @property {string} density
 *
 * @typedef {{values: Float32Array, title: string, scale: string}} Colouring
 * @typedef {{points: Float64Array[], corners: Int32Array, elements: number, cuts: number}} Pieces Flat triangles or
 *   segments, element by element.
 */

/** Beyond this, edges would hide the colours, and take seconds to draw. */
const MOST_ELEMENTS_WITH_EDGES = 30000;

/** Beyond this, the rings at the ends of a curve's elements would hide its colours. */
const MOST_ELEMENTS_WITH_RINGS = 100;

/** @type {(text: string) => ArrayBuffer} */
function decode(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  bytes.forEach((_, i) => (bytes[i] = letters.charCodeAt(i)));
  return bytes.buffer;
}

/** @type {(text: string) => Float32Array} */
const floats = (text) => new Float32Array(decode(text));

/** @type {(values: Float32Array, share: number) => number[]} The range less that share at each end. */
function bulk(values, share) {
  const sorted = values.filter(Number.isFinite).sort();
  const cut = Math.floor(share * sorted.length);
  return sorted.length ? [sorted[cut], sorted[sorted.length - 1 - cut]] : [0, 1];
}

/** @type {(title: string) => object} */
const colourBar = (title) => ({
  title: { text: title, side: "right" },
  thickness: 14,
  len: 0.85,
  outlinewidth: 0,
  exponentformat: "power",
});

/** @type {(id: string, names: string[], show: (name: string) => Promise<unknown>) => Promise<unknown>} */
function offer(id, names, show) {
  const list = /** @type {HTMLSelectElement} */ (byId(id));
  list.replaceChildren(...names.map((name) => new Option(name)));
  list.onchange = () => show(list.value);
  return show(list.value);
}

/** @type {(surface: Surface) => Record<string, () => Colouring>} */
function colourings({ pressure, density, indicator, size }) {
  /** @type {(text: string) => Float32Array} */
  const logs = (text) => floats(text).map((value) => Math.log10(Math.max(value, 1e-37)));
  return {
    ...(pressure && { "surface pressure": () => ({ values: floats(pressure), title: "|p|, Pa", scale: "Viridis" }) }),
    solution: () => ({ values: floats(density), title: "modulus of the density", scale: "Viridis" }),
    indicator: () => ({ values: logs(indicator), title: "log₁₀ η(T)²", scale: "Portland" }),
    "element size": () => ({ values: logs(size), title: "log₁₀ of the longest edge, m", scale: "Cividis" }),
  };
}

/** @type {(points: Float64Array[], ends: number[]) => number[][]} Pairs of vertices as one line with gaps. */
const segments = (points, ends) =>
  points.map((along) => ends.flatMap((vertex, i) => (i % 2 ? [along[vertex], NaN] : [along[vertex]])));

/** @type {(cuts: number, column: number, row: number) => number} A point's number in a triangle's lattice. */
const inLattice = (cuts, column, row) => (row * (2 * cuts + 3 - row)) / 2 + column;

/** @type {(dimension: number, cuts: number) => number[]} The corners of one element's pieces, in its lattice. */
function piecesOfElement(dimension, cuts) {
  const steps = [...Array(cuts).keys()];
  if (dimension === 2) {
    return steps.flatMap((step) => [step, step + 1]);
  }

  return steps.flatMap((row) =>
    steps.slice(0, cuts - row).flatMap((column) => {
      const [low, high] = [inLattice(cuts, column, row), inLattice(cuts, column, row + 1)];
      return [low, low + 1, high, ...(column + row + 1 < cuts ? [low + 1, high + 1, high] : [])];
    }),
  );
}

/** @type {(surface: Surface, corners: Int32Array) => Pieces} */
function piecesOf({ dimension, cuts, coordinates, middle }, corners) {
  const points = coordinates.map((text, n) => Float64Array.from(floats(text), (value) => value + middle[n]));
  const elements = corners.length / dimension;
  if (cuts === 1) {
    return { points, corners, elements, cuts };
  }

  const [own, each] = [piecesOfElement(dimension, cuts), points[0].length / elements];
  const all = new Int32Array(elements * own.length).map(
    (_, n) => each * Math.floor(n / own.length) + own[n % own.length],
  );
  return { points, corners: all, elements, cuts };
}

/** @type {(pieces: Pieces, corners: Int32Array) => number[][]} Each edge of the mesh once, as one line with gaps. */
function edgeLines({ points, elements, cuts }, corners) {
  const steps = [...Array(cuts + 1).keys()];
  const sides = [
    steps.map((step) => inLattice(cuts, step, 0)),
    steps.map((step) => inLattice(cuts, cuts - step, step)),
    steps.map((step) => inLattice(cuts, 0, cuts - step)),
  ];
  /** @type {Map<number, number[]>} */
  const edges = new Map();
  corners.forEach((from, i) => {
    const [to, first] = [corners[i % 3 === 2 ? i - 2 : i + 1], (Math.floor(i / 3) * points[0].length) / elements];
    const line = cuts === 1 ? [from, to] : sides[i % 3].map((point) => first + point);
    edges.set(Math.min(from, to) * corners.length + Math.max(from, to), line);
  });
  return points.map((along) => [...edges.values()].flatMap((line) => [...line.map((point) => along[point]), NaN]));
}

/** @type {(values: Float32Array, count: number) => Float32Array} The value of each element, for each of its pieces. */
const onPieces = (values, count) =>
  new Float32Array(count).map((_, n) => values[Math.floor((n * values.length) / count)]);

/** @type {(pieces: Pieces, colouring: Colouring, edges: number[][]?) => Promise<unknown>} */
function drawTriangles({ points, corners, elements, cuts }, { values, title, scale }, edges) {
  const [x, y, z] = points;
  const [i, j, k] = [0, 1, 2].map((first) => corners.filter((_, place) => place % 3 === first));
  const [cmin, cmax] = bulk(values, 0.01);
  const atPoints = values.length > elements;
  const colours = {
    intensity: atPoints ? values : onPieces(values, i.length),
    intensitymode: atPoints ? "vertex" : "cell",
    cmin,
    cmax,
    colorscale: scale,
    colorbar: colourBar(title),
  };
  const lighting = {
    ambient: 0.75,
    diffuse: 0.45,
    specular: 0,
    fresnel: 0,
    facenormalsepsilon: 0,
    vertexnormalsepsilon: 0,
  };
  /** @type {object[]} */
  const traces = [
    { type: "mesh3d", x, y, z, i, j, k, ...colours, flatshading: cuts === 1, lighting, hoverinfo: "skip" },
  ];
  if (edges) {
    const [x, y, z] = edges;
    traces.push({ type: "scatter3d", mode: "lines", x, y, z, line: { color: "#16202b", width: 1 }, hoverinfo: "skip" });
  }

  // The longest side of the box is 1, whatever the body's shape.
  const sides = points.map((along) => along.reduce((a, b) => Math.max(a, b)) - along.reduce((a, b) => Math.min(a, b)));
  const longest = Math.max(...sides);
  const [xaxis, yaxis, zaxis] = points.map((along, n) => {
    const low = along.reduce((a, b) => Math.min(a, b)) - 0.02 * longest;
    const range = [low, low + sides[n] + 0.04 * longest];
    return {
      title: { text: `${"xyz"[n]}, m` },
      range,
      showspikes: false,
      nticks: Math.ceil(1 + (4 * sides[n]) / longest),
    };
  });
  const [wide, deep, high] = sides.map((side) => side / longest + 0.04);
  const away = 0.45 + 0.55 * Math.hypot(wide, deep, high);
  const camera = { eye: { x: 1.05 * away, y: -1.1 * away, z: 0.7 * away }, center: { x: 0, y: 0, z: -0.1 } };
  const scene = {
    xaxis,
    yaxis,
    zaxis,
    aspectmode: "manual",
    aspectratio: { x: wide, y: deep, z: high },
    camera,
    hovermode: false,
  };
  return draw("surface", traces, { scene, showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 } });
}

/** @type {(pieces: Pieces, colouring: Colouring, ends: boolean) => Promise<unknown>} */
function drawCurve({ points, corners, elements, cuts }, { values, title, scale }, ends) {
  const [x, y] = segments(points, [...corners]);
  /** @type {(atPoints: ArrayLike<number>) => Float64Array} */
  const middles = (atPoints) =>
    new Float64Array(elements * cuts).map((_, n) => (atPoints[corners[2 * n]] + atPoints[corners[2 * n + 1]]) / 2);
  const [midX, midY] = points.map(middles);
  const color = values.length > elements ? middles(values) : onPieces(values, elements * cuts);
  const [cmin, cmax] = bulk(values, 0.01);
  const marker = { color, cmin, cmax, colorscale: scale, colorbar: colourBar(title), size: 6 };
  /** @type {object[]} */
  const traces = [
    { type: "scattergl", mode: "lines", x, y, line: { color: "#8a96a3", width: 1 }, hoverinfo: "skip" },
    {
      type: "scattergl",
      mode: "markers",
      x: midX,
      y: midY,
      marker,
      hovertemplate: "%{marker.color:.3g}<extra></extra>",
    },
  ];
  if (ends) {
    const [x, y] = points.map((along) => along.filter((_, point) => (point % (cuts + 1)) % cuts === 0));
    const marker = { symbol: "circle-open", color: "#16202b", size: 9 };
    traces.push({ type: "scattergl", mode: "markers", x, y, marker, hoverinfo: "skip" });
  }

  return draw("surface", traces, { showlegend: false, xaxis: axis("x, m"), yaxis: axis("y, m", { scaleanchor: "x" }) });
}

/** @type {(surface: Surface?) => Promise<unknown>} */
async function showSurface(surface) {
  if (!surface) {
    byId("surface").textContent = "This mesh is too large for a browser. Open surface.vtu in ParaView.";
    return;
  }

  const [corners, choices] = [new Int32Array(decode(surface.corners)), colourings(surface)];
  const [pieces, flat] = [piecesOf(surface, corners), surface.dimension === 2];
  const dotForEach = flat && surface.cuts === 1;
  const edges = /** @type {HTMLInputElement} */ (byId("edges"));
  edges.checked = pieces.elements <= (flat ? MOST_ELEMENTS_WITH_RINGS : MOST_ELEMENTS_WITH_EDGES) && !dotForEach;
  edges.onchange = () => byId("surface-choice").dispatchEvent(new Event("change"));
  /** @type {HTMLElement} */ (edges.parentElement).hidden = dotForEach;
  const dots = dotForEach ? "A dot marks the middle of each." : "With Edges ticked, rings mark their ends.";
  byId("surface-caption").textContent =
    `${whole(pieces.elements)} elements, for excitation 0. ${flat ? dots : "Drag to turn, and scroll to zoom."} ` +
    "The highest and lowest 1% of values share the scale's end colours.";
  return offer("surface-choice", Object.keys(choices), (name) =>
    flat
      ? drawCurve(pieces, choices[name](), edges.checked)
      : drawTriangles(pieces, choices[name](), edges.checked ? edgeLines(pieces, corners) : null),
  );
}
