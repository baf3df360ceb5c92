apt_install clang libc++-dev libc++abi-dev
