// @ts-check
// Everything enters the page as text nodes, never as markup: actors choose their own names.
"use strict";

/**
 * @typedef {{stage: number, steps: number}} StageMark
 * @typedef {Record<string, (number | null)[]>} Sparse
 * @typedef {{series: Record<string, number[]>, stages: StageMark[]}} Plot
 * @typedef {{win_rate: number, mean_hp_lost: number, mean_floor: number}} Score
 * @typedef {{steps: number, episodes: number, latest: Score, average: Score | null,
 *   best: Score & {update: number, averaged: boolean}}} Evaluation
 * @typedef {Plot & {versus: Sparse, real: Sparse, whole_runs: Sparse, evaluations: Evaluation[]}} Curves
 * @typedef {{bottleneck: string, learner_busy: number, games_waiting: number, inference: number}} Load
 * @typedef {{name: string, status: string, episodes_per_minute: number, steps_per_second: number,
 *   episodes: number, dropped: number, refusals: number, lag: number, silent_seconds: number,
 *   real_games: number | null, simulators: number | null}} Actor
 * @typedef {{source: string, games: number, steps: number, dropped_steps: number, steps_per_second: number,
 *   recent: {win_rate: number, mean_hp_lost: number} | null}} Source
 * @typedef {{runs: number, win_rate: number, mean_floor: number}} Outcomes
 * @typedef {Outcomes & {reached_act: number[], ascensions: Record<string, Outcomes>,
 *   deaths: Record<string, number>, causes: Record<string, number>}} Runs
 * @typedef {{version: number, steps: number, episodes: number, stage: number, under_floor: boolean,
 *   draft: boolean, whole_runs: boolean, imitating: boolean, slow: boolean, finished: boolean,
 *   custom?: {name: string | null}, latest: {real_share: number, whole_runs?: Runs} | null}} Progress
 * @typedef {{game: string, players: number, cost: string | null, progress: Progress, load: Load, actors: Actor[],
 *   hung: string | null, sources: Source[], history: Curves}} Status
 */

const REFRESH_MS = 2000;
const BOX = { width: 360, height: 130, left: 44, right: 354, top: 16, bottom: 112 };

const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
const percent = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 2 }).format;
const tenths = new Intl.NumberFormat("en", { style: "percent", minimumFractionDigits: 1 }).format;

/** @type {[series: string, title: string, format: (value: number) => string][]} */
const CHARTS = [
  ["mean_steps", "Episode length (steps)", short],
  ["policy_loss", "Policy loss", (value) => value.toFixed(3)],
  ["value_loss", "Value loss", (value) => value.toFixed(3)],
  ["entropy", "Entropy (nats)", short],
  ["approx_kl", "KL from the acting policy", (value) => value.toFixed(3)],
  ["mean_lag", "Policy lag (versions)", short],
  ["steps_per_s", "Steps per second", short],
];

/** The newest weights, their running average, and best.safetensors.
 * @type {("best" | "average" | "latest")[]} */
const SCORED = ["best", "average", "latest"];

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
function make(tag, attributes, ...children) {
  const isShape = ["svg", "line", "polyline", "circle", "text"].includes(tag);
  const element = isShape ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {(id: string) => HTMLElement} */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Maps the range of `values` onto pixels. A flat series runs through the middle.
 * @type {(values: number[], from: number, to: number) => {low: number, high: number, at: (value: number) => number}} */
function scale(values, from, to) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { low, high, at: (value) => from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5) };
}

/** @type {(x: ReturnType<typeof scale>, y: ReturnType<typeof scale>, format: (value: number) => string) => Element[]} */
function axes(x, y, format) {
  const levels = [...new Set([y.low, y.high])].flatMap((level) => [
    make("line", { x1: BOX.left, x2: BOX.right, y1: y.at(level), y2: y.at(level) }),
    make("text", { x: BOX.left - 5, y: y.at(level) + 3, "text-anchor": "end" }, format(level)),
  ]);
  return [
    ...levels,
    make("text", { x: BOX.left, y: BOX.height - 4 }, short(x.low)),
    make("text", { x: BOX.right, y: BOX.height - 4, "text-anchor": "end" }, `${short(x.high)} steps`),
  ];
}

