import logging

import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.papers.seismic.stability import screening_stability
from spanrisk.records import load_motions
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, params = snakemake.input, snakemake.params
logging.getLogger("spanrisk.assessment").setLevel(logging.ERROR)  # or each draw would count its collapsed runs

table = screening_stability(
    Seismic(**params.study, store=params.store),
    read_bridges(inputs.design),
    pd.read_parquet(inputs.demands),
    pd.read_parquet(inputs.records),
    load_motions(inputs.motions),
    params.seed,
)
publish_table(table, snakemake.output, params.label)
