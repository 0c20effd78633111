import { expect } from "@playwright/test";
import { ENDPOINTS } from "@/lib/contracts/endpoints";
import { listErrors } from "@/lib/contracts/errors";

// A fixed path wins over one with a parameter, as in the router.
const ROUTES = Object.values(ENDPOINTS)
  .toSorted((one, other) => one.path.split("{").length - other.path.split("{").length)
  .map((endpoint) => ({ endpoint, pattern: new RegExp(`^${endpoint.path.replace(/\{\w+\}/g, "[^/]+")}/?$`) }));

/** Fails the test that meets an error which OpenAPI does not list for the route. */
export function expectListedError(method, url, status, code) {
  const { pathname } = new URL(url);
  const { endpoint } = ROUTES.find((route) => route.endpoint.method === method && route.pattern.test(pathname)) ?? {};
  if (!endpoint) return;
  const isListed = listErrors(endpoint).some((error) => error.status === status && error.code === (code ?? error.code));
  expect
    .soft(isListed, `${method} ${endpoint.path} lists ${status} ${code ?? ""} in its contract's refusals`)
    .toBe(true);
}
