# The Hebbian network, simulated for real. Brian2 limits NumPy, so it gets its own environment.
root=$PWD
wheel=$(ls "$SCRATCH"/dist/*.whl 2>/dev/null || echo "$root")
cd "$SCRATCH"
python3 -m venv hebbian
hebbian/bin/pip install -q "$wheel[hebbian]" pytest
hebbian/bin/pytest -q -rs -p no:cacheprovider "$root"/tests/test_hebbian*.py | tee hebbian.log
if grep -q skipped hebbian.log; then
    echo "a skipped test is a failure here" >&2
    exit 1
fi
