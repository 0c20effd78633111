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

export default function Bars({
  labels,
  series,
  formatValue = (value) => value.toLocaleString("en"),
  selection,
}: BarsProps): ReactNode {
  const data = labels.map((_, index) => Object.fromEntries(series.map(({ name, values }) => [name, values[index]])));
  const getLabel = (index: unknown): string => labels[Number(index)] ?? "";
  return (
    <BarChart
      responsive
      width="100%"
      height="100%"
      data={data}
      margin={{ top: 0, right: 0, bottom: 0, left: 0 }}
      barCategoryGap="8%"
      accessibilityLayer={false}
    >
      <XAxis
        height={20}
        tickFormatter={getLabel}
        interval="preserveStartEnd"
        minTickGap={48}
        tickSize={3}
        stroke={themed("edge")}
        tick={{ fill: themed("muted") }}
      />
      <YAxis hide domain={[0, (max: number) => max || 1]} />
      <Tooltip
        isAnimationActive={false}
        labelFormatter={getLabel}
        formatter={(value) => formatValue(Number(value))}
        separator=": "
        cursor={{ fill: themed("sunken") }}
        wrapperStyle={{ zIndex: 10 }}
        contentStyle={{ background: themed("surface"), borderColor: themed("edge"), borderRadius: 6, padding: 8 }}
        itemStyle={{ color: themed("muted"), padding: 0 }}
      />
      {series.length > 1 && (
        <Legend
          align="left"
          iconSize={10}
          itemSorter={null}
          formatter={(name: string) => <span className="text-muted">{name}</span>}
        />
      )}
      {selection && (
        <ReferenceArea x1={selection.first} x2={selection.last} fill={themed("accent")} fillOpacity={0.2} />
      )}
      {series.map(({ name, color, values }) => (
        <Bar
          key={name}
          dataKey={name}
          stackId="all"
          fill={themed(color)}
          maxBarSize={64}
          minPointSize={(_, index) => (values[index] ? 2 : 0)}
          isAnimationActive={false}
        />
      ))}
    </BarChart>
  );
}
