"use client";

import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { getNonce } from "get-nonce";
import { useEffect, useEffectEvent, useId, useRef, useState, type ReactNode } from "react";
import { looksLikeJson } from "@/lib/domain/document/parse";
import type { Problem } from "@/lib/domain/errors";
import type { Finding } from "@/lib/domain/findings/finding";
import type { FormatName } from "@/lib/domain/formats/names";
import { EDITOR_EXTENSIONS } from "./editor-extensions";
import { EditorKeys } from "./editor-keys";
import { JSON_LANGUAGE, YAML_LANGUAGE } from "./languages";
import { ProblemList } from "./problem-list";

type CodeEditorProps = {
  label: string;
  value: string;
  /** Without it, the text is read-only. */
  onChange?: (text: string) => void;
  /** Whose settings to complete and explain. */
  format?: FormatName;
  problems?: Problem[];
  findings?: Finding[];
  /** There is a live config, whose findings are not the writer's doing. */
  marksNew?: boolean;
};
type Mark = Problem & Partial<Pick<Finding, "severity">>;

const NONE: never[] = [];
const options = new Compartment();
const hints = new Compartment();
const fromOutside = Annotation.define<boolean>();

function lineRange({ doc }: EditorState, number = 1): { from: number; to: number } {
  const { from, to, text } = doc.line(Math.min(Math.max(number, 1), doc.lines));
  return { from: from + Math.max(0, text.search(/\S/)), to };
}

export function CodeEditor({
  label,
  value,
  onChange,
  format,
  problems = NONE,
  findings = NONE,
  marksNew,
}: CodeEditorProps): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const [initialValue] = useState(value);
  const [hasHints, setHasHints] = useState(false);
  const keysId = useId();
  const reportChange = useEffectEvent((text: string) => onChange?.(text));
  const [isJson, isReadOnly] = [looksLikeJson(value), !onChange];

  useEffect(() => {
    const listener = EditorView.updateListener.of(({ docChanged, state, transactions }) => {
      if (docChanged && !transactions.some((change) => change.annotation(fromOutside)))
        reportChange(state.doc.toString());
    });
    const editor = new EditorView({
      parent: host.current ?? undefined,
      doc: initialValue,
      extensions: [EDITOR_EXTENSIONS, EditorView.cspNonce.of(getNonce() ?? ""), options.of([]), hints.of([]), listener],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [initialValue]);

  useEffect(() => {
    const attributes = EditorView.contentAttributes.of({
      "aria-label": label,
      tabindex: "0",
      ...(!isReadOnly && { "aria-describedby": keysId }),
    });
    view.current?.dispatch({
      effects: options.reconfigure([
        isJson ? JSON_LANGUAGE : YAML_LANGUAGE,
        EditorState.readOnly.of(isReadOnly),
        attributes,
      ]),
    });
  }, [label, isJson, isReadOnly, keysId]);

  useEffect(() => {
    if (!format) return;
    let isCurrent = true;
    import("./setting-hints")
      .then(({ loadSettingHints }) => loadSettingHints(format))
      .then((extensions) => {
        if (!isCurrent) return;
        view.current?.dispatch({ effects: hints.reconfigure(extensions) });
        setHasHints(extensions.length > 0);
      })
      // Editing goes on without them when they cannot be fetched.
      .catch(() => setHasHints(false));
    return () => {
      isCurrent = false;
    };
  }, [format]);

  useEffect(() => {
    const editor = view.current;
    if (!editor || editor.state.doc.toString() === value) return;
    editor.dispatch({
      changes: { from: 0, to: editor.state.doc.length, insert: value },
      annotations: fromOutside.of(true),
    });
  }, [value]);

  useEffect(() => {
    const editor = view.current;
    if (!editor) return;
    const marked = ({ line, message, severity = "error" }: Mark): Diagnostic => ({
      ...lineRange(editor.state, line),
      severity,
      message,
    });
    editor.dispatch(setDiagnostics(editor.state, [...problems, ...findings].map(marked)));
  }, [problems, findings]);

  function goToLine(line: number): void {
    view.current?.dispatch({ selection: { anchor: lineRange(view.current.state, line).from }, scrollIntoView: true });
    view.current?.focus();
  }

  return (
    <>
      <div ref={host} />
      {!isReadOnly && <EditorKeys id={keysId} hasHints={hasHints} />}
      <ProblemList problems={problems} findings={findings} marksNew={marksNew} onGoToLine={goToLine} />
    </>
  );
}
