export const MAX_CONFIG_BYTES = 1024 * 1024;
/** Markers are longer than most secrets. */
export const MAX_SEALED_BYTES = 4 * MAX_CONFIG_BYTES;
export const MAX_DEPTH = 64;
export const MAX_EXPANDED_SIZE = 10 * MAX_CONFIG_BYTES;
/** Every changed field repeats its path, so long names above many fields would multiply the size of a diff. */
export const MAX_PATH_LENGTH = 2048;

export const TOO_DEEP = `The config is nested more than ${MAX_DEPTH} levels deep.`;
