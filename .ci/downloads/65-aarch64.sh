command -v aarch64-linux-gnu-g++ >/dev/null || apt_install g++-aarch64-linux-gnu
