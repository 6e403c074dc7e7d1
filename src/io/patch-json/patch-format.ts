/** The value of a patch file's first key, `format`. */
export const PATCH_FORMAT = 'pnsurf-patches';

/** A file has the least version that holds its bodies, so that older readers open all that they can. */
export const VERSIONS = { sheets: 1, parts: 2 };
