import { expect, test } from "vitest";
import { WholeResponse } from "./whole-response";

test("a whole answer reads like any other, as Next's router needs", async () => {
  const answer = () => new WholeResponse('{"größe":1}', { status: 201, headers: { etag: '"a"' } });
  expect(await new Response(answer().body).text()).toBe('{"größe":1}');
  expect(await answer().json()).toEqual({ größe: 1 });
  expect((await answer().arrayBuffer()).byteLength).toBe(13);
  const copy = answer().clone();
  expect([copy.status, copy.headers.get("etag"), await copy.text()]).toEqual([201, '"a"', '{"größe":1}']);
});
