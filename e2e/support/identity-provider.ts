import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import Provider from "oidc-provider";

const CLIENT = { client_id: "gatebook", client_secret: "sample-client-secret" };
const LOGIN_FORM = `<!doctype html><form method="post"><input name="subject" aria-label="Subject"><button>Continue</button></form>`;

/** A real OpenID provider on loopback. It insists on PKCE, and gives out claims only at its userinfo endpoint. */
export async function startIdentityProvider() {
  const server = http.createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${server.address().port}`;
  /** Each subject's claims, which a test may change between sign-ins. */
  const accounts = {};

  function serve(gatebookUrl, client) {
    const provider = new Provider(issuer, {
      clients: [{ ...CLIENT, ...client, redirect_uris: [`${gatebookUrl}/api/auth/callback/oidc`] }],
      claims: {
        email: ["email", "email_verified", "xms_edov"],
        profile: ["name", "hasgroups", "_claim_names", "_claim_sources"],
        groups: ["groups"],
      },
      findAccount: (_ctx, sub) => ({ accountId: sub, claims: () => ({ sub, ...accounts[sub] }) }),
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      cookies: { keys: ["sample-cookie-key"] },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    });
    const handle = provider.callback();
    server.on("request", async (request, response) => {
      if (!request.url.startsWith("/interaction/")) return handle(request, response);
      if (request.method === "GET") return response.setHeader("content-type", "text/html").end(LOGIN_FORM);
      const accountId = new URLSearchParams(Buffer.concat(await request.toArray()).toString()).get("subject");
      if (!accounts[accountId]) return provider.interactionFinished(request, response, { error: "access_denied" });
      const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
      grant.addOIDCScope((await provider.interactionDetails(request, response)).params.scope);
      return provider.interactionFinished(request, response, {
        login: { accountId },
        consent: { grantId: await grant.save() },
      });
    });
  }

  return {
    issuer,
    accounts,
    serve,
    settings: { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: CLIENT.client_id, OIDC_CLIENT_SECRET: CLIENT.client_secret },
    close: () => server.close().closeAllConnections(),
  };
}
