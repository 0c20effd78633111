import { expect, test } from "vitest";
import { mayConnectTo, parseRange } from "./addresses";

test.each([
  "127.0.0.1",
  "0.0.0.0",
  "10.1.2.3",
  "172.16.0.1",
  "192.168.1.1",
  "169.254.1.1",
  "100.64.0.1",
  "224.0.0.1",
  "255.255.255.255",
  "::",
  "::1",
  "fe80::1",
  "fd00::1",
  "::ffff:10.0.0.1",
  "::10.0.0.1",
  "64:ff9b::a00:1",
  "2002:a00:1::",
  "0x7f000001",
  "not an address",
])("a webhook may not connect to %s", (address) => expect(mayConnectTo(address, [])).toBe(false));

test.each(["93.184.216.34", "172.32.0.1", "2606:2800:220:1::1", "::ffff:93.184.216.34"])(
  "a webhook may connect to %s",
  (address) => expect(mayConnectTo(address, [])).toBe(true),
);

test("a range that the operator allows opens only itself", () => {
  const allowed = [parseRange("10.1.0.0/16")];
  expect(
    ["10.1.2.3", "::ffff:10.1.2.3", "10.2.0.1", "fd00::1"].map((address) => mayConnectTo(address, allowed)),
  ).toEqual([true, true, false, false]);
});
