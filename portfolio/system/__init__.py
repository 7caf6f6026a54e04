"""What Portfolio asks of the operating system. A call that one may lack has a POSIX fallback."""
