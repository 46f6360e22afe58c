"use strict";
const fit = JSON.parse(document.getElementById("figures").textContent);
const BLUE = "#1f63b5";
const GREY = "#8d97a5";
const ORANGE = "#c4451c";
const WHOLE = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10000];

function short(value) {
  if (value === null) return "";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e7)
    ? Number(value.toPrecision(3)).toExponential()
    : String(Number(value.toPrecision(5)));
}

// Draws series over the positions 1, 2, 3, …, if the page has a place for them. A null leaves a gap.
function chart(id, xLabel, series, { scale = {}, yAxis = {}, names = null, space = 50, height = 230 } = {}) {
  const box = document.getElementById(id);
  if (box === null) return;
  const count = series[0].values.length;
  if (count === 0) {
    box.textContent = "There are no columns to show.";
    return;
  }
  const size = () => ({ width: box.clientWidth, height });
  const axis = { stroke: "#566171", grid: { stroke: "#eef1f5", width: 1 }, ticks: { show: false } };
  const name = (x) => (x === null ? "" : names ? names[x - 1] : String(x));
  const plot = new uPlot({
    ...size(),
    scales: { x: { time: false, range: [0.5, count + 0.5] }, y: scale },
    legend: { show: series.length > 1, live: false },
    cursor: { show: false },
    axes: [
      { ...axis, label: xLabel, labelFont: "13px system-ui", labelSize: 20, size: names?.[0].includes("\n") ? 44 : 28,
        space, incrs: WHOLE, values: (_, ticks) => ticks.map(name) },
      { ...axis, size: 64, values: (_, ticks) => ticks.map(short), ...yAxis },
    ],
    series: [{}, ...series.map(({ values, ...style }) => style)],
  }, [Array.from({ length: count }, (_, i) => i + 1), ...series.map((s) => s.values)], box);
  window.addEventListener("resize", () => plot.setSize(size()));
}

const points = (colour) => ({ show: true, size: 6, fill: colour });
const dots = (colour) => ({ stroke: colour, paths: () => null, points: points(colour) });
const line = (colour) => ({ stroke: colour, width: 2, points: { show: false } });
const fromZero = { range: (_, min, max) => [0, 1.08 * max || 1] };
const positive = (value) => (value > 0 ? value : null);
const finite = (value) => (Number.isFinite(value) ? value : null);
const whole = (value) => value.toLocaleString("en", value < 1e4 ? {} : { notation: "compact" });
const blanks = (values) => values.map(() => null);

const CONTENDERS = {
  model: ["this model", BLUE],
  offsets: ["offsets only", ORANGE],
  mean: ["mean only", GREY],
  popularity: ["most popular", GREY],
};
const groups = fit.byActivity;
for (const measure of groups.length > 0 ? ["rmse", "ndcg"] : []) {
  chart(measure, "users, from so many training entries up", Object.keys(groups[0][measure]).map((key) => {
    const [label, colour] = CONTENDERS[key];
    return { label, values: groups.map((g) => finite(g[measure][key])), ...line(colour), points: points(colour) };
  }), {
    scale: measure === "ndcg" ? fromZero : {},
    names: groups.map((g) => `${g.from}${g.from === g.to ? "" : "+"}\n(${whole(g.entries)})`),
    space: 20,
    height: 280,
  });
}
const nights = fit.nights;
if (nights.length > 1) {
  const last = nights[nights.length - 1].test;
  const alike = (night) => night.test?.measure === last?.measure && night.test?.source === last?.source;
  const scores = (key, wanted = () => true) => nights.map((n) => (n.test && alike(n) && wanted(n) ? finite(n.test[key]) : null));
  const byDay = { names: nights.map((n) => n.fitted?.slice(5, 10) ?? ""), space: 60 };
  const [baseline] = CONTENDERS[last?.measure === "RMSE" ? "mean" : "popularity"];
  chart("nightScores", "month and day of the fit", [
    { label: "model", values: scores("model"), ...line(BLUE), points: points(BLUE) },
    { label: baseline, values: scores("baseline"), ...line(GREY), points: points(GREY) },
    ...(nights.some((n) => n.forced) ? [{ label: "forced", values: scores("model", (n) => n.forced), ...dots(ORANGE) }] : []),
  ], byDay);
  chart("nightEntries", "month and day of the fit", [{ values: nights.map((n) => n.entries), ...line(BLUE), points: points(BLUE) }],
    { ...byDay, scale: fromZero, yAxis: { values: (_, ticks) => ticks.map(whole) } });
}
chart("gains", "column", [
  { label: "kept", values: [...fit.gains.map(positive), ...blanks(fit.droppedGains)], ...dots(BLUE) },
  { label: "dropped", values: [...blanks(fit.gains), ...fit.droppedGains.map(positive)], ...dots(GREY) },
  { label: "λ", values: [...fit.gains, ...fit.droppedGains].map(() => positive(fit.lambda)), ...line(ORANGE), dash: [6, 4] },
], { scale: { distr: 3 } });
const judged = fit.trials.filter((trial) => trial.ndcg > 0);
const tried = [...new Set(judged.map((trial) => trial.rank))].sort((a, b) => a - b);
const bestAt = tried.map((rank) => Math.max(...judged.filter((t) => t.rank === rank).map((t) => t.ndcg)));
// Dropping faded columns can leave the model a little below the rank that was chosen.
const chosen = tried.findIndex((rank) => rank >= fit.rank);
chart("rankGains", "rank", [
  { label: "NDCG@20 held back", values: bestAt, ...line(BLUE), points: { show: true, size: 6, fill: BLUE } },
  { label: "chosen", values: bestAt.map((ndcg, k) => (k === chosen ? ndcg : null)), ...dots(ORANGE) },
], { names: tried.map(String) });
chart("singular", "column", [{ values: fit.singularValues, ...dots(BLUE) }], { scale: fromZero });
chart("objective", "iteration", [{ values: fit.history.map((h) => finite(h.objective)), ...line(BLUE) }]);
chart("ranks", "iteration", [{ values: fit.history.map((h) => h.rank), ...line(BLUE) }],
  { scale: fromZero, yAxis: { incrs: WHOLE } });
