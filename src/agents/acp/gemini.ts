import { geminiTrustVariables } from '../folder-trust.js';
import { acpAdapter } from './driver.js';

export const adapter = acpAdapter({
  // Without `--skip-trust`, Gemini asks whether to trust each new worktree.
  args: ({ model }) => ['--acp', '--skip-trust', '--approval-mode', 'default', ...(model ? ['--model', model] : [])],
  envIn: geminiTrustVariables,
  modelInArgs: true,
  forgetsOnCancel: true,
  // Only while Gemini waits for permission is it certain that no model call is running.
  pausePoint: 'before tools',
  retryNotice: /^\[Retry \d+\/\d+\]/,
});
