# For the steps that build with another compiler, and test that build in a copy of the package.

uv pip install --python "$SCRATCH/tools" Cython cmake

# build_into FOLDER TARGETS OPTION...: builds with these CMake options, in the folder's `build`.
build_into() {
    local cmake=$SCRATCH/tools/bin/cmake
    "$cmake" -S . -B "$1/build" --log-level WARNING -DNXS_GENERATED="$GENERATED" \
        -DPython_EXECUTABLE="$SCRATCH/tools/bin/python" "${@:3}" >/dev/null
    "$cmake" --build "$1/build" --target $2 >"$1/log" 2>&1 || { cat "$1/log"; exit 1; }
}

# install_into FOLDER: puts the package and its tests there, with the folder's build of the kernels.
install_into() {
    git ls-files -z nx_simplex tests pyproject.toml | xargs -0 cp --parents -t "$1"
    "$SCRATCH/tools/bin/cmake" --install "$1/build" --prefix "$1" >/dev/null
}
