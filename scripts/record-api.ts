import { writeFileSync } from "node:fs";
import { breaksBetween, RELEASED_FILE, releasedSurface, surfaceOf } from "./api-surface";

const today = surfaceOf();
const breaks = breaksBetween(releasedSurface(), today);
if (breaks.length > 0) throw new Error(`These would break programs that use the API:\n${breaks.join("\n")}`);
writeFileSync(
  RELEASED_FILE,
  [...today]
    .map(([route, fields]) => `${[route, ...new Set(fields)].join(" ")}\n`)
    .sort()
    .join(""),
);
