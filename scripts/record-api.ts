import { writeFileSync } from "node:fs";
import { breaksBetween, RELEASED_FILE, releasedSurface, describeSurface } from "./api-surface";

const today = describeSurface();
const breaks = breaksBetween(releasedSurface(), today);
if (breaks.length > 0) throw new Error(`These would break programs that use the API:\n${breaks.join("\n")}`);
writeFileSync(
  RELEASED_FILE,
  [...today]
    .map(([route, fields]) => `${[route, ...new Set(fields)].join(" ")}\n`)
    .sort()
    .join(""),
);
