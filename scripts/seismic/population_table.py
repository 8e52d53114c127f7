from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.sampling import read_selection
from spanrisk.config.factors import RandomFactor
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.publishing import publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

kept = read_selection(inputs.selection)
factors = [RandomFactor(**factor) for factor in params.factors if factor["name"] in kept]
publish_table(
    tables.distributions(factors, read_bridges(inputs.bridges), params.units, params.symbols), outputs, params.label
)
