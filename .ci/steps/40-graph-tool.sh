# The conversions, against the real graph-tool.
python=$SCRATCH/graph-tool/bin/python
uv pip install --python "$python" pytest pandas "$(linux_wheel)[plot]"
leave_checkout "$SCRATCH/graph-tool/work"
PYTEST_ADDOPTS= "$python" -m pytest -q tests/interop
