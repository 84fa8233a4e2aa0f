import { Disposable, EventEmitter, FileDecoration, ThemeColor, window } from 'vscode';
import { contains } from '../core/paths/overlap.js';
import { t } from './language.js';
import type { Projects } from './projects.js';

/** Marks the files that an agent is changing, since the user's own edits to them may conflict at `swarm apply`. */
export function markLeasedFiles(projects: Projects): Disposable {
  const changed = new EventEmitter<undefined>();
  let shown = '';
  return Disposable.from(
    projects.onDidChange(() => {
      const now = JSON.stringify(projects.all.map(({ leases }) => leases));
      if (now !== shown) changed.fire(undefined);
      shown = now;
    }),
    window.registerFileDecorationProvider({
      onDidChangeFileDecorations: changed.event,
      provideFileDecoration(uri) {
        const { project, path = '' } = projects.locate(uri) ?? {};
        const lease = project?.leases.find(({ paths }) => paths.some((leased) => contains(leased, path)));
        return (
          lease &&
          new FileDecoration('L', t(`Leased by task ${lease.task} of ${lease.run}`), new ThemeColor('charts.purple'))
        );
      },
    }),
  );
}
