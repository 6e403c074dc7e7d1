/** The value of a patch file's first key, `format`. */
export const PATCH_FORMAT = 'pnsurf-patches';

/** Goes up only when an older reader would misread a file. Every earlier version stays readable. */
export const PATCH_VERSION = 1;
