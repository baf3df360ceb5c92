# The package relies on NetworkX's dispatcher, which changes between releases. Each release goes in
# a folder that is searched before the .venv, so nothing is built again.
tests=(
    tests/backend/test_backend.py tests/backend/test_backend_clustering.py tests/counting/test_counts.py
    tests/algorithms/test_closing_counts.py tests/algorithms/test_motifs.py tests/algorithms/test_participation.py
    tests/algorithms/test_subpopulations.py
)
oldest=$(python3 .ci/requirements.py | sed -n 's/^networkx>=//p')
for requirement in "networkx==$oldest" networkx; do
    folder=$(mktemp -d -p "$SCRATCH")
    .venv/bin/python -m pip install -q --no-deps --no-compile --target "$folder" "$requirement"
    PYTHONPATH=$folder .venv/bin/python -c '
import sys, networkx
assert networkx.__file__.startswith(sys.argv[1]), networkx.__file__
print("NetworkX", networkx.__version__)' "$folder"
    PYTHONPATH=$folder .venv/bin/python -m pytest -q -n 2 "${tests[@]}"
done
