# The tests that the README's command leaves out.
.venv/bin/python -m pytest -q -m slow
