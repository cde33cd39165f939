#!/usr/bin/env bash
# One pod of the Job, with the arguments of abem-mpi. MPICH's launcher runs in pod 0, and has no way into the others.
# So it prints a command for each pod, and each reads its own from the volume. Pod 0 has the log and the exit code.
set -euo pipefail

index=$JOB_COMPLETION_INDEX
folder=$PWD/.launch-$JOB_ID
if ((index >= RANKS)); then
  echo "Pod $index has no rank: the Job's completions and its variable RANKS must be equal." >&2
  exit 2
fi

# A file appears whole or not at all.
publish() {
  echo "$2" >"$folder/.$1"
  mv "$folder/.$1" "$folder/$1"
}

await() {
  until [[ -f $folder/$1 ]]; do
    [[ ! -f $folder/stop ]] || exit 130
    sleep 0.2
  done
}

# Waits for a process. Unlike a command in the foreground, this lets a signal through.
outlast() {
  while kill -0 "$1" 2>/dev/null; do
    if [[ -n ${launcher-} && -z ${stopping-} && -f $folder/stop ]]; then
      stopping=yes
      kill -TERM "$launcher" 2>/dev/null || true
    fi
    sleep 0.2
  done
}

distribute() {
  while IFS= read -r line; do
    case $line in
      "HYDRA_LAUNCH: "*)
        read -ra words <<<"${line#* }"
        publish "command-${words[-1]}" "${words[*]}"
        ;;
      HYDRA_LAUNCH_END) ;;
      *) echo "$line" ;;
    esac
  done
}

mkdir -p "$folder"
# When any pod is told to stop, the whole run ends with its last finished level.
trap 'touch "$folder/stop"' TERM
publish "address-$index" "$POD_ADDRESS"

if ((index == 0)); then
  echo "Waiting for $RANKS pods." >&2
  hosts=
  for ((pod = 0; pod < RANKS; pod++)); do
    await "address-$pod"
    hosts+=${hosts:+,}$(<"$folder/address-$pod")
  done
  exec 3> >(distribute)
  printer=$!
  mpiexec.mpich -launcher manual -localhost "$POD_ADDRESS" -hosts "$hosts" -n "$RANKS" -ppn 1 abem-mpi "$@" >&3 3>&- &
  launcher=$!
  exec 3>&-
fi

await "command-$index"
read -ra words <"$folder/command-$index"
"${words[@]}" &

# Pod 0 stays until the last line of the log is printed.
outlast "${printer-$!}"

if ((index == 0)); then
  rm -r "$folder"
  wait "$launcher"
fi
