import { expect, test } from "vitest";
import { chooseProxy } from "./proxy";

const PROXY = "http://proxy.example:3128";

test.each([
  ["https://a.example", { HTTPS_PROXY: PROXY }, "HTTPS_PROXY"],
  ["https://a.example", { HTTPS_PROXY: "http://other.example", https_proxy: PROXY }, "https_proxy"],
  ["https://a.example", { HTTPS_PROXY: PROXY, https_proxy: "" }, "HTTPS_PROXY"],
  ["http://a.example", { http_proxy: "proxy.example:3128" }, "http_proxy"],
  ["http://a.example", { HTTPS_PROXY: PROXY }, undefined],
  ["https://a.example", { HTTP_PROXY: PROXY }, undefined],
])("%s with %j", (server, env, setting) => {
  expect(chooseProxy(server, env)).toEqual(setting && { setting, url: PROXY });
});

test.each([
  ["gatebook.corp.example", "*", true],
  ["gatebook.corp.example", "localhost, CORP.example", true],
  ["gatebook.corp.example", ".corp.example", true],
  ["gatebook.corp.example", "*.corp.example:443", true],
  ["gatebook.corp.example", "corp.example:8443", false],
  ["gatebook.corp.example", "orp.example,10.0.0.0/8", false],
  ["10.1.2.3:8443", "10.0.0.0/8", true],
  ["10.1.2.3:8443", "10.1.2.3:8443", true],
  ["10.1.2.3", "10.1.2.30,::1", false],
  ["[::1]:3000", "::1", true],
  ["[::1]:3000", "[::1]:3000", true],
])("%s with NO_PROXY=%s", (host, list, isDirect) => {
  for (const name of ["NO_PROXY", "no_proxy"])
    expect(chooseProxy(`https://${host}`, { HTTPS_PROXY: PROXY, [name]: list }) === undefined).toBe(isDirect);
});

test("a proxy of another kind is refused without its password", () => {
  expect(() => chooseProxy("https://a.example", { HTTPS_PROXY: "socks5://user:sample@proxy.example" })).toThrow(
    /^HTTPS_PROXY must look like http:\/\/proxy.example.com:3128.$/,
  );
});
