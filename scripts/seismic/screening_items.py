from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.curves import read_result
from spanrisk.assessment.methods.screening import WHOLE
from spanrisk.jobs import start_job
from spanrisk.report import study_tables as tables
from spanrisk.report.figures.diagnostics import pareto_figure
from spanrisk.report.publishing import publish_figure, publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

ranking, ranges, symbols = read_result(inputs.ranking), dict(params.ranges), params.symbols
publish_table(tables.coded_design(read_bridges(inputs.design), ranges, symbols), outputs.design, params.label)
publish_table(tables.leading_factors(ranking, params.keep, symbols), outputs.leading, params.label)
piers = ranking.demand.str.startswith("pier")
first = piers if params.as_paper and piers.any() else ranking.demand == WHOLE
for chosen, files in ((first, outputs.first), (~first, outputs.others)):
    publish_figure(pareto_figure(ranking[chosen], params.keep, list(ranges), symbols), files, params.figure_label)
