import type { ReactNode } from "react";

type EditorKeysProps = { id: string; hasHints: boolean };

/** The editor keeps Tab for itself, so it has to say how to get out. */
export function EditorKeys({ id, hasHints }: EditorKeysProps): ReactNode {
  return (
    <p
      id={id}
      className="flex flex-wrap gap-x-5 gap-y-1 border-t px-4 py-1.5 text-xs text-muted [&_kbd]:font-sans [&_kbd]:font-medium [&_kbd]:text-ink"
    >
      <span>
        <kbd>Tab</kbd> indents.
      </span>
      <span>
        <kbd>Esc</kbd> then <kbd>Tab</kbd> leaves the editor.
      </span>
      {hasHints && (
        <>
          <span>
            <kbd>Ctrl+Space</kbd> suggests.
          </span>
          <span>
            <kbd>Ctrl+I</kbd> explains a setting.
          </span>
        </>
      )}
    </p>
  );
}
