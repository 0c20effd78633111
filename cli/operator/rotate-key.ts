import { OperatorError } from "@/lib/domain/operator-error";
import { rotateMasterKey } from "@/lib/server/access/tenants/rotate-master-key";
import { WrongMasterKey } from "@/lib/server/platform/crypto/keyring";
import { readSettings, type Settings } from "@/lib/server/platform/settings";
import { withExistingInstance } from "@/server/instance";
import { adoptNextKey, masterKeyFile, nextKey } from "@/server/master-key-file";

async function rotateToGivenKey(settings: Settings, newKey: Buffer): Promise<void> {
  try {
    await withExistingInstance(settings, async ({ services, masterKey }) => {
      if (masterKey.equals(newKey)) throw new OperatorError("GATEBOOK_NEW_MASTER_KEY is the key that is in use.");
      await rotateMasterKey(services, masterKey, newKey);
    });
  } catch (error) {
    if (!(error instanceof WrongMasterKey)) throw error;
    // An earlier run may have been cut off after it had done the work.
    await withExistingInstance({ ...settings, masterKey: newKey }, () => Promise.resolve());
  }
  console.log(
    "The database now opens only with the new key. Make it GATEBOOK_MASTER_KEY on every server before its next start.",
  );
}

export async function rotateKeyCommand(): Promise<void> {
  const settings = readSettings(process.env);
  if (settings.masterKey && settings.newMasterKey) return rotateToGivenKey(settings, settings.newMasterKey);
  if (settings.masterKey) {
    throw new OperatorError(
      "Make the new key with `openssl rand -base64 32`, store it safely, and pass it as GATEBOOK_NEW_MASTER_KEY.",
    );
  }
  await withExistingInstance(settings, ({ services, masterKey }) =>
    rotateMasterKey(services, masterKey, nextKey(settings.dataDir, settings.newMasterKey)),
  );
  adoptNextKey(settings.dataDir);
  console.log(`The database now opens only with the new key in ${masterKeyFile(settings.dataDir)}. Back it up.`);
}
