"""The two engines that analyse a bridge under an earthquake: OpenSeesPy, which is the reference, and a fast one."""

from spanrisk.engines.cases import DEMANDS, Case, Response, Settings
from spanrisk.engines.dispatch import periods, run_cases
from spanrisk.engines.traces import Histories, time_histories

__all__ = ["DEMANDS", "Case", "Histories", "Response", "Settings", "periods", "run_cases", "time_histories"]
