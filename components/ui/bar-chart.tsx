"use client";

import { Bar, BarChart, Legend, ReferenceArea, Tooltip, XAxis, YAxis } from "recharts";
import type { ReactNode } from "react";

export type BarsProps = {
  /** One for each bar. */
  labels: string[];
  /** Stacked from the bottom up. `color` is the name of one of the theme's colours. */
  series: { name: string; color: string; values: number[] }[];
  formatValue?: (value: number) => string;
  selection?: { first: number; last: number };
};

const themed = (color: string): string => `var(--color-${color})`;
// The plot fills the whole width, so that a pointer's place tells which bar it is over.
const FRAME = { width: "100%", height: "100%", margin: { top: 0, right: 0, bottom: 0, left: 0 } } as const;
const AXIS = { height: 20, minTickGap: 48, tickSize: 3, stroke: themed("edge"), tick: { fill: themed("muted") } };
const BAR = { stackId: "all", maxBarSize: 64, isAnimationActive: false };

export default function Bars({ labels, series, formatValue, selection }: BarsProps): ReactNode {
  const data = labels.map((_, index) => Object.fromEntries(series.map(({ name, values }) => [name, values[index]])));
  const getLabel = (index: unknown): string => labels[Number(index)] ?? "";
  return (
    <BarChart responsive {...FRAME} data={data} barCategoryGap="8%" accessibilityLayer={false}>
      <XAxis {...AXIS} tickFormatter={getLabel} interval="preserveStartEnd" />
      <YAxis hide domain={[0, (max: number) => max || 1]} />
      <Tooltip
        isAnimationActive={false}
        labelFormatter={getLabel}
        formatter={(value) => formatValue?.(Number(value)) ?? Number(value).toLocaleString("en")}
        separator=": "
        cursor={{ fill: themed("sunken"), stroke: "none" }}
        wrapperStyle={{ zIndex: 10 }}
        contentStyle={{ background: themed("surface"), borderColor: themed("edge"), borderRadius: 6, padding: 8 }}
        itemStyle={{ color: themed("muted"), padding: 0 }}
      />
      {series.length > 1 && (
        <Legend align="left" iconSize={10} itemSorter={null} labelStyle={{ color: themed("muted") }} />
      )}
      {selection && (
        <ReferenceArea x1={selection.first} x2={selection.last} fill={themed("accent")} fillOpacity={0.2} />
      )}
      {series.map(({ name, color, values }) => (
        <Bar key={name} {...BAR} dataKey={name} fill={themed(color)} minPointSize={(_, at) => (values[at] ? 2 : 0)} />
      ))}
    </BarChart>
  );
}
