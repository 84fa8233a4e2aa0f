import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasCode } from '../../core/errors.js';
import type { MeetingRecord } from '../../core/meeting/record.js';
import { writeWhole } from '../text-file.js';
import { renderMinutes } from './render.js';

/** Writes or rewrites a meeting's minutes, and returns their path in the repository. */
export async function writeMinutes(root: string, meeting: MeetingRecord): Promise<string> {
  const opened = new Date(meeting.openedAt).toISOString();
  const stem = `.doc/meetings/${opened.slice(0, 10)}/${opened.slice(11, 19).replaceAll(':', '')}_${meeting.kind}`;
  const text = renderMinutes(meeting);
  for (let number = 1; ; number++) {
    const path = `${stem}${number > 1 ? `_${number}` : ''}.md`;
    if (!reserve(join(root, path), meeting.id)) continue;
    await writeWhole(join(root, path), text);
    return path;
  }
}

/** Two meetings can open in the same second, and neither may overwrite the other's minutes. */
function reserve(path: string, meeting: string): boolean {
  const opening = `---\nmeeting_id: ${meeting}\n`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, opening, { flag: 'wx' });
    return true;
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
    return readFileSync(path, 'utf8').startsWith(opening);
  }
}
