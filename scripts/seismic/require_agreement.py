import pandas as pd

from spanrisk.errors import InputError
from spanrisk.jobs import start_job
from spanrisk.outputs import write_text

start_job(snakemake.log[0])
inputs, outputs = snakemake.input, snakemake.output

summary = pd.read_csv(inputs[0])
subject, cure = {
    "cross_check": ("the fast engine and OpenSeesPy", "set seismic.engine: opensees"),
    "archive_check": ("the archive and a fresh run", "the model has changed, so the archive must be made again"),
}[snakemake.wildcards.stage]
if not summary.cases.any():
    raise InputError(
        f"{subject} could not be compared, so the check has not passed: every case that it drew failed, or was not "
        "solved by the fast engine. Correct the cause of the failures, or raise seismic.cross_check to draw more cases"
    )
if not summary.passed.all():
    failed = summary[~summary.passed].to_string(index=False, float_format="{:.3g}".format)
    raise InputError(f"{subject} disagree; {cure}. Each case is in differences.csv, beside {inputs[0]}\n{failed}")
write_text(f"On {summary.cases[0]} cases, {subject} agree.\n", outputs[0])
