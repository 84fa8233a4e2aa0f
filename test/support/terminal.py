"""Runs a command in a pseudo-terminal. Stdin is the keyboard, and stdout gets all that the command draws."""
import fcntl
import os
import pty
import select
import struct
import sys
import termios

ROWS, COLUMNS = 50, 160
# Full-screen programs wait for a terminal to report its cursor and its type.
ANSWERS = {b"\x1b[6n": b"\x1b[1;1R", b"\x1b[c": b"\x1b[?62c"}

pid, terminal = pty.fork()
if pid == 0:
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
    os.execvp(sys.argv[1], sys.argv[1:])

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
    for query, answer in ANSWERS.items():
        if query in data:
            os.write(terminal, answer)

os.close(terminal)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
