const THIS_SITE = "http://gatebook.invalid";

/** Where to go after signing in: the requested page if it is on this site, and otherwise the start page. */
export function safeDestination(requested: string): string {
  const url = URL.canParse(requested, THIS_SITE) ? new URL(requested, THIS_SITE) : undefined;
  // A path that starts with two slashes would be read as another host.
  return url?.origin === THIS_SITE && !url.pathname.startsWith("//") ? url.pathname + url.search : "/";
}
