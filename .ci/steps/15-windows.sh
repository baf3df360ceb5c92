# The wheel for Windows, in Windows' own Python under Wine. It is also the build with clang and libc++.
folder=$SCRATCH/windows
.ci/wheels "$folder" windows
python3 -m zipfile -e "$folder"/*.whl "$folder/packages"

# The peers have no builds for Windows, so their tests may skip. No kernel of this processor may.
kernels='from nx_simplex._runtime.instruction_sets import SUPPORTED; print(*SUPPORTED, end="")'
on_linux=$(.venv/bin/python -c "$kernels")
leave_checkout "$folder/work"
[[ $("$folder/python" -c "$kernels") == "$on_linux" ]]
echo "kernels: $on_linux"
# Under Wine, pytest fails to clear its default folder.
quick_tests "$folder/python" --basetemp=temporary \
    tests/{counting,generators/null_models,readwrite,runtime,migrations,cli}
