"""Usage: terminal.py ROWS COLUMNS COMMAND...

Runs a command in a pseudo-terminal. Stdin is the keyboard, and stdout gets all that the command draws.
"""
import fcntl
import os
import pty
import select
import struct
import sys
import termios

rows, columns, *command = sys.argv[1:]

pid, terminal = pty.fork()
if pid == 0:
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", int(rows), int(columns), 0, 0))
    os.execvp(command[0], command)

while True:
    ready, _, _ = select.select([terminal, 0], [], [])
    source = ready[0]
    try:
        data = os.read(source, 65536)
    except OSError:
        break
    if not data:
        break
    if source == 0:
        os.write(terminal, data)
        continue
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()

os.close(terminal)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
