import { useEffect } from "react";

const OFF_FLAG = "shortcuts-off";
const BUSY = "input, textarea, select, [contenteditable=true], [role=dialog], [role=menu]";

/** Speech input types letters as it goes, so single keys have to be something that one can switch off. */
export function areShortcutsOn(): boolean {
  return localStorage.getItem(OFF_FLAG) === null;
}

export function toggleShortcuts(): void {
  if (areShortcutsOn()) localStorage.setItem(OFF_FLAG, "1");
  else localStorage.removeItem(OFF_FLAG);
}

function moveThroughRows(step: number): void {
  const rows = [...document.querySelectorAll<HTMLElement>("a[data-row]")];
  const at = rows.findIndex((row) => row === document.activeElement);
  rows[at === -1 ? 0 : at + step]?.focus();
}

function onKeyDown(event: KeyboardEvent): void {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || !/^[a-z]$/.test(key) || !areShortcutsOn()) return;
  if (target instanceof Element && target.closest(BUSY)) return;
  if (key === "j" || key === "k") return moveThroughRows(key === "j" ? 1 : -1);
  const control = document.querySelector<HTMLElement>(`main [aria-keyshortcuts="${key}"]`);
  if (!control) return;
  event.preventDefault();
  control.focus();
  control.click();
}

/** A control declares its key in aria-keyshortcuts. The key then does what a click does, so it cannot bypass a disabled one. */
export function useShortcuts(): void {
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
}
