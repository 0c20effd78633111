import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

/** One of OWASP's equivalent scrypt settings, chosen for its 16 MiB of memory. Each hash records its own. */
const COST = { N: 2 ** 14, r: 8, p: 5 };

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize("NFKC"), salt, 32, cost, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("base64"), key.toString("base64")].join("$");
}

/** Without a hash it does the same work and says no, so that its time does not tell whether an account exists. */
export async function isRightPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, N, r, p, salt = "", expected = ""] = hash?.split("$") ?? [];
  const key = await derive(
    password,
    Buffer.from(salt, "base64"),
    hash ? { N: Number(N), r: Number(r), p: Number(p) } : COST,
  );
  return Boolean(hash) && timingSafeEqual(key, Buffer.from(expected, "base64"));
}
