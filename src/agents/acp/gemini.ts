import { acpAdapter } from './driver.js';

export const adapter = acpAdapter({
  // Without `--skip-trust`, Gemini asks whether to trust each new worktree.
  args: ({ model }) => ['--acp', '--skip-trust', '--approval-mode', 'default', ...(model ? ['--model', model] : [])],
  modelInArgs: true,
  retryNotice: /^\[Retry \d+\/\d+\]/,
});
