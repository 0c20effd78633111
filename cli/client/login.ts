import { prompting } from "@/cli/prompt";
import { ApiError } from "@/lib/client/api";
import { createToken, endSession, getMe, listSessions } from "@/lib/contracts/accounts";
import { OperatorError } from "@/lib/domain/operator-error";
import { Connection, serverUrl } from "./connection";
import { printable, report, type Output } from "./output";
import { forgetLogin, LOGIN_FILE, savedLogin, saveLogin } from "./saved-login";

export type LoginOptions = Output & { email?: string; tenant?: string; withToken?: boolean };

function obtainToken(url: string, { email: given, tenant, withToken }: LoginOptions): Promise<string> {
  return prompting(async (ask) => {
    if (withToken) return (await ask("Personal token: ", { isHidden: true }))?.trim() ?? "";
    const email = given ?? (await ask("Email: "));
    const password = email && (await ask("Password: ", { isHidden: true }));
    if (!email || !password) throw new OperatorError("Give an email and a password, or use --with-token.");
    return (await new Connection(url).call(createToken, { body: { email, password, tenant } })).token;
  });
}

export async function login(address: string | undefined, options: LoginOptions): Promise<void> {
  const url = serverUrl(address);
  const token = await obtainToken(url, options);
  const me = await new Connection(url, token).call(getMe, {});
  saveLogin({ url, token });
  report(options, { url, ...me }, [
    printable(`Signed in to ${url} as ${me.email} (${me.role}). The token is in ${LOGIN_FILE}.`),
  ]);
}

export async function logout(options: Output): Promise<void> {
  const saved = savedLogin();
  if (!saved) return report(options, { url: null }, ["No login is saved."]);
  const server = new Connection(saved.url, saved.token);
  try {
    const own = (await server.call(listSessions, { query: { limit: 200 } })).items.find(({ current }) => current);
    if (own) await server.call(endSession, { params: { id: own.id } });
  } catch (error) {
    if (!(error instanceof ApiError && error.code === "unauthorized")) throw error;
  }
  forgetLogin();
  report(options, { url: saved.url }, [`Signed out of ${saved.url}.`]);
}
