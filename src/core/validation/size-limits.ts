/** Input that exceeds these limits is rejected immediately. */
export const MAX_REQUEST_BYTES = 256 * 1024;
export const MAX_TASKS = 2000;
export const MAX_FILE_BYTES = 5 * 1024 * 1024;
export const MAX_NESTING = 100;
export const MAX_ALIASES = 10_000;
/** The total length of the values that the aliases of one YAML file refer to. */
export const MAX_ALIASED_CHARACTERS = 10 * 1024 * 1024;
export const MAX_ATTACHMENTS = 8;
/** In base64 this is 5 MB, the maximum that Anthropic accepts. */
export const MAX_ATTACHMENT_BYTES = 3.75 * 1024 * 1024;
