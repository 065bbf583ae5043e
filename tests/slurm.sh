#!/usr/bin/env bash
# Run the demo on a one-node Slurm on loopback, and check that its tables equal a local run's.
# It needs root on a disposable Debian machine: it installs Slurm and writes /etc/slurm/slurm.conf,
# because the executor plugin drops SLURM_CONF. It refuses to touch a Slurm that is already set up.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
conf=/etc/slurm/slurm.conf
[ "$(id -u)" = 0 ] || { echo "Run this as root, on a disposable machine." >&2; exit 1; }
[ ! -e $conf ] || { echo "$conf exists. Run this on a machine without Slurm." >&2; exit 1; }

if ! command -v slurmctld >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes slurmctld slurmd slurm-client munge >/dev/null
fi

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    scancel --user=root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -f $conf
}
trap stop EXIT

mkdir -p "$work"/{state,spool,local,cluster} /etc/slurm
host=$(hostname -s)
cat >$conf <<CONF
ClusterName=loopback
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2>"$work/munged.log" &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    $daemon -D 2>"$work/$daemon.log" &
    daemons+=($!)
done
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" != idle ] || break
    sleep 1
done

snakemake() {
    local folder=$1
    shift
    (cd "$work/$folder" && "$root/run" snakemake demo --snakefile "$root/Snakefile" "$@" >"$work/$folder.log" 2>&1) ||
        { tail -n 40 "$work/$folder.log" >&2; exit 1; }
}
snakemake local --cores all
snakemake cluster --profile "$root/workflow/profiles/slurm" --default-resources slurm_partition=main \
    --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 3 --seconds-between-status-checks 3

diff -r "$work"/{local,cluster}/results/demo/tables
# A group's fits must take turns on one CPU. Only the main fits, with their four chains, may ask for more.
[ "$(grep -c -v 'ProcCnt=[14] ' "$work/jobs.txt")" = 0 ] || { echo "A job asked for too many CPUs: $work/jobs.txt" >&2; exit 1; }
jobs=$(grep -c JobState=COMPLETED "$work/jobs.txt")
echo "Slurm completed $jobs jobs, and the tables equal the local run's. Logs: $work"
