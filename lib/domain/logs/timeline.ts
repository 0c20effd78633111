type Moment = { version: number; time: number };

/** Which of an app's versions served requests, from `from` on. The lists are newest first. */
export type Timeline = {
  from: number;
  /** `stagedUntil` is when the version reached every gateway. Before that, they held different ones. */
  live: (Moment & { stagedUntil: number })[];
  /** By its own reports, where the sender names a gateway that has made any. While it tries a version, it may run either. */
  gateway?: { arrivals: Moment[]; tryingSince: number };
};

/** The version that served a request at a time, or null where that cannot be known. */
export function versionAt({ live, gateway }: Timeline, time: number): number | null {
  if (gateway && time > gateway.tryingSince) return null;
  const arrival = gateway?.arrivals.find((moment) => moment.time <= time);
  if (arrival) return arrival.version;
  const current = live.find((moment) => moment.time <= time);
  return current && time >= current.stagedUntil ? current.version : null;
}
