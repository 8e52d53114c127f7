# Snakemake applies this profile by itself, so that a killed build simply resumes.
rerun-incomplete: true
scheduler: greedy # every job takes one core, so the default scheduler has nothing to optimise
nolock: true # the workflow has its own lock, which is released when a build is killed
