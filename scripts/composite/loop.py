import logging

from spanrisk.config.composite import Composite
from spanrisk.jobs import start_job
from spanrisk.notes import Note, warn
from spanrisk.outputs import write_csv, write_table
from spanrisk.papers.composite.capacity import capacity_model
from spanrisk.papers.composite.loop import iterate
from spanrisk.papers.composite.results import from_rounds, summary
from spanrisk.papers.composite.search import read_layouts

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings).with_trucks(read_layouts(inputs.layouts))
rounds = []
for result in iterate(capacity_model(settings), settings, params.seed):
    rounds.append(result)
    logging.getLogger("spanrisk").info("Round %d: %s", len(rounds), result.outcome)
if not rounds[-1].converged:
    warn(Note("not_converged", f"The composite study's loop {rounds[-1].outcome}"))

for name, frame in from_rounds(rounds).items():
    write_csv(frame, outputs[name])
write_table(summary(rounds), outputs.rounds[0], label=settings.label)
