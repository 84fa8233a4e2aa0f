// A test that cannot fail proves nothing, so a safeguard can be taken out of a copy of the built code.
import { cp, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CHECKOUT } from '../harness.js';

export const SAFEGUARDS: Record<string, [file: string, code: string, instead: string]> = {
  leftovers: ['src/agents/process/supervisor.js', 'family(this.#mark, { spared: spared() })', '[]'],
  leases: ['workflow-bundle.cjs', 'function anyOverlap(a, b) {', 'function anyOverlap(a, b) { return false;'],
  checks: ['workflow-bundle.cjs', 'if (checks.length === 0)', 'if (true)'],
};

/** Returns the folder of the copy. */
export async function copyWithout(safeguard: string, folder: string): Promise<string> {
  const [file, code, instead] = SAFEGUARDS[safeguard] ?? [];
  if (!file || !code || !instead) throw new Error(`--without: expected one of ${Object.keys(SAFEGUARDS).join(', ')}`);
  for (const part of ['dist', 'package.json']) await cp(join(CHECKOUT, part), join(folder, part), { recursive: true });
  await symlink(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'));

  const path = join(folder, 'dist', file);
  const whole = await readFile(path, 'utf8');
  if (!whole.includes(code)) throw new Error(`${file} no longer has: ${code}`);
  await writeFile(path, whole.replace(code, instead));
  return folder;
}
