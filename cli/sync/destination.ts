import type { GatewayFile } from "./gateway-file";
import type { Probe } from "./health";
import type { Reloader } from "./reloader";

/** What differs between delivering to a host and to a cluster. Everything else in sync is the same for both. */
export type Destination = { file: GatewayFile; reloader?: Reloader; probe?: Probe; assertReady?: () => Promise<void> };
