import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.plan import resolve_study
from spanrisk.config.seismic import Seismic
from spanrisk.jobs import start_job
from spanrisk.notes import collect_notes
from spanrisk.papers.seismic.readings import solver_for
from spanrisk.papers.seismic.stability import screening_stability
from spanrisk.records import load_motions
from spanrisk.report.publishing import publish

inputs, outputs, params = start_job(snakemake)

config = Seismic(**params.config, store=params.store)

study = resolve_study(config, params.seed, as_paper=True)
design, screened = read_bridges(inputs.design), pd.read_parquet(inputs.demands)
records, motions = pd.read_parquet(inputs.records), load_motions(inputs.motions)
with collect_notes():  # Otherwise each set of records would warn of its collapsed runs.
    table = screening_stability(study, design, screened, records, motions, solver_for(config, study, records, motions))
publish(table, outputs, params.label)
