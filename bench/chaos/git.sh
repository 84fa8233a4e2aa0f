#!/bin/sh
# Wraps git, so that a fault can be injected at an exact moment. The file `armed` names the fault that is due.
{ [ -n "$SWARM_TREE_service" ] && read -r fault <"$CHAOS/armed"; } 2>/dev/null || exec "$REAL_GIT" "$@"
fire() { mv "$CHAOS/armed" "$CHAOS/fired" 2>/dev/null; }

case "$fault: $* " in
kill:*)
  fire || exec "$REAL_GIT" "$@"
  (sleep 0.003 && kill -9 $$) >/dev/null 2>&1 &
  exec "$REAL_GIT" "$@"
  ;;
freeze:*)
  fire && sleep 4
  exec "$REAL_GIT" "$@"
  ;;
*" update-ref "*) commands=$(cat) ;;
*) exec "$REAL_GIT" "$@" ;;
esac

service() { sed 's/.*"pid":\([0-9]*\).*/\1/' "$SWARM_HOME"/projects/*/service.pid; }
update() { echo "$commands" | "$REAL_GIT" "$@"; }
case $commands in "update refs/heads/"*) fire ;; *) false ;; esac || {
  update "$@"
  exit
}

case $fault in
before) kill -9 "$(service)" ;;
after) update "$@" && kill -9 "$(service)" ;;
locked)
  # Git is killed while it holds the locks of the transaction.
  { printf 'start\n%s\nprepare\n' "$commands" && sleep 1; } | "$REAL_GIT" "$@" >/dev/null &
  sleep 0.3
  kill -9 $! $$
  ;;
esac
