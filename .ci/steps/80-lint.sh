install_extras .venv lint
# cython-lint looks for pycodestyle on the path.
PATH=$PWD/.venv/bin:$PATH
ruff check .
ruff format --check .
cython-lint $(git ls-files '*.pyx' '*.pxd' '*.pxi')
lint-imports --no-cache
python .ci/private_imports.py
mypy
"$SCRATCH/actionlint/bin/actionlint"
