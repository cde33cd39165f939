// @ts-check
"use strict";

/** @typedef {Record<string, number>} Excitation A row of excitations.csv, with NaN for an empty cell. */

/** @type {string[]} What each excitation is called. */
const excitationNames = [];

/** @type {(excitation: number) => string} Plotly reads tags in a name, and a load case's name is the user's text. */
const legendOf = (excitation) => excitationNames[excitation].replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** @type {() => Promise<boolean>} False if the library is in a file that the page cannot find. */
async function loadPlotly() {
  const packed = /** @type {any} */ (window).packedPlotly;
  if (!packed) {
    byId("no-plots").hidden = false;
    byId("no-plots").textContent =
      `The plots need the file ${byId("plotly").getAttribute("src")} of this run's sweep. ` +
      "For a report that needs no other file, run abem eval on this folder.";
    return false;
  }

  const unpacked = new Blob([decode(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  document.head.append(element("script", await new Response(unpacked).text()));
  return true;
}

/** @type {(csv: string) => Excitation[]} */
function readTable(csv) {
  const [names, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, parseFloat(cells[i])])));
}

/** @type {(id: string, facts: Record<string, string>) => void} */
function showFacts(id, facts) {
  byId(id).append(...Object.entries(facts).flatMap(([label, text]) => [element("dt", label), element("dd", text)]));
}

/** @type {() => Promise<void>} */
async function showReport() {
  const [run, sweep] = ["run-data", "sweep-data"].map((id) => JSON.parse(byId(id).textContent ?? ""));
  /** @type {Level[]} */
  const levels = run.levels;
  /** @type {string[]} A sweep is "finished" only if all its runs are. */
  const faults = (sweep.parts ?? [run]).map(stateOf).filter((/** @type {string} */ state) => state !== "finished");
  const { name, notes } = sweep.parts ? sweep : run;
  const echoes = readTable(run.excitations).filter((one) => Number.isFinite(one.monostatic_ts_db));
  excitationNames.push(...run.names);
  document.title = `${name} · AbemCluster`;
  byId("name").textContent = name;
  byId("version").textContent = run.version;
  byId("status").append(...[...new Set(faults.length ? faults : ["finished"])].flatMap((state) => [badge(state), " "]));
  showList("notes", notes);
  showFacts("facts", run.facts);
  showFacts("conventions", run.conventions);
  byId("levels").append(
    ...levels.map((one) => {
      const [eta, matrix] = [one.etaSquared?.toExponential(3) ?? "singular", (one.matrixBytes / 2 ** 20).toFixed(1)];
      return row([
        `${one.level}`,
        whole(one.elements),
        eta,
        percent(one.estimatedError),
        whole(one.iterations),
        matrix,
      ]);
    }),
  );
  if (sweep.parts) {
    showParts(sweep);
  }
  if (run.points) {
    showPoints(run.points);
  }
  byId("sweep").hidden = !sweep.parts;
  byId("field-points").hidden = !run.points;
  byId("directivity").hidden = !run.pattern;
  byId("echoes").hidden = echoes.length < 3;
  if (!(await loadPlotly())) {
    return;
  }

  await Promise.all([
    sweep.parts && showSweep(sweep),
    sweep.parts && showSpectra(sweep),
    drawConvergence("convergence", levels, run.tolerance),
    drawLevelCost("cost", levels),
    run.pattern && showPattern(run.pattern),
    byId("echoes").hidden || showEchoes(echoes),
    showSlice(run.slice, run.points?.shown ?? []),
  ]);

  // The rest of the page is painted before the slowest part starts.
  await new Promise((resume) => setTimeout(resume));
  await showSurface(run.surface);
  document.body.dataset.state = "drawn";
}

showReport();
