# Every kernel builds with clang and libc++, as on macOS, and that build counts correctly.
source .ci/other_build.sh
folder=$SCRATCH/clang
build_into "$folder" all -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="-O0 -stdlib=libc++"
install_into "$folder"

python=$PWD/.venv/bin/python
packages=$("$python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
cd "$folder"
# Without `site`, the editable install cannot put its own build first.
PYTHONPATH=$packages "$python" -S -m pytest -q -m "not slow and not full_speed" \
    tests/counting/test_{counts,instruction_sets}.py
