import pandas as pd

from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import DamageCounts
from spanrisk.jobs import start_job
from spanrisk.notes import warn
from spanrisk.outputs import read_result, write_csv

inputs, outputs, params = start_job(snakemake)

method = snakemake.wildcards.stage
states = pd.read_parquet(inputs.states) if inputs.states else None
errors = read_result(inputs.errors) if inputs.errors else None
curves = fit_curves(method, DamageCounts(read_result(inputs.counts), states, errors), seed=params.seed)
write_csv(curves.fits, outputs.fits)
write_csv(curves.bands.assign(measure=curves.fits.measure[0]), outputs.bands)
curves.write(outputs.curves)
if not params.is_best:  # The summary gives the notes of the best method.
    warn(*(note.changed(subject=f"{note.subject} by {method}") for note in curves.notes))
