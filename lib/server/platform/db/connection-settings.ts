import type pg from "pg";

/** Turns an address that is written for libpq into what pg should get. */
export function connectionSettings(url: string): Pick<pg.PoolConfig, "connectionString" | "options"> {
  const [address, ...rest] = url.split("?");
  const query = rest.join("?");
  const given = new URLSearchParams(query);
  // The pairs stay as they were written: pg decodes an address in its own way.
  const pairs = query.split("&").filter((pair) => pair && !/^options=|^sslrootcert=system$/.test(pair));
  const mode = given.get("sslmode");
  const roots = given.get("sslrootcert");
  if (roots === "system") pairs.push("sslmode=verify-full");
  else if (!given.has("uselibpqcompat")) {
    if (mode === "verify-ca" && roots) pairs.push("uselibpqcompat=true");
    // pg checks the certificate and its name in these modes too, and warns that its next release will check nothing.
    else if (mode === "prefer" || mode === "require" || mode === "verify-ca") pairs.push("sslmode=verify-full");
  }
  return {
    connectionString: pairs.length > 0 ? `${address}?${pairs.join("&")}` : address,
    options: given.getAll("options").join(" "),
  };
}
