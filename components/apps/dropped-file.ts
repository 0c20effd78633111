import type { ConfigFile } from "@/components/editor/file-input";

// A file with its secrets cannot travel in an address, so it waits here while the next page loads.
let waiting: ConfigFile | undefined;

export function handOver(file: ConfigFile | undefined): void {
  waiting = file;
}

export function handedOver(): ConfigFile | undefined {
  return waiting;
}
