import { expect } from "@playwright/test";

export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const link = (scope, name) => scope.getByRole("link", { name, exact: typeof name === "string" });
export const field = (scope, name) => scope.getByLabel(name, { exact: true });
export const changedFields = (scope) => scope.getByRole("list", { name: "Changed fields" }).getByRole("listitem");
export const toast = (page, text) => page.getByRole("region", { name: /^Notifications \(/ }).getByText(text);
const editor = (page) => page.getByRole("textbox", { name: "Config" });

/** Types over the rest of a line in the code editor, as a person would. */
export async function retype(page, line, text) {
  await editor(page).locator(".cm-line", { hasText: line }).click();
  await page.keyboard.press("End");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText(text);
}

/** Fills in the open dialog and confirms it. */
export async function confirm(page, label, fields = {}) {
  const dialog = page.getByRole("dialog");
  for (const [name, value] of Object.entries(fields)) await field(dialog, name).fill(value);
  await button(dialog, label).click();
}

/** Waits for the button to be enabled, because until then nothing on the page listens for a drop. */
export async function dropFile(page, name, bytes) {
  await expect(button(page, /^(?:Choose|Load|Import) a file$/).first()).toBeEnabled();
  const dataTransfer = await page.evaluateHandle(
    ([fileName, data]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(data)], fileName));
      return transfer;
    },
    [name, [...Buffer.from(bytes)]],
  );
  // The page starts to listen a moment after its buttons work, and shows that it has heard by cancelling the event.
  const isHeard = (transfer) =>
    !document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: transfer, bubbles: true, cancelable: true }));
  await expect.poll(() => dataTransfer.evaluate(isHeard)).toBe(true);
}

/** The path of the file that `start` makes the browser save. */
export async function downloaded(page, start) {
  const [download] = await Promise.all([page.waitForEvent("download"), start()]);
  return download.path();
}
