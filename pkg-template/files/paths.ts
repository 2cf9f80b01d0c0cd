/** The longest path in a package. Composing the accents of a longer one could take quadratic time. */
export const MAX_PATH_LENGTH = 1024
