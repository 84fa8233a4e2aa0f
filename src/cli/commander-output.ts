import type { HelpConfiguration, OutputConfiguration } from 'commander';
import stringWidth from 'string-width';
import { language, t } from './language.js';
import { fitted } from './terminal.js';

/** Commander breaks lines only at spaces, and not at all in a narrow terminal, so it wraps only English for a pipe. */
export function helpConfiguration(): HelpConfiguration {
  const leavesLinesWhole = process.stdout.isTTY || language() !== 'en';
  return {
    showGlobalOptions: true,
    styleTitle: t,
    styleDescriptionText: t,
    displayWidth: stringWidth,
    ...(leavesLinesWhole && { boxWrap: (text: string) => text }),
  };
}

export const OUTPUT_CONFIGURATION: OutputConfiguration = {
  writeOut: (text) => process.stdout.write(fitted(text, process.stdout)),
  writeErr: (text) => process.stderr.write(fitted(text, process.stderr)),
  outputError: (text, write) => write(`${t(text.slice(0, -1))}\n`),
};
