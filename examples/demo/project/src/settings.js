export const settings = {
  sessionMs: 60 * 60 * 1000,
};
