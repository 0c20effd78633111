import { median, type Result } from "./measure";

const figure = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const twoDigits = (value: number): string =>
  value.toLocaleString("en", { maximumSignificantDigits: value < 100 ? 2 : 3 });

function computeRatio({ ours, theirs, target }: Result): number {
  return target.kind === "faster" ? median(theirs) / median(ours) : median(ours) / median(theirs);
}

/** 1 is exactly on target, and more is better. */
function attainment(result: Result): number {
  const { kind, ratio } = result.target;
  return kind === "at most" ? ratio / computeRatio(result) : computeRatio(result) / ratio;
}

function series(values: number[], unit: string): string {
  const spread = values.length > 1 ? ` (${figure(Math.min(...values))}–${figure(Math.max(...values))})` : "";
  return `${figure(median(values))}${unit === "/s" ? "" : " "}${unit}${spread}`;
}

export const TABLE_HEAD = "| Work | Gatebook | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|";

export function tableRow(result: Result): string {
  const { work, unit, ours, theirs, against, target } = result;
  const aim = target.kind === "faster" ? `${target.ratio}× faster` : `${target.kind} ${twoDigits(target.ratio)}×`;
  const cells = [
    work,
    series(ours, unit),
    `${against}: ${series(theirs, unit)}`,
    `${twoDigits(computeRatio(result))}×`,
    aim,
    attainment(result) >= 1 ? "yes" : "no",
  ];
  return `| ${cells.join(" | ")} |`;
}

const CHART = { width: 860, row: 26, top: 44, target: 590, perDoubling: 52, doublings: 3 };

/** Bars that run right of the target's line where it is met, and left where it is not, on a scale of doublings. */
export function drawChart(results: Result[]): string {
  const { width, row, top, target, perDoubling, doublings } = CHART;
  const height = top + results.length * row + 12;
  const rows = results.map((result, index) => {
    const length = Math.max(-doublings, Math.min(doublings, Math.log2(attainment(result)))) * perDoubling;
    const y = top + index * row;
    return `<text x="16" y="${y + 13}">${result.work}</text>
<rect x="${(target + Math.min(0, length)).toFixed(1)}" y="${y}" width="${Math.abs(length).toFixed(1)}" height="17" fill="${length >= 0 ? "#4f46e5" : "#c62831"}"/>
<text x="${(target + Math.max(0, length) + 6).toFixed(1)}" y="${y + 13}">${twoDigits(attainment(result) * 100)}%</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="system-ui, sans-serif" font-size="13" fill="#17181d">
<rect width="100%" height="100%" fill="#fff"/>
<text x="${target}" y="24" text-anchor="middle" font-weight="600">Share of the target reached</text>
${rows.join("\n")}
<path d="M${target} ${top - 10}V${height - 10}" stroke="#17181d"/>
</svg>
`;
}
