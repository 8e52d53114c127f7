"""Read what a cluster's scheduler said about a job, and find the cure for it.

The patterns follow the messages of Snakemake's executor plugins for Slurm (2.8) and LSF (0.3). A message that matches
no pattern is passed on as it is.
"""

import re
from dataclasses import dataclass

MAX_LOG_LINES = 5

# Snakemake adds this sentence to every message of an executor, whether or not there is a log.
GENERAL_ADVICE = "For further error details see the cluster/cloud log and the log files of the involved rule(s)."
REFUSAL = re.compile(
    r"SLURM sbatch failed.*?The error message was '(.*?)'\.\n\s*sbatch call:"
    r"|job submission failed\. The error message was (.*)"
    r"|submission failed with exception: (?:SLURM job submission failed\. The error message was )?(.*)",
    re.DOTALL | re.IGNORECASE,
)
TRACEBACK_LINE = re.compile(r'\n *File ".*", line \d+, in .*')
END_STATE = re.compile(r"(\w+)-job '([^']+)' failed.*? status is: '([^']+)'(?:\. Reasons?: (.*)\.)?", re.DOTALL)
EMPTY_REASON = re.compile(r"(Step \d+: )?(Unknown|None|Unable to retrieve reason)")
ERROR_LINE = re.compile(
    r"error: \S|^spanrisk: (?!warning)|^TERM_[A-Z_]+:|PBS: job killed|not found|No such file|Permission denied",
    re.IGNORECASE,
)

MORE_TIME = "The job ran out of time. Give it more with --set-resources {rule}:runtime=MINUTES."
MORE_MEMORY = "The job ran out of memory. Give it more with --set-resources {rule}:mem_mb=MEGABYTES."
RUN_AGAIN = "Run the same command again; finished jobs are kept."

# In both tables, the first pattern that matches gives the cure.
REFUSAL_CURES = {
    r"invalid account|account .* invalid": (
        "Name an account and a partition that you may use, with --default-resources slurm_account=NAME "
        "slurm_partition=NAME. The command `sshare -U` lists your accounts."
    ),
    r"invalid partition|no partition specified|not permitted to use this partition": (
        "Name a partition with --default-resources slurm_partition=NAME. The command `sinfo` lists them."
    ),
    r"invalid qos": "Name a quality of service that you may use, with --default-resources slurm_qos=NAME.",
    r"MaxSubmit": "You have too many jobs in the queue. Submit fewer at once with --jobs NUMBER.",
    r"time limit is invalid|MaxWall": (
        "Ask for less time with --set-resources {rule}:runtime=MINUTES, or choose another partition."
    ),
    r"memory specification|node configuration is not available|MaxMemory": (
        "Ask for less memory with --set-resources {rule}:mem_mb=MEGABYTES, or choose another partition."
    ),
    r"unable to contact slurm|socket timed out": "The scheduler did not answer. Try again later.",
    r"no such queue|bad queue name": "Name a queue with --default-resources lsf_queue=NAME.",
}
END_CURES = {
    r"\bTIMEOUT\b|DUE TO TIME LIMIT|TERM_RUNLIMIT|job killed: walltime": MORE_TIME,
    r"OUT_OF_MEMORY|oom.kill|out of memory|exceeded.* memory limit|TERM_MEMLIMIT|job killed: v?mem": MORE_MEMORY,
    r"NODE_FAIL|BOOT_FAIL|DUE TO NODE FAILURE": f"The compute node failed. {RUN_AGAIN}",
    r"PREEMPT": f"A job of higher priority took its place. {RUN_AGAIN}",
    r"\bDEADLINE\b": "The job could not finish before its deadline. Give it a later deadline, or none.",
    r"\bCANCELLED\b|TERM_OWNER|TERM_ADMIN": f"You or an administrator cancelled the job. {RUN_AGAIN}",
}

# The Slurm plugin reports this state only in a warning, and then waits for the job.
PREEMPTION_WARNING = "A Job preemption"
PREEMPTION = (
    "Slurm reported PREEMPTED: a job of higher priority took the place of a job of this build.\n"
    "  The build waits for Slurm to start the job again. If `squeue` no longer lists the job, press Ctrl-C, and run "
    "the same command with --slurm-requeue."
)


@dataclass(frozen=True)
class Cause:
    """One reason for a failure. Causes with the same key are shown only once, however many jobs they stop."""

    key: str
    text: str
    cure: str = ""


def _find_cure(cures: dict[str, str], text: str, rule: str) -> str:
    for pattern, cure in cures.items():
        if re.search(pattern, text, re.IGNORECASE):
            return cure.format(rule=rule)
    return ""


def _without_numbers(text: str) -> str:
    """Return the text without the job numbers and times that make equal messages look different."""
    return re.sub(r"\d+", "", text)


def _indent(text: str) -> str:
    return "\n".join(f"  {line.strip()}" for line in text.splitlines() if line.strip())


def read_refusal(message: str, rule: str = "") -> Cause | None:
    """Return the reason why a job could not be submitted, or None if the message is about another matter."""
    refusal = REFUSAL.search(TRACEBACK_LINE.sub("", message))
    if not refusal:
        return None
    reason = "".join(refusal.groups("")).strip() or "The scheduler gave no reason."
    subject = f"A job of {rule}" if rule else "A job"
    text = f"{subject} could not be submitted:\n{_indent(reason)}"
    return Cause(_without_numbers(reason), text, _find_cure(REFUSAL_CURES, reason, rule or "RULE"))


def read_message(message: str, rule: str) -> Cause | None:
    """Return the cause in an executor's message about a failed job of this rule, or None if it gives no cause."""
    message = message.removesuffix(GENERAL_ADVICE).strip()
    if not message:
        return None
    if refusal := read_refusal(message, rule):
        return refusal
    ended = END_STATE.search(message)
    if not ended:
        text = f"A job of {rule} failed. The scheduler reported:\n{_indent(message)}"
        return Cause(_without_numbers(text), text, _find_cure(REFUSAL_CURES | END_CURES, message, rule))
    scheduler, number, state, reasons = ended.groups("")
    text = f"{scheduler.replace('SLURM', 'Slurm')} reported {state} for job {number}, of the rule {rule}."
    if known := [reason for reason in reasons.split(", ") if reason and not EMPTY_REASON.fullmatch(reason)]:
        text += f" Its reason: {', '.join(known)}."
    return Cause(f"{rule} {state}", text, _find_cure(END_CURES, state, rule))


def read_log(log_text: str, rule: str) -> Cause | None:
    """Return the error lines of the log that the scheduler kept for a job of this rule, or None if there are none."""
    lines = list(dict.fromkeys(line for line in log_text.splitlines() if ERROR_LINE.search(line)))
    if not lines:
        return None
    # The first errors are the cause, and the later ones follow from them.
    errors = _indent("\n".join(lines[:MAX_LOG_LINES]))
    text = f"The scheduler's log of a job of {rule} says:\n{errors}"
    return Cause(_without_numbers(text), text, _find_cure(END_CURES, "\n".join(lines), rule))
