/** In a payload, `token` or `secret` is often a word of the conversation. Around it, such a field is a credential. */
export type Strictness = "payload" | "metadata";

/** "hide text" looks inside an object, and "hide unless plain" keeps numbers, flags and null: `token: 5` is harmless. */
export type FieldAction = "drop" | "keep" | "hide" | "hide headers" | "hide text" | "hide unless plain";

const HEADERS = /^(?:(?:request|response|http|extra|default|custom)_)?headers$/;
const CREDENTIAL =
  /^(?:(?:proxy_)?authorization|(?:set_)?cookie|password|passwd|secret|(?:aws_)?(?:access_key(?:_id)?|secret(?:_access)?_key|session_token|security_token))$|(?:^|_)(?:api_?key|access_token|refresh_token|client_secret|private_key|password)$/;

/** One captured header, as in `http.request.header.cookie`. Any of them may be a credential, so few are kept. */
const ONE_HEADER = /(?:^|[._])headers?\.(.+)$|\.(?:request|response)\.metadata\.(.+)$/is;
const HARMLESS_HEADER =
  /^(?:accept|content|user_agent|host|trace|retry_after|(?:x_)?ratelimit|x_forwarded_(?:for|host|proto))|(?:^|_)(?:(?:request|correlation|trace|user|team|tenant|customer)(?:_id)?|version|environment)$/;

const SECRET_WORD =
  /(?:^|_)(?:secrets?|credentials?|passwd|passphrase|pwd|authorization|cookies?|(?:api|secret|private|access|account|master|admin|license|subscription|functions|auth|app|client|signing|encryption|virtual|litellm|session)_?keys?|bf_vk|connection_string|service_account(?:_json)?)$/;
const SECRET_IF_TEXT = /(?:token|(?:^|_)(?:jwt|bearer|auth|assertion))$/;
const MODEL_TOKEN = /(?:^|_)(?:per(?:_[a-z]+)?|first|last|stop|eos|bos|pad)_token$/;

const snakeCase = (name: string): string => name.replace(/(?<=[a-z\d])(?=[A-Z])|[-. ]/g, "_").toLowerCase();

/** What becomes of a log's field, by its name. */
export function judgeFieldName(name: string, strictness: Strictness): FieldAction {
  const plain = snakeCase(name);
  if (plain === "jwt_claims") return "drop";
  if (HEADERS.test(plain)) return "hide headers";
  if (CREDENTIAL.test(plain)) return "hide";
  if (strictness === "payload") return "keep";
  if (plain.endsWith("_headers") || SECRET_WORD.test(plain)) return "hide unless plain";
  if (SECRET_IF_TEXT.test(plain) && !MODEL_TOKEN.test(plain)) return "hide text";
  const [, header, entry] = ONE_HEADER.exec(name) ?? [];
  const captured = header ?? entry;
  return captured === undefined || HARMLESS_HEADER.test(snakeCase(captured)) ? "keep" : "hide text";
}
