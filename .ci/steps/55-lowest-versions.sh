# The quick tests, with the lowest release that pyproject.toml allows of each library.
environment=$SCRATCH/lowest
uv venv --python python3 "$environment"
python3 .ci/requirements.py test |
    uv pip install --python "$environment" --resolution lowest-direct --only-binary :all: -r -
uv pip install --python "$environment" --no-deps "$(linux_wheel)"
leave_checkout "$environment/work"
# Old libraries use what newer releases of their own requirements deprecate.
quick_tests "$environment/bin/python" tests -W ignore::DeprecationWarning