/** @type {(chart: typeof CHARTS[0], plot: Plot) => Element} */
function chart([name, title, format], { series, stages }) {
  const [steps, values] = [series.steps, series[name]].map((all) => all.filter((_, at) => series[name][at] !== null));
  const latest = values.at(-1);
  const caption = make("figcaption", {}, title, make("b", {}, latest === undefined ? "no update yet" : format(latest)));
  const plot = make("svg", { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img", "aria-label": title });
  if (latest === undefined) return make("figure", {}, caption, plot);

  const x = scale([...steps, ...stages.map((mark) => mark.steps)], BOX.left, BOX.right);
  const y = scale(values, BOX.bottom, BOX.top);
  plot.append(...axes(x, y, format));
  let labelled = -Infinity;
  for (const mark of stages) {
    const at = x.at(mark.steps);
    plot.append(make("line", { class: "stage", x1: at, x2: at, y1: BOX.top - 4, y2: BOX.bottom }));
    if (at - labelled < 13) continue;
    plot.append(make("text", { x: at, y: BOX.top - 6, "text-anchor": "middle" }, String(mark.stage)));
    labelled = at;
  }
  plot.append(
    make("polyline", { points: values.map((value, at) => `${x.at(steps[at])},${y.at(value)}`).join(" ") }),
    make("circle", { cx: x.at(steps[steps.length - 1]), cy: y.at(latest), r: 2.5 }),
  );
  return make("figure", {}, caption, plot);
}

/** A chart of figures that only some updates have.
 * @type {(title: string, format: (value: number) => string, figures: (number | null)[], history: Curves) => Element} */
function sparseChart(title, format, figures, history) {
  const steps = history.series.steps.filter((_, at) => figures[at] !== null);
  const series = { steps, figures: figures.filter((figure) => figure !== null) };
  return chart(["figures", title, format], { series, stages: [] });
}

/** One line for each of the models that a run scores.
 * @type {(title: string, format: (value: number) => string, figure: keyof Score, all: Evaluation[]) => Element} */
function evaluationChart(title, format, figure, all) {
  const lines = SCORED.map((model) => {
    const points = all.flatMap(({ steps, [model]: score }) => (score ? [{ steps, value: score[figure] }] : []));
    return { model, points };
  }).filter(({ points }) => points.length);
  const x = scale(all.map(({ steps }) => steps), BOX.left, BOX.right);
  const y = scale(lines.flatMap(({ points }) => points.map(({ value }) => value)), BOX.bottom, BOX.top);
  const plot = make("svg", { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img", "aria-label": title }, ...axes(x, y, format));
  const legend = make("p", {});
  for (const { model, points } of lines) {
    const last = points[points.length - 1];
    plot.append(
      make("polyline", { class: model, points: points.map(({ steps, value }) => `${x.at(steps)},${y.at(value)}`).join(" ") }),
      make("circle", { class: model, cx: x.at(last.steps), cy: y.at(last.value), r: 2.5 }),
    );
    legend.append(make("span", { class: model }, `${model} ${format(last.value)}`));
  }
  const episodes = `${whole(all[all.length - 1].episodes)} episodes`;
  return make("figure", {}, make("figcaption", {}, title, make("b", {}, episodes)), plot, legend);
}

/** @type {(status: Status) => Element[]} */
function evaluationCharts({ cost, progress, history: { evaluations } }) {
  if (!evaluations.length) return [];
  const wins = evaluationChart(`Evaluation: ${progress.draft ? "acts cleared" : "win rate"}`, percent, "win_rate", evaluations);
  if (progress.whole_runs) {
    const ofRuns = evaluations.filter(({ latest }) => latest.mean_floor);
    return ofRuns.length ? [wins, evaluationChart("Evaluation: mean floor", short, "mean_floor", ofRuns)] : [wins];
  }
  return cost ? [wins, evaluationChart(`Evaluation: ${cost}`, short, "mean_hp_lost", evaluations)] : [wins];
}

/** Beside simulators, real games are too few to show in the other charts.
 * @type {(history: Curves) => Element[]} */
function realCharts(history) {
  if (!history.real.win_rate || history.series.real_share.every((share) => share === 1)) return [];
  return [
    sparseChart("Real games: win rate", percent, history.real.win_rate, history),
    sparseChart("Real games: HP lost", short, history.real.mean_hp_lost, history),
    chart(["real_share", "Real games: share of a batch", percent], history),
  ];
}

/** The lowest and the highest ascension have a curve, and the table has them all.
 * @type {(history: Curves) => Element[]} */
function runCharts(history) {
  /** @type {typeof CHARTS} */
  const wanted = [
    ["win_rate", "Runs won", percent],
    ["mean_floor", "Mean floor", short],
    ["win_rate_a0", "Runs won at ascension 0", percent],
    ["win_rate_a10", "Runs won at ascension 10", percent],
  ];
  const known = wanted.filter(([name]) => history.whole_runs[name]);
  return known.map(([name, title, format]) => sparseChart(title, format, history.whole_runs[name], history));
}

/** @type {(head: string[], rows: string[][]) => Element} */
function table(head, rows) {
  const row = (/** @type {string} */ tag, /** @type {string[]} */ cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  return make("table", {}, make("thead", {}, row("th", head)), make("tbody", {}, ...rows.map((cells) => row("td", cells))));
}

/** Wins by ascension, and where and to what runs die.
 * @type {(runs: Runs) => Element[]} */
function runTables({ runs, ascensions, reached_act, deaths, causes }) {
  const levels = Object.values(ascensions);
  const rooms = [...new Set(Object.keys(deaths).map((place) => place.split("_")[1]))].sort();
  const died = (/** @type {number | undefined} */ share) => (share ? tenths(share) : "");
  return [
    table(["Ascension", ...Object.keys(ascensions)], [
      ["Won", ...levels.map((level) => percent(level.win_rate))],
      ["Mean floor", ...levels.map((level) => short(level.mean_floor))],
      ["Latest runs", ...levels.map((level) => whole(level.runs))],
    ]),
    table(
      [`Of ${whole(runs)} runs`, "Reached", ...rooms.map((room) => `Died: ${room}`)],
      reached_act.map((share, at) => [`Act ${at + 1}`, tenths(share), ...rooms.map((room) => died(deaths[`act${at + 1}_${room}`]))]),
    ),
    table(["Deadliest", "Of all runs"], Object.entries(causes).sort((a, b) => b[1] - a[1]).map(([cause, share]) => [cause, died(share)])),
  ];
}

/** Self-play wins half of its games however well it plays, so each other opponent has a chart.
 * @type {(status: Status) => Element[]} */
function charts({ players, cost, progress, history }) {
  if (players > 1 || progress.whole_runs || progress.custom) history = { ...history, stages: [] };
  const others = CHARTS.map((each) => chart(each, history));
  if (history.whole_runs.win_rate && progress.whole_runs) return [...runCharts(history), ...others, ...realCharts(history)];
  if (players === 1 && progress.custom) return [chart(["mean_return", "Return", short], history), ...others];
  if (players === 1) {
    const costs = cost ? [chart(["mean_hp_lost", cost, short], history)] : [];
    return [chart(["win_rate", "Win rate", percent], history), ...costs, ...others, ...realCharts(history)];
  }
  const opponents = Object.entries(history.versus).filter(([name]) => name !== "self");
  const wins = opponents.map(([name, rates]) => sparseChart(`Wins against ${name}`, percent, rates, history));
  return [...wins, ...(progress.custom ? [chart(["mean_return", "Return", short], history)] : []), ...others];
}

/** @type {(status: Status) => [verdict: string, reason: string]} */
function bottleneck({ load, actors, progress, hung }) {
  if (hung) return ["a hung learner", "It makes no updates, so games wait."];
  if (progress.finished) return ["the budget", "It is spent and the run is saved, so the learner idles and games wait."];
  const [busy, waiting] = [percent(load.learner_busy), percent(load.games_waiting)];
  if (!actors.some((actor) => actor.status === "online")) {
    return ["the games", "No actor is online. Start one, or check that its games are playing."];
  }
  if (load.bottleneck === "learner") {
    return ["the learner", `It works ${busy} of the time and games wait ${waiting} of theirs, so more actors will not help.`];
  }
  if (load.bottleneck === "network") {
    return ["the network", `Games wait for receipts ${waiting} of the time, though the learner works only ${busy} of it.`];
  }
  const inference = percent(load.inference);
  return ["the games", `The learner works ${busy} of the time, so add games or actors. Inference takes ${inference} of play.`];
}

/** @type {(actor: Actor) => Element} */
function actorRow(actor) {
  const kinds = Object.entries({ real: actor.real_games, simulated: actor.simulators });
  const games = kinds.flatMap(([kind, count]) => (count ? [`${whole(count)} ${kind}`] : [])).join(", ");
  const figures = [
    games || (actor.real_games === null ? "?" : "0"),
    short(actor.episodes_per_minute), short(actor.steps_per_second), whole(actor.episodes),
    whole(actor.dropped), whole(actor.refusals), whole(actor.lag), `${whole(actor.silent_seconds)} s ago`,
  ];
  const cells = figures.map((figure) => make("td", {}, figure));
  const status = make("td", { class: actor.status }, actor.status.replace("_", " "));
  return make("tr", {}, make("td", {}, actor.name), status, ...cells);
}

/** @type {(source: Source, progress: Progress) => Element} */
function sourceRow({ source, games, steps, dropped_steps, steps_per_second, recent }, { latest }) {
  const isReal = source === "real";
  const figures = [
    isReal ? "Real games" : "Simulators", whole(games), short(steps_per_second),
    latest ? percent(isReal ? latest.real_share : 1 - latest.real_share) : "", whole(steps), whole(dropped_steps),
    recent ? percent(recent.win_rate) : "", recent ? short(recent.mean_hp_lost) : "",
  ];
  return make("tr", {}, ...figures.map((figure) => make("td", {}, figure)));
}

/** Trouble that the totals would hide, if any.
 * @type {(status: Status) => string} */
function trouble({ actors, sources, hung }) {
  if (hung) return `The learner has hung: ${hung}.`;
  const aside = actors.filter((actor) => actor.status === "set_aside").map((actor) => actor.name);
  if (aside.length) return `Set aside for sending wrong numbers: ${aside.join(", ")}. The learner's log says why.`;
  const real = sources.find(({ source }) => source === "real");
  const lost = real?.dropped_steps ? real.dropped_steps / (real.steps + real.dropped_steps) : 0;
  return lost > 0.05 ? `${percent(lost)} of the real games' steps have been dropped. The learner's log says why.` : "";
}

/** @type {(text: string) => void} */
function warn(text) {
  part("alert").textContent = text;
  part("alert").hidden = !text;
}

/** What the charts would otherwise be misread as saying, if anything.
 * @type {(progress: Progress) => string} */
function caveat({ custom, draft, imitating, stage, under_floor }) {
  if (custom?.name === null) return "The run starts once a game connects and describes itself.";
  if (imitating) return "This run imitates a baseline, so the results of its games are the teacher's. The evaluations are the model's.";
  if (draft) return "This run trains card picks, so only its evaluations' wins and HP mean anything.";
  return under_floor ? `Stage ${stage} stays under its HP floor, so it is not being promoted.` : "";
}

/** @type {(status: Status) => void} */
function render(status) {
  const { stage, version, steps, episodes } = status.progress;
  const place = status.progress.whole_runs ? "whole runs" : `stage ${stage}`;
  const { custom } = status.progress;
  const played = custom?.name || (status.players === 1 && !custom ? `${status.game} · ${place}` : status.game);
  part("summary").textContent =
    `${played} · ${whole(version)} updates · ${whole(steps)} steps · ${whole(episodes)} episodes` +
    (status.progress.slow ? " · settings for slow games" : "");
  warn([trouble(status), caveat(status.progress)].filter(Boolean).join(" "));
  const [verdict, reason] = bottleneck(status);
  part("bottleneck").replaceChildren(make("b", {}, `The bottleneck is ${verdict}. `), reason);
  part("charts").replaceChildren(...evaluationCharts(status), ...charts(status));
  const runs = status.progress.latest?.whole_runs;
  part("runs").hidden = !runs;
  part("runs").replaceChildren(...(runs ? runTables(runs) : []));
  part("source-table").hidden = status.players > 1 || Boolean(custom);
  part("sources").replaceChildren(...status.sources.map((source) => sourceRow(source, status.progress)));
  part("actors").replaceChildren(...status.actors.map(actorRow));
}

/** @type {() => Promise<void>} */
async function refresh() {
  try {
    render(await (await fetch("status.json", { signal: AbortSignal.timeout(5 * REFRESH_MS) })).json());
  } catch (error) {
    warn(`The learner does not answer, so these figures are out of date. (${error})`);
  }
  setTimeout(refresh, REFRESH_MS);
}

refresh();
