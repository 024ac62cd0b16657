qap_add_pytest(jobs/test_scripts.py)
qap_add_pytest(jobs/test_slurm.py LABELS slurm)
