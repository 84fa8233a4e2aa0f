import type { Logger } from '@temporalio/worker';
import { pino } from 'pino';

/** The service's output is its log file. */
export const serviceLog = pino(
  {
    level: process.env.SWARM_LOG_LEVEL ?? 'info',
    base: undefined,
    errorKey: 'error',
    timestamp: pino.stdTimeFunctions.isoTime,
  },
  process.stderr,
);

const at =
  (level: 'trace' | 'debug' | 'info' | 'warn' | 'error') =>
  (message: string, details?: object): void =>
    serviceLog[level](details ?? {}, message);

const levels = { TRACE: at('trace'), DEBUG: at('debug'), INFO: at('debug'), WARN: at('warn'), ERROR: at('error') };

/** The SDK's informational messages are shown only when debugging. */
export const temporalLogger: Logger = {
  log: (level, message, details) => levels[level](message, details),
  trace: levels.TRACE,
  debug: levels.DEBUG,
  info: levels.INFO,
  warn: levels.WARN,
  error: levels.ERROR,
};
