"""Formats numbers of bytes for messages."""


def show_bytes(size: float) -> str:
    """Returns a size in decimal units with three digits, such as "1.25 GB"."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"
