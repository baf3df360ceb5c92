.venv/bin/pip install -q -r <(python3 .ci/requirements.py lint)
.venv/bin/ruff check .
.venv/bin/ruff format --check .
# It looks for pycodestyle on the path.
PATH=$PWD/.venv/bin:$PATH cython-lint $(git ls-files '*.pyx' '*.pxd' '*.pxi')
.venv/bin/mypy
