import { readFileSync } from "node:fs";
import path from "node:path";
import { ENDPOINTS } from "@/lib/contracts/endpoints";
import { listFields } from "@/lib/contracts/fields";
import { PACKAGE_ROOT } from "@/server/package-root";

/** For each route, its fields. One that a caller may leave out is listed a second time, with a question mark. */
export type Surface = Map<string, string[]>;

export const RELEASED_FILE = path.join(PACKAGE_ROOT, "lib", "contracts", "released.txt");

export function describeSurface(endpoints = Object.values(ENDPOINTS)): Surface {
  return new Map(
    endpoints.map((endpoint) => [
      `${endpoint.method} ${endpoint.path}`,
      Object.entries(listFields(endpoint)).flatMap(([part, fields]) =>
        fields.flatMap(({ name, isRequired }) =>
          (isRequired || part === "answer" ? [""] : ["", "?"]).map((mark) => `${part}.${name}${mark}`),
        ),
      ),
    ]),
  );
}

export function releasedSurface(): Surface {
  const lines = readFileSync(RELEASED_FILE, "utf8").split("\n").filter(Boolean);
  return new Map(lines.map((line) => line.split(" ")).map((words) => [words.slice(0, 2).join(" "), words.slice(2)]));
}

export function missingFrom(surface: Surface, wanted: Surface): string[] {
  return [...wanted].flatMap(([route, fields]) => {
    const present = surface.get(route);
    return present ? fields.filter((field) => !present.includes(field)).map((field) => `${route} ${field}`) : [route];
  });
}

/** What would break a program that was written against `released`: something gone, or an input that is now required. */
export function breaksBetween(released: Surface, today: Surface): string[] {
  const demands = missingFrom(released, today).filter((entry) => {
    const [method, template, field = ""] = entry.split(" ");
    return /^(?:query|body)\.\w+$/.test(field) && !today.get(`${method} ${template}`)?.includes(`${field}?`);
  });
  return [...missingFrom(today, released), ...demands];
}
