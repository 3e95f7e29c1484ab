"""XDlasso, Dlasso and IVX: instruments, scores, estimates and tests."""
