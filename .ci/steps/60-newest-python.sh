# The quick tests in the newest Python and libraries, from the wheel that was built for the oldest.
python=$SCRATCH/newest/bin/python
"$python" --version
install=(uv pip install --python "$python" --only-binary :all:)
"${install[@]}" "$(linux_wheel)"
for requirement in $(python3 .ci/requirements.py test); do
    "${install[@]}" "$requirement" 2>/dev/null || echo "$requirement has no wheel for it yet"
done
leave_checkout "$SCRATCH/newest/work"
quick_tests "$python" tests
