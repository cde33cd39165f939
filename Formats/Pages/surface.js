// @ts-check
// The report's view of the mesh.
"use strict";

/**
 * @typedef {object} Surface Arrays are in base64, and values are per element.
 * @property {number} dimension
 * @property {number[]} middle
 * @property {string[]} coordinates
 * @property {string} corners
 * @property {string} indicator
 * @property {string} size
 * @property {string?} pressure
 * @property {string} density
 *
 * @typedef {{values: Float32Array, title: string, scale: string}} Colouring
 */

/** Beyond this, edges would hide the colours, and take seconds to draw. */
const MOST_ELEMENTS_WITH_EDGES = 30000;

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

/** @type {(corners: Int32Array, vertices: number) => number[]} */
function edgesOf(corners, vertices) {
  /** @type {Set<number>} */
  const edges = new Set();
  corners.forEach((from, i) => {
    const to = corners[i % 3 === 2 ? i - 2 : i + 1];
    edges.add(Math.min(from, to) * vertices + Math.max(from, to));
  });
  return [...edges].flatMap((edge) => [Math.floor(edge / vertices), edge % vertices]);
}

/** @type {(points: Float64Array[], corners: Int32Array, colouring: Colouring, edges: boolean) => Promise<unknown>} */
function drawTriangles(points, corners, { values, title, scale }, edges) {
  const [x, y, z] = points;
  const [i, j, k] = [0, 1, 2].map((first) => corners.filter((_, place) => place % 3 === first));
  const [cmin, cmax] = bulk(values, 0.01);
  const colours = {
    intensity: values,
    intensitymode: "cell",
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
  const traces = [{ type: "mesh3d", x, y, z, i, j, k, ...colours, flatshading: true, lighting, hoverinfo: "skip" }];
  if (edges) {
    const [x, y, z] = segments(points, edgesOf(corners, points[0].length));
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

/** @type {(points: Float64Array[], corners: Int32Array, colouring: Colouring) => Promise<unknown>} */
function drawCurve(points, corners, { values, title, scale }) {
  const [x, y] = segments(points, [...corners]);
  const [midX, midY] = points.map((along) =>
    Float64Array.from(values, (_, n) => (along[corners[2 * n]] + along[corners[2 * n + 1]]) / 2),
  );
  const [cmin, cmax] = bulk(values, 0.01);
  const marker = { color: values, cmin, cmax, colorscale: scale, colorbar: colourBar(title), size: 6 };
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
  return draw("surface", traces, { showlegend: false, xaxis: axis("x, m"), yaxis: axis("y, m", { scaleanchor: "x" }) });
}

/** @type {(surface: Surface?) => Promise<unknown>} */
async function showSurface(surface) {
  if (!surface) {
    byId("surface").textContent = "This mesh is too large for a browser. Open surface.vtu in ParaView.";
    return;
  }

  const points = surface.coordinates.map((text, n) =>
    Float64Array.from(floats(text), (value) => value + surface.middle[n]),
  );
  const [corners, choices] = [new Int32Array(decode(surface.corners)), colourings(surface)];
  const [flat, count] = [surface.dimension === 2, corners.length / surface.dimension];
  const edges = /** @type {HTMLInputElement} */ (byId("edges"));
  edges.checked = count <= MOST_ELEMENTS_WITH_EDGES;
  edges.onchange = () => byId("surface-choice").dispatchEvent(new Event("change"));
  /** @type {HTMLElement} */ (edges.parentElement).hidden = flat;
  byId("surface-caption").textContent =
    `${whole(count)} elements, for excitation 0. ` +
    (flat ? "A dot marks the middle of each." : "Drag to turn, and scroll to zoom.") +
    " The highest and lowest 1% of values share the scale's end colours.";
  return offer("surface-choice", Object.keys(choices), (name) =>
    flat ? drawCurve(points, corners, choices[name]()) : drawTriangles(points, corners, choices[name](), edges.checked),
  );
}
