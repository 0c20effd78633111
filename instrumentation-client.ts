// Next runs this in the browser before any other code of the console.
import { setNonce } from "get-nonce";
import { config } from "zod";

// The content security policy forbids the code generation that zod would otherwise try.
config({ jitless: true });
// Dialogs and the code editor add style sheets, which the policy admits only with this page's nonce.
setNonce(document.querySelector<HTMLScriptElement>("script[nonce]")?.nonce ?? "");
