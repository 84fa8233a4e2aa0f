const BUSY =
  /EADDRINUSE|address (is )?already in use|port is already allocated|port \d+ (is|was) (already )?in use|AddrInUse/i;
/** Such as `:::3000`, `127.0.0.1:3000`, `port 3000` or `('0.0.0.0', 3000)`. */
const PORT = /(?:(?:\.\d+|::|]|localhost|\s):|\bport:? |', )(\d{2,5})\b/gi;

/** Returns the ports that a program could not listen on, as far as it names them. Null if no port was busy. */
export function busyPortsIn(output: string): number[] | null {
  const lines = output.split('\n').filter((line) => BUSY.test(line));
  if (lines.length === 0) return null;
  const ports = lines.flatMap((line) => [...line.matchAll(PORT)].map(([, port]) => Number(port)));
  return [...new Set(ports)].filter((port) => port <= 65_535);
}
