import numpy as np
import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.records import load_motions, response_spectrum

inputs, outputs, params = start_job(snakemake)

periods, spectra = np.geomspace(0.04, 5, 70), []
for name, motion in load_motions(inputs.motions).items():
    larger = response_spectrum(motion.acceleration_g[:2], motion.dt_s, periods).max(axis=0)
    spectra.append(pd.DataFrame({"record": name, "period_s": periods, "sa_g": larger}))
write_csv(pd.concat(spectra), outputs[0], digits=6)
