import { Refusal } from "@/lib/domain/errors";
import { isUniqueViolation } from "./platform/db/database";

/** For the `catch` of a write that a unique index may turn down. */
export function refuseDuplicate(message: string): (error: unknown) => never {
  return (error) => {
    throw isUniqueViolation(error) ? new Refusal("already_exists", message) : error;
  };
}
