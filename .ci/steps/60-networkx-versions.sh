# The package relies on NetworkX's dispatcher, which changes between releases. Each release goes in
# a folder that is searched before the .venv, so nothing is built again.
oldest=$(python3 .ci/requirements.py | sed -n 's/^networkx>=//p')
for requirement in "networkx==$oldest" networkx; do
    folder=$(mktemp -d -p "$SCRATCH")
    uv pip install --python .venv --no-deps --target "$folder" "$requirement"
    PYTHONPATH=$folder .venv/bin/python -c '
import sys, networkx
assert networkx.__file__.startswith(sys.argv[1]), networkx.__file__
print("NetworkX", networkx.__version__)' "$folder"
    # The first step has run the tests with the release that is in the .venv.
    if compgen -G ".venv/lib/*/site-packages/$(basename "$folder"/*.dist-info)" >/dev/null; then
        continue
    fi
    PYTHONPATH=$folder .venv/bin/python -m pytest -q -m "not slow" \
        tests/{backend,counting,algorithms,homology}
done
