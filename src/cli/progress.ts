import type { FollowOptions, RunView, SwarmClient } from '../client/index.js';
import { printable } from '../core/text.js';
import { EXIT } from './exit-codes.js';
import type { Invocation } from './invocation.js';
import { t } from './language.js';
import { renderLogEntry } from './render/log.js';
import { heading, taskTable } from './render/run.js';
import { colorsFor, isInteractive } from './terminal.js';

type Display = Pick<FollowOptions, 'onLog' | 'onStatus'> & { close: () => void };

const REDRAW_MS = 1000;

/** Shows a run's progress on stderr until the run ends or needs a person. Ctrl-C detaches; the run continues. */
export async function followWithProgress(invocation: Invocation, client: SwarmClient, run: string): Promise<RunView> {
  const display = isInteractive(process.stderr) ? await liveDisplay() : plainDisplay();
  const detach = () => {
    display.close();
    console.error(
      `\n${t('Detached; the run continues.')}\n  ${invocation.suggest(`wait ${run}`)}\n  ${invocation.suggest(`cancel ${run}`)}`,
    );
    invocation.finish({ run, detached: true }, () => [], EXIT.interrupted);
    process.exit();
  };
  process.once('SIGINT', detach);
  try {
    return await client.wait(run, display);
  } finally {
    process.off('SIGINT', detach);
    display.close();
  }
}

function plainDisplay(): Display {
  return {
    onLog(entry) {
      if (entry.kind === 'progress') console.error(renderLogEntry(entry, process.stderr));
    },
    close: () => undefined,
  };
}

/** The steps scroll by, above a panel that is redrawn in place. */
async function liveDisplay(): Promise<Display> {
  const [{ createLogUpdate }, { default: truncate }] = await Promise.all([
    import('log-update'),
    import('cli-truncate'),
  ]);
  const stream = process.stderr;
  const colors = colorsFor(stream);
  const panel = createLogUpdate(stream);
  let latest: RunView | undefined;

  const draw = () => {
    if (!latest) return;
    const waits =
      latest.waiting_for && latest.stage !== 'tasks'
        ? [colors.dim(`  ${t(`waiting for ${printable(latest.waiting_for)}`)}`)]
        : [];
    const rows = taskTable(latest, colors, Math.max(3, (stream.rows || 24) - 10));
    const lines = [
      '',
      heading(latest, colors),
      ...waits,
      ...rows,
      colors.dim(t('Ctrl-C detaches; the run continues.')),
    ];
    panel(lines.map((line) => truncate(line, (stream.columns || 80) - 1)).join('\n'));
  };
  const timer = setInterval(draw, REDRAW_MS);

  return {
    onLog(entry) {
      if (entry.kind !== 'progress') return;
      panel.clear();
      console.error(renderLogEntry(entry, process.stderr));
      draw();
    },
    onStatus(run) {
      latest = run;
      draw();
    },
    close() {
      clearInterval(timer);
      panel.clear();
      panel.done();
      console.error();
    },
  };
}
