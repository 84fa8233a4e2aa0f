import { execa } from 'execa';

/** The shell's exit code for a program that does not exist. */
const NOT_FOUND = 127;

/** Shows a long text in the pager that git would use. Resolves to false if there is none, and nothing was shown. */
export async function showInPager(text: string, repository: string): Promise<boolean> {
  const { stdout: pager } = await execa('git', ['var', 'GIT_PAGER'], { cwd: repository, reject: false });
  if (!pager || pager === 'cat') return false;
  // Ctrl-C is meant for the pager.
  const ignore = () => undefined;
  process.on('SIGINT', ignore);
  const { exitCode } = await execa('/bin/sh', ['-c', pager], {
    input: `${text}\n`,
    stdout: 'inherit',
    stderr: 'ignore',
    // These are git's defaults: keep the colours, and do not wait if the text fits on the screen.
    env: { LESS: process.env.LESS ?? 'FRX', LV: process.env.LV ?? '-c' },
    reject: false,
  });
  process.off('SIGINT', ignore);
  return exitCode !== NOT_FOUND;
}
