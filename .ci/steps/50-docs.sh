# The manual builds without a warning, and its examples and its scripts run.
install_extras .venv docs
.venv/bin/python -m sphinx -q -W --keep-going docs "$SCRATCH/manual"
.venv/bin/python .ci/run_examples.py README.md docs/*.md
.venv/bin/python docs/figures.py -o "$SCRATCH/figures"
.venv/bin/python docs/paper_figures.py --hebbian-runs 0 --controls 3 -o "$SCRATCH/figures" >/dev/null
