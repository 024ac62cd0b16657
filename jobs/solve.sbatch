#!/usr/bin/env bash
# Solves an instance through any number of allocations: it requeues itself while work is left.
#
#   sbatch [SBATCH_OPTION...] jobs/solve.sbatch FILE [QAP_OPTION...]
#
# In a job array, give one FILE for each task, counting from 1. From the environment:
#   QAP               the program: by default qap on the PATH, or else build/qap
#   QAP_RUN           the checkpoint is $QAP_RUN.h5 and the result $QAP_RUN.json: by default
#                     FILE's name without its folder and suffix
#   QAP_LAUNCHER      by default "srun --kill-on-bad-exit=1"
#   QAP_MAX_RESTARTS  by default 100
#
#SBATCH --job-name=qap
#SBATCH --requeue
#SBATCH --open-mode=append
# The run stops by itself in time. The signal is for when the allocation's end is not known.
#SBATCH --signal=B:USR1@30
set -euo pipefail
# In a short allocation the signal can come before the run has started, and must not end the job.
trap '' USR1

# Work is left, but the job is not requeued. A site can name this status in RequeueExit.
readonly UNFINISHED=75

qap=${QAP:-$(command -v qap || echo build/qap)}
read -ra launcher <<<"${QAP_LAUNCHER:-srun --kill-on-bad-exit=1}"
restarts=${SLURM_RESTART_COUNT:-0}
max_restarts=${QAP_MAX_RESTARTS:-100}
# One task of an array has the id of the whole array, so tasks go by their long names.
job=${SLURM_JOB_ID:?submit this script with sbatch}
job=${SLURM_ARRAY_JOB_ID:-$job}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
terminated=false

say() { printf '[%(%F %T)T] job %s: %s\n' -1 "$job" "$*" >&2; }

finish() {
  say "$2"
  exit "$1"
}

# Prints a field of squeue, or nothing where squeue is missing or fails.
job_field() {
  SLURM_TIME_FORMAT=%s squeue --noheader --jobs="$job" --format="$1" 2>/dev/null || true
}

# Sets `arguments` to this task's file and the options, and `run` to the stem of its outputs.
read_arguments() {
  local files=() name=$job
  while [[ $# -gt 0 && $1 != -* ]]; do
    files+=("$1")
    shift
  done
  if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
    ((SLURM_ARRAY_TASK_ID >= 1 && SLURM_ARRAY_TASK_ID <= ${#files[@]})) ||
      finish 2 "the array must run from 1 to the number of files, ${#files[@]}"
    files=("${files[SLURM_ARRAY_TASK_ID - 1]}")
  fi
  if [[ ${#files[@]} -gt 0 ]]; then name=$(basename "${files[0]}"); fi
  run=${QAP_RUN:-${name%.*}}
  arguments=("${files[@]}" "$@")
}

# shellcheck disable=SC2317  # called by the traps
stop_child() { [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null || true; }

# Sets `status`. A shell runs its traps only between commands, so the launcher goes in the
# background. USR1 is the one signal that both srun and mpirun pass on to the ranks.
launch() {
  "${launcher[@]}" "$qap" solve "${arguments[@]}" --checkpoint "$run.h5" --json >"$output" &
  child=$!
  trap stop_child USR1
  trap 'terminated=true; stop_child' TERM
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  status=0
  wait "$child" || status=$?
  child=
}

# To the ranks, scancel looks like the time limit or a preemption. SLURM requeues a preempted job
# by itself, where the site allows it.
ended_from_outside() {
  local state
  if [[ -n $QAP_END_TIME && $(date +%s) -ge $QAP_END_TIME ]]; then return 1; fi
  state=$(job_field %T)
  [[ $terminated == true || ${state:-RUNNING} != RUNNING ]]
}

requeue() {
  local hint="submit the same command again to continue from $run.h5"
  if ended_from_outside; then finish "$UNFINISHED" "cancelled or preempted: $hint"; fi
  ((restarts < max_restarts)) || finish "$UNFINISHED" "restarted $restarts times already: $hint"
  say "$1 with work left: requeuing"
  scontrol requeue "$job" || finish "$UNFINISHED" "scontrol could not requeue the job: $hint"
  exit 0
}

read_arguments "$@"
[[ $max_restarts =~ ^(0|[1-9][0-9]*)$ ]] || finish 2 "QAP_MAX_RESTARTS must be a whole number"
output=$run.json.$job
trap 'rm -f "$output"' EXIT

QAP_END_TIME=$(job_field %e)
[[ $QAP_END_TIME =~ ^[0-9]+$ ]] || QAP_END_TIME=${SLURM_JOB_END_TIME:-}
export QAP_END_TIME

say "start $((restarts + 1)) of $run, on ${SLURM_NTASKS:-1} ranks"
launch

# Above 128, a rank was killed. Any other failure, such as a checkpoint beyond use, would recur.
if ((status > 128)) && [[ -e $run.h5 ]]; then requeue "killed by signal $((status - 128))"; fi
((status == 0)) || finish "$status" "failed with exit status $status: not requeuing"

mv "$output" "$run.json"
if grep -Eq '"stop_reason": *"(signal|allocation)"' "$run.json"; then requeue stopped; fi
finish 0 "done: the result is in $run.json"
