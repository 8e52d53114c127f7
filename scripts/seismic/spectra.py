import numpy as np
import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.records import load_motions, response_spectrum
from spanrisk.report.figures.diagnostics import spectra_figure
from spanrisk.report.publishing import publish_figure, publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

records, periods = pd.read_parquet(inputs.records), np.geomspace(0.04, 5, 70)
spectra = pd.concat(
    pd.DataFrame(
        {
            "record": name,
            "period_s": periods,
            "sa_g": response_spectrum(motion.acceleration_g[:2], motion.dt_s, periods).max(axis=0),
        }
    )
    for name, motion in load_motions(inputs.motions).items()
)
write_csv(spectra, outputs.spectra, digits=6)
publish_table(records.drop(columns=["checksum"]), outputs.records, params.label, params.measure)
publish_figure(spectra_figure(spectra, records), outputs.figure, params.label)
