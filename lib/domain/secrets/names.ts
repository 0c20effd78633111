/**
 * What a field's name says about its value.
 * - `secret`: the value is a credential.
 * - `doubtful`: it is one only if it looks like one.
 * - `descriptive`: it is a setting, even among headers or environment variables.
 */
export type NameVerdict = "secret" | "doubtful" | "descriptive" | "unknown";

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const CREDENTIALS = words(`password passwords passwd pwd pass passphrase passcode htpasswd secret secrets credential
  credentials creds authorization cookie jwk apikey apikeys apitoken accesskey secretkey privatekey masterkey authtoken
  accesstoken clientsecret pgpassword requirepass masterauth pw token key keys`);

const DOUBTFUL = words("auth value jwt bearer pat salt license licence signature sig tokens hmac session sk pin");

const DESCRIPTIVE = words(`name names id ids alias env var file filename path dir folder url uri endpoint base host
  hostname port address domain region location zone version type mode level format provider ttl timeout duration
  interval length size limit count retries header prefix suffix field claim ref info enabled disabled required
  algorithm scope scopes model project environment namespace bucket user username email database db schema debug log
  lang language encoding agent accept beta referer origin title control protocol exporter description strategy policy
  source method pattern regex tenant organization tz proxy home workers ms seconds sec secs minutes hours days bytes mb gb threads
  concurrency models origins hosts options opts args flags timezone locale stage cluster service driver backend engine class
  image theme audience issuer domains pythonpath classpath`);

/** Words that, just before "key", "token" or "secret", show that it is not a credential. */
const HARMLESS_BEFORE: Record<string, Set<string>> = {
  key: words(`public pub publishable cache metadata topology object partition sort routing foreign label annotation
    idempotency virtual hosted allowed username password user endpoint host port url name per lookup map field context
    tag group config data limit index selector affinity sticky hash ignore ignored exclude include required key token uri dsn string`),
  token: words("bos eos pad unk sep cls mask stop start end special per max min input output page csrf image"),
  secret: words("existing pull environment env extra additional mount volume tls from create use"),
  pass: words("first second single multi by proxy"),
};

const CREDENTIAL_ENDINGS =
  /(?:^| )(?:(?:access|private) key id|(?:auth|header|param) value|service account (?:json|key))$/;
/** These stay credentials with a suffix, as in `OPENAI_API_KEY_EU` or `password_2`. */
const CREDENTIAL_PHRASES =
  /(?:^| )(?:(?:api|access|secret|private|master|signing|encryption) key|(?:access|auth|api|refresh|session) token|client secret|password|apikey) /;
/** In Helm charts these name a key inside a Kubernetes Secret, as `existingSecretKey` does. */
const POINTER_TO_SECRET = /(?:existing|masterkey) secret|secret keys$/;

export function splitWords(name: string): string[] {
  return name
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, "$1$2 ")
    .toLowerCase()
    .split(/[^a-z]+/)
    .filter(Boolean);
}

export function judgeName(name: string): NameVerdict {
  const all = splitWords(name);
  const phrase = all.join(" ");
  const [last = "", previous = ""] = all.toReversed();
  if (CREDENTIAL_ENDINGS.test(phrase)) return "secret";
  if (DESCRIPTIVE.has(last) || POINTER_TO_SECRET.test(phrase)) return "descriptive";
  if (phrase === "key" || phrase === "keys") return "doubtful";
  if (CREDENTIALS.has(last)) {
    const isHarmless = (HARMLESS_BEFORE[last] ?? HARMLESS_BEFORE[last.replace(/s$/, "")])?.has(previous);
    return isHarmless ? "descriptive" : "secret";
  }
  if (CREDENTIAL_PHRASES.test(phrase)) return "secret";
  return DOUBTFUL.has(last) || all.some((word) => CREDENTIALS.has(word)) ? "doubtful" : "unknown";
}

/** A number is a secret only under a name that could mean nothing else: `password`, but not `keys_per_token`. */
export function allowsNumericSecret(name: string): boolean {
  const all = splitWords(name);
  return CREDENTIALS.has(all.at(-1) ?? "") && !/\b(?:max|min|num|per|cost|limit|keys|secrets)\b/.test(all.join(" "));
}
