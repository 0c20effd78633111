import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { bytesToHex, bytesToUtf8, hexToBytes, managedNonce, utf8ToBytes } from "@noble/ciphers/utils.js";

const WRITE_DELAY_MS = 300;

type TabStorage = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/**
 * What someone has typed and not sent, kept in the tab's storage so that a reload does not lose it. It may hold a typed
 * secret, and browsers write that storage to disk, so it is encrypted with a key that only the signed-in page has.
 * WebCrypto would not do: a page served over plain HTTP lacks it.
 */
export class KeptText {
  private readonly values = new Map<string, unknown>();
  private readonly unwritten = new Set<string>();
  private readonly listeners = new Set<() => void>();
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly key: string,
    private readonly storage: () => TabStorage = () => sessionStorage,
  ) {}

  get(name: string): unknown {
    if (!this.values.has(name)) this.values.set(name, this.read(name));
    return this.values.get(name);
  }

  set(name: string, value: unknown): void {
    this.values.set(name, value);
    this.unwritten.add(name);
    clearTimeout(this.timer);
    if (value === undefined) this.flush();
    else this.timer = setTimeout(this.flush, WRITE_DELAY_MS);
    for (const listener of this.listeners) listener();
  }

  /** Whether this page has come across a value whose name starts so. */
  holds(prefix: string): boolean {
    return [...this.values].some(([name, value]) => name.startsWith(prefix) && value !== undefined);
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly flush = (): void => {
    for (const name of this.unwritten) this.write(name, this.values.get(name));
    this.unwritten.clear();
  };

  private cipher(name: string): ReturnType<typeof xchacha20poly1305> {
    return managedNonce(xchacha20poly1305)(hexToBytes(this.key), utf8ToBytes(name));
  }

  private read(name: string): unknown {
    try {
      const stored = this.storage().getItem(`kept:${name}`);
      return stored ? JSON.parse(bytesToUtf8(this.cipher(name).decrypt(hexToBytes(stored)))) : undefined;
    } catch {
      // Someone else typed it in this tab, or the browser allows no storage.
      return undefined;
    }
  }

  private write(name: string, value: unknown): void {
    try {
      // Removing it first keeps an older text from coming back when the new one does not fit.
      this.storage().removeItem(`kept:${name}`);
      if (value === undefined) return;
      this.storage().setItem(`kept:${name}`, bytesToHex(this.cipher(name).encrypt(utf8ToBytes(JSON.stringify(value)))));
    } catch {
      // It stays in memory, and the browser asks before it leaves a page with unsaved edits.
    }
  }
}
