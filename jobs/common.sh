# shellcheck shell=bash
# What the job scripts share. Settings belong in site.sh.

MORPHOROD_JOBS=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source=jobs/site.sh
source "$MORPHOROD_JOBS/site.sh"
set -u

stopped=75  # the program's exit status when it has saved and can be resumed
signalled=no
cancelled=no

if [[ -z $morphorod ]]; then
  echo "The program was not found: set morphorod in $MORPHOROD_JOBS/site.sh" >&2
  exit 2
fi

# Usage: parts_folder RESULT.h5
parts_folder() {
  printf '%s\n' "${1%.h5}.parts"
}

# Usage: compute RESULT.h5 COMMAND [OPTION]...
# Starts the result or carries it on, and returns the program's exit status. The SIGUSR1 that SLURM sends to
# the script before the time limit is passed on, so that the program saves and stops.
compute() {
  if (($# < 2)); then
    echo "Give the job a result file and a command: RESULT.h5 COMMAND [OPTION]..." >&2
    return 2
  fi
  "${launcher[@]}" "$morphorod" "$2" --output="$1" --resume "${@:3}" &
  local child=$! status
  trap 'signalled=yes; kill -USR1 "$child" 2>/dev/null' USR1
  trap 'cancelled=yes' TERM
  # A trap ends a wait early.
  while kill -0 "$child" 2>/dev/null; do wait "$child"; done
  wait "$child"
  status=$?
  # The signal kills a program that is still starting, which has nothing to save.
  if [[ $signalled == yes ]] && ((status > 128)); then status=$stopped; fi
  return "$status"
}

# Usage: requeue_if_stopped STATUS
requeue_if_stopped() {
  [[ $1 == "$stopped" && $cancelled == no ]] || return "$1"
  if ((${SLURM_RESTART_COUNT:-0} >= most_requeues)); then
    echo "Not finished after $most_requeues requeues; submit the job again to go on." >&2
    return "$1"
  fi
  echo "Requeueing job $SLURM_JOB_ID." >&2
  scontrol requeue "$SLURM_JOB_ID" || return "$1"
}
