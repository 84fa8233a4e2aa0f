// The operating system's list of processes: /proc on Linux, `ps` elsewhere.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { execaSync } from 'execa';

/** A process has the tag if its environment contains `text`, or if its limit on file locks starts with `digits`. */
export interface ProcessTag {
  text: string;
  digits: string;
}

export interface ProcessInfo {
  pid: number;
  parent: number;
  group: number;
  /** The start time, which distinguishes two processes with the same pid. Later processes have higher values. */
  started: number;
  /** The nice value. */
  niceness: number;
  hasTerminal: boolean;
}

export interface ProcessTable {
  /** Zombies are left out: they have ended, and in a container nothing may ever reap them. */
  all(): ProcessInfo[];
  get(pid: number): ProcessInfo | undefined;
  withTag(processes: readonly ProcessInfo[], tag: ProcessTag): ProcessInfo[];
}

export const procTable: ProcessTable = {
  all: () => readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? (procTable.get(Number(name)) ?? []) : [])),
  get(pid) {
    const stat = readProc(pid, 'stat');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (stat === '' || fields[0] === 'Z' || fields[0] === 'X') return undefined;
    const [parent, group, started] = [Number(fields[1]), Number(fields[2]), Number(fields[19])];
    return { pid, parent, group, started, niceness: Number(fields[16]), hasTerminal: fields[4] !== '0' };
  },
  withTag: (processes, { text, digits }) =>
    processes.filter(
      ({ pid }) =>
        readProc(pid, 'environ').includes(text) ||
        /^Max file locks +(\d{17}) /m.exec(readProc(pid, 'limits'))?.[1]?.startsWith(digits),
    ),
};

function readProc(pid: number | 'sys', file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export const psTable: ProcessTable = {
  all: () => parsePs(['-A']),
  get: (pid) => parsePs(['-p', String(pid)])[0],
  withTag(processes, { text }) {
    if (processes.length === 0) return [];
    const withEnvironment = process.platform === 'darwin' ? '-E' : 'e';
    const lines = ps([withEnvironment, '-ww', '-o', 'pid=,command=', '-p', processes.map(({ pid }) => pid).join(',')]);
    const tagged = lines.filter((line) => line.includes(text)).map((line) => Number.parseInt(line));
    return processes.filter(({ pid }) => tagged.includes(pid));
  },
};

function parsePs(selection: string[]): ProcessInfo[] {
  return ps([...selection, '-o', 'pid=,ppid=,pgid=,nice=,tty=,stat=,lstart=']).flatMap((line) => {
    const [pid, parent, group, nice, terminal = '', state, ...start] = line.trim().split(/\s+/);
    if (state === undefined || state.startsWith('Z')) return [];
    return {
      ...{ pid: Number(pid), parent: Number(parent), group: Number(group) },
      started: Date.parse(`${start.join(' ')} UTC`),
      niceness: Number(nice),
      hasTerminal: !terminal.startsWith('?'),
    };
  });
}

function ps(args: string[]): string[] {
  return execaSync('ps', args, { env: { LC_ALL: 'C', TZ: 'UTC' }, reject: false, lines: true }).stdout;
}

/** Without /proc, each look at the table starts a program, and the environment of a process may be hidden. */
export const HAS_PROC = existsSync('/proc/self/stat');
export const processTable = HAS_PROC ? procTable : psTable;

/** On Linux, `started` counts from boot, so after a reboot another process can have the same pid and start time. */
export const BOOT_ID = readProc('sys', 'kernel/random/boot_id').trim();
