import ipaddr from "ipaddr.js";

export type AddressRange = ReturnType<typeof ipaddr.parseCIDR>;

/** An address or a CIDR range. */
export function parseRange(text: string): AddressRange | undefined {
  if (ipaddr.isValidCIDR(text)) return ipaddr.parseCIDR(text);
  if (!ipaddr.isValid(text)) return undefined;
  const address = ipaddr.process(text);
  return [address, address.kind() === "ipv4" ? 32 : 128];
}

export function isInRange(text: string, range: AddressRange): boolean {
  const address = ipaddr.isValid(text) ? ipaddr.process(text) : undefined;
  return address?.kind() === range[0].kind() && address.match(range);
}

/** Some proxies add the client's port, as in `203.0.113.7:4711` or `[2001:db8::7]:4711`. */
function parseHop(hop: string): AddressRange[0] | undefined {
  const text = hop.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
  return ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv6.isValid(text) ? ipaddr.process(text) : undefined;
}

/**
 * Each proxy appends the address that it heard from. So X-Forwarded-For is read from the right, and only for as long
 * as the one who said it is trusted: whatever stands further left, the client may have made up.
 */
export function clientAddress(peer: string, forwardedFor: string, proxies: AddressRange[]): string | undefined {
  let client = parseHop(peer);
  for (const hop of forwardedFor.split(",").reverse()) {
    const isTrusted = proxies.some((range) => client?.kind() === range[0].kind() && client.match(range));
    const forwarded = isTrusted && parseHop(hop);
    if (!forwarded) break;
    client = forwarded;
  }
  return client?.toString();
}

/** What counts as one address for a limit: an IPv6 subscriber has a whole /64 to choose from. */
export function toNetwork(address: string): string {
  return ipaddr.IPv6.isValid(address)
    ? `${ipaddr.IPv6.parse(address).toNormalizedString().split(":", 4).join(":")}::/64`
    : address;
}

/** Whether a webhook may connect to an address: one on the public internet, or one that the operator has allowed. */
export function mayConnectTo(text: string, allowed: AddressRange[]): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  // Outside 2000::/3 there is no public IPv6, but there are old ways of wrapping an IPv4 address.
  const isPublic =
    address.range() === "unicast" && (address.kind() === "ipv4" || address.match(ipaddr.parseCIDR("2000::/3")));
  return isPublic || allowed.some((range) => isInRange(text, range));
}
