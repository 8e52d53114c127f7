import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.damage import DamageCounts
from spanrisk.assessment.sampling import factor_values, read_selection
from spanrisk.assessment.site_rates import record_rates
from spanrisk.assessment.study import start_stage
from spanrisk.outputs import read_result, write_csv
from spanrisk.portfolio.loss_tables import tables_of_one_bridge
from spanrisk.portfolio.losses import LossBasis, assess_at_site

study, inputs, outputs, params = start_stage(snakemake)

errors = read_result(inputs.errors) if inputs.errors else None
damage = DamageCounts(read_result(inputs.counts), pd.read_parquet(inputs.states), errors)
kept, basis = read_selection(inputs.selection), LossBasis.read(params.loss_basis, inputs.spectra)
factors = factor_values(read_bridges(inputs.bridges), kept), kept
answer = assess_at_site(study, damage, factors, basis)

curves = answer.curves
curves.write(outputs.curves)
write_csv(answer.counts, outputs.counts)
write_csv(curves.fits, outputs.fits)
write_csv(curves.bands.assign(measure=curves.fits.measure[0]), outputs.bands)
write_csv(record_rates(answer.at_site), outputs.record_rates, digits=6)
for name, table in tables_of_one_bridge(params.bridge, answer, basis.settings)._asdict().items():
    write_csv(table, outputs[name], digits=6)
