import prettyMilliseconds from 'pretty-ms';
import { ABORTED, type ProcessExit } from './exit.js';

const MAX_OUTPUT_CHARACTERS = 2 ** 30;
const TICK_MS = 100;
/** A longer gap between ticks means that the machine slept. That time does not count towards the limits. */
const MAX_TICK_MS = 1000;

export interface ProcessLimits {
  totalMs: number;
  silenceMs?: number;
}

/** `exceeded` resolves when the first limit is reached, or when `signal` aborts. */
export function watchLimits(
  limits: ProcessLimits,
  signal: AbortSignal,
): {
  exceeded: Promise<ProcessExit>;
  noteActivity: (text: string) => void;
  stop: () => void;
} {
  const { totalMs, silenceMs = Infinity } = limits;
  const used = { total: 0, silence: 0, output: 0 };
  let lastTick = performance.now();
  let end: (exit: ProcessExit) => void;
  const exceeded = new Promise<ProcessExit>((resolve) => (end = resolve));
  const stopFor = (reason: string) => end({ how: 'killed', reason });
  const abort = () => end(ABORTED);

  const ticker = setInterval(() => {
    const elapsed = Math.min(performance.now() - lastTick, MAX_TICK_MS);
    lastTick = performance.now();
    // Check the silence before adding this tick, so that output delayed by a busy event loop is counted first.
    if (used.silence >= silenceMs) stopFor(`was stopped after ${prettyMilliseconds(silenceMs)} of silence`);
    if (used.total >= totalMs) stopFor(`was stopped at its time limit of ${prettyMilliseconds(totalMs)}`);
    used.total += elapsed;
    used.silence += elapsed;
  }, TICK_MS);
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);

  return {
    exceeded,
    noteActivity(text) {
      used.silence = 0;
      used.output += text.length;
      if (used.output > MAX_OUTPUT_CHARACTERS) stopFor('was stopped after printing 1 GB');
    },
    stop() {
      clearInterval(ticker);
      signal.removeEventListener('abort', abort);
    },
  };
}
