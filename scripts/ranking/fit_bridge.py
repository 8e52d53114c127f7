from pathlib import Path

from spanrisk.jobs import start_job
from spanrisk.portfolio.bridge_result import BridgeResult, fit_bridge
from spanrisk.portfolio.losses import LossBasis

inputs, outputs, params = start_job(snakemake)

folder = Path(inputs.analyses).parent
fit_bridge(BridgeResult.read_analyses(folder), LossBasis.read(params.loss_basis, inputs.spectra)).write(folder)
