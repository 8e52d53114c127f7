from functools import partial

import pandas as pd

from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.papers.claims import claims_table

inputs, outputs, params = start_job(snakemake)
read_text_table = partial(pd.read_csv, dtype=str, keep_default_na=False)

write_csv(pd.concat(map(read_text_table, inputs.studies)), outputs.comparison)
write_csv(claims_table(dict(zip(params.studies, map(read_text_table, inputs.readings), strict=True))), outputs.claims)
