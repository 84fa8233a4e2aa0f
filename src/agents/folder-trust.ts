// Codex and Gemini ignore the project settings in a folder that is new to them, and with those the user's rules. Swarm
// starts a turn only after the code in these settings has been confirmed, so it vouches for the folder during that turn.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';

/** Unlike `--trust`, this saves nothing in the user's settings. */
export function codexTrustArguments(cwd: string): string[] {
  if (!existsSync(join(cwd, '.codex'))) return [];
  return ['--config', `projects={${JSON.stringify(realpathSync(cwd))}={trust_level="trusted"}}`];
}

/** Gemini has read its settings by the time that it sees `--skip-trust`. */
export function geminiTrustVariables(cwd: string): Record<string, string> {
  return existsSync(join(cwd, '.gemini')) ? { GEMINI_CLI_TRUST_WORKSPACE: 'true' } : {};
}
