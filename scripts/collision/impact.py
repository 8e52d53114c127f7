from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.outputs import write_json, write_table
from spanrisk.papers.collision.impact import height_study, impact_height

inputs, outputs, params = start_job(snakemake)
settings, seed = Collision(**params.settings), params.seed
height = impact_height(settings, seed)
write_json({"impact_height_m": height, "back_calculated": settings.impact_height_m is None}, outputs.impact)
write_table(height_study(settings, height, seed), outputs.table[0], label=settings.label)
