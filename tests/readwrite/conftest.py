from files_support import read, save  # noqa: F401
