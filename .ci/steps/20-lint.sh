.venv/bin/pip install -q -r <(python3 .ci/requirements.py lint)
.venv/bin/ruff check .
.venv/bin/ruff format --check .
.venv/bin/cython-lint $(git ls-files '*.pyx' '*.pxd' '*.pxi')
.venv/bin/mypy
