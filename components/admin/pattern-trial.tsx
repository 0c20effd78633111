"use client";

import { useState, type ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { ErrorNote } from "@/components/ui/error-note";
import { TextArea } from "@/components/ui/field";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { tryPatterns } from "@/lib/contracts/categories";

type Span = { start: number; end: number };

function highlighted(text: string, spans: Span[]): ReactNode[] {
  const parts: ReactNode[] = [];
  let position = 0;
  for (const { start, end } of spans.toSorted((one, other) => one.start - other.start)) {
    if (end <= position) continue;
    const from = Math.max(start, position);
    parts.push(
      text.slice(position, from),
      <mark key={from} className="rounded-sm bg-warn-soft text-warn ring-1 ring-warn/40">
        {text.slice(from, end)}
      </mark>,
    );
    position = end;
  }
  return [...parts, text.slice(position)];
}

/** The server runs the patterns, under a time limit: in the page, a slow one would freeze the tab. */
export function PatternTrial({ patterns }: { patterns: string[] }): ReactNode {
  const [sample, setSample] = useState("");
  const body = JSON.parse(useDebounced(JSON.stringify({ patterns, text: sample }), 300)) as {
    patterns: string[];
    text: string;
  };
  const { data, error } = useRead(tryPatterns, { body }, { enabled: body.text !== "", gcTime: 0 });
  return (
    <div className="space-y-2">
      <TextArea
        label="Try them on"
        rows={2}
        maxLength={10_000}
        placeholder="A sample prompt. It is not stored."
        value={sample}
        onChange={({ target }) => setSample(target.value)}
      />
      <ErrorNote error={error} />
      {data && data.too_slow !== null && (
        <Callout tone="warn" title="A pattern was stopped, because it took too long">
          <p>
            <code>{body.patterns[data.too_slow]}</code> could stall a gateway as well. Look for a repeat inside a
            repeat.
          </p>
        </Callout>
      )}
      {data?.too_slow === null && (
        <div role="status" className="space-y-1 rounded-md border px-3 py-2">
          <p className="text-xs font-medium">{plural(data.matches.length, "match", "matches")}</p>
          {data.matches.length > 0 && (
            <p className="wrap-anywhere whitespace-pre-wrap">{highlighted(body.text, data.matches)}</p>
          )}
        </div>
      )}
    </div>
  );
}
