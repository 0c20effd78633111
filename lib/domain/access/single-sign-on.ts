/** Why a single sign-on can fail. The sign-in page is told only the code, so a link cannot put words on it. */
export const SIGN_ON_FAILURES = {
  WrongState:
    "This answer from the identity provider does not belong to a sign-in that this browser started, or it came too late. Start again.",
  ProviderRefused: "The identity provider refused or cancelled the sign-in.",
  ScopeRefused:
    "The identity provider refused a scope that Gatebook asked for. Check the client's scopes there, and OIDC_SCOPES.",
  ProviderFailed: "Gatebook could not complete the sign-in with the identity provider. Its log has the cause.",
  NoEmail: "The identity provider did not share your email address, which Gatebook needs.",
  UnverifiedEmail: "The identity provider has not verified your email address. Verify it there, and sign in again.",
  OtherIdentity: "Your email address belongs to an account that is linked to another identity. An admin can unlink it.",
  Disabled: "This account is disabled. Ask an admin to enable it.",
  NoTenant: "The organisation that single sign-on leads to does not exist. Finish the set-up, or check OIDC_TENANT.",
};

export type SignOnFailure = keyof typeof SIGN_ON_FAILURES;

/** Any other code is one of next-auth's own, which all mean that the provider could not be used. */
export function signOnMessage(code: string): string {
  return SIGN_ON_FAILURES[Object.hasOwn(SIGN_ON_FAILURES, code) ? (code as SignOnFailure) : "ProviderFailed"];
}
