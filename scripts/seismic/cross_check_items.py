import pandas as pd

from spanrisk.assessment.curves import read_result
from spanrisk.jobs import start_job
from spanrisk.report.figures.diagnostics import cross_check_figure
from spanrisk.report.publishing import publish_figure, publish_table

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

cases = read_result(inputs.cases)
publish_table(pd.read_csv(inputs.summary), outputs.summary, params.label)
brief = cases.filter(regex="^(stage|case|record|im_g|status|engine|compared)$|^(reference_)?system_state$|^difference")
publish_table(
    brief.astype(dict.fromkeys(brief.filter(like="system_state"), "Int8")), outputs.cases, params.label, params.measure
)
publish_figure(cross_check_figure(cases), outputs.figure, params.figure_label)
