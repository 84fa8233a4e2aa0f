import { join } from 'node:path';
import { CHECKOUT } from '../support/repository.js';

/** The Claude Code that `npm run test:real` installed. */
export const TOOLS_BIN = join(CHECKOUT, 'test/real/tools/node_modules/.bin');

/** Points Claude Code at a scripted model, and at nothing else. */
export const claudeEnvironment = (model: { url: string }) => ({
  ANTHROPIC_BASE_URL: model.url,
  ANTHROPIC_API_KEY: 'dummy',
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
  DISABLE_AUTOUPDATER: '1',
  DISABLE_TELEMETRY: '1',
  DISABLE_ERROR_REPORTING: '1',
});

export const claudeAgent = (model: { url: string }, env = {}) => ({
  id: 'claude',
  adapter: 'claude-code',
  command: [join(TOOLS_BIN, 'claude')],
  env: { ...claudeEnvironment(model), ...env },
});
