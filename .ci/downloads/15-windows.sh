apt_install wine wine64
PATH=$SCRATCH/tools/bin:$PATH .ci/windows_python "$SCRATCH/windows"
