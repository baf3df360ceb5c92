# Another step may be installing too.
(flock 9 && apt_install clang libc++-dev libc++abi-dev) 9>"$SCRATCH/apt.lock"
