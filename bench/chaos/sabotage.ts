// A test that cannot fail proves nothing, so a safeguard can be removed from a copy of the built code.
import { cp, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CHECKOUT } from '../harness.js';

export const SAFEGUARDS: Record<string, [place: string, code: string, instead: string]> = {
  leftovers: ['bin', 'processTree(this.#tag, { spared: spared(), recognize })', '[]'],
  leases: ['workflow-bundle.cjs', 'function anyOverlap(a, b) {', 'function anyOverlap(a, b) { return false;'],
  slots: ['workflow-bundle.cjs', 'function grantSlots(table, now) {', 'function grantSlots(table, now) { return [];'],
  checks: ['workflow-bundle.cjs', 'if (checks.length === 0) return null;', 'return null;'],
};

/** Returns the folder of the copy. */
export async function copyWithout(safeguard: string, folder: string): Promise<string> {
  const [place, code, instead] = SAFEGUARDS[safeguard] ?? [];
  if (!place || !code || !instead) throw new Error(`--without: expected one of ${Object.keys(SAFEGUARDS).join(', ')}`);
  for (const part of ['dist', 'package.json']) await cp(join(CHECKOUT, part), join(folder, part), { recursive: true });
  await symlink(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'));

  const dist = join(folder, 'dist');
  const names = await readdir(dist, { recursive: true });
  for (const path of names
    .filter((name) => name.startsWith(place) && /\.c?js$/.test(name))
    .map((name) => join(dist, name))) {
    const whole = await readFile(path, 'utf8');
    if (!whole.includes(code)) continue;
    await writeFile(path, whole.replace(code, instead));
    return folder;
  }
  throw new Error(`${place} no longer has: ${code}`);
}
