const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

export function describeFileError(error: unknown): string {
  const { code = "an unknown error" } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? code;
}
